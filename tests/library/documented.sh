#!/bin/sh
# The manual lists exactly the library's public definitions, with their inferred types, and each has
# a test.
. "$top_srcdir/tests/lib.sh"

for file in "$top_srcdir"/lib/*.tyco; do
    part=$(basename "$file" .tyco)
    tyco-compile --types "$file" | sed -E -f "$top_srcdir/tests/library/data/abbreviate.sed" >types
    sed -n 's/^def \([A-Za-z0-9]*\)(.*/\1/p' "$file" >names
    while read -r name; do
        grep "^$name : " types | head -n 1
        cat "$top_srcdir/tests/library/$part"[.-]* | grep -qE "(^|[^A-Za-z])$name\[" ||
            fail "$part.$name has no test"
    done <names >inferred
    awk -v part="$part" '
        /^\.S[hs] / { within = $2 == part }
        within && /^\.It Ic / { name = $3 }
        within && /^\.Dl / { gsub(/^\.Dl "|"$/, ""); print name " : " $0 }
    ' "$top_srcdir/man/tyco-library.7" >documented
    diff -u documented inferred || fail "tyco-library(7) is wrong about $part"
    cat inferred >>compared
done
expect_many 150 compared
