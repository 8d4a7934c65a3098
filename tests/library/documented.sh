#!/bin/sh
# The manual lists exactly the library's public definitions, with the heads that --signatures gives
# them, and each has a test.
. "$top_srcdir/tests/lib.sh"

manual=$top_srcdir/man/tyco-library.7

# The manual shows a reply channel as a result, and uses type names of its own. So its heads are
# those of a program that declares these, and passes each call on with `=>`.
awk '/^type / { within = 1 } /^\.Ed/ { within = 0 } within' "$manual" >declarations
expect_many 3 declarations

for file in "$top_srcdir"/lib/*.tyco; do
    part=$(basename "$file" .tyco)
    tyco-compile --signatures "$file" >own
    sed -n 's/^def \([A-Za-z0-9]*\)(.*/\1/p' "$file" >names
    find "$top_srcdir/tests/library" -name data -prune -o -type f -name "${part}[.-]*" -exec cat {} + >tests
    while read -r name; do
        grep -qE "(^|[^A-Za-z])$name\[|[[ ]$name]" tests ||
            fail "$part.$name has no test"
        grep "^$name(" own
    done <names >heads
    {
        echo "import \"$part\" as part import \"json\" as json"
        cat declarations
        awk -f "$top_srcdir/tests/library/data/pass_on.awk" heads
        # A method that the library has gained since its first edition shows only if it is used.
        echo 'in new map map!update[]'
    } >passing.tyco
    tyco-compile --signatures passing.tyco | sed 's/ | \.\.//g; s/, ignored: /, _: /' >inferred
    awk -v part="$part" '
        /^\.S[hs] / { within = $2 == part }
        within && /^\.It Ic / { name = $3; gsub(/^[^"]*"|"$/, ""); print name $0 }
    ' "$manual" >documented
    diff -u documented inferred || fail "tyco-library(7) is wrong about $part"
    cat inferred >>compared
done
expect_many 150 compared
