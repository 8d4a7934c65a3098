#!/bin/sh
# Files written by earlier releases still run. Never rewrite them: add new ones beside them, each
# named after the source that it was compiled from.
. "$top_srcdir/tests/lib.sh"

count=0
for file in "$top_srcdir"/tests/tyb/data/*.tyb; do
    printf '6 true\nsome words\n' | run 1 tyco-machine "$file"
    cat stdout stderr | diff -u "${file%.*.tyb}.out" - || fail "$file"
    count=$((count + 1))
done
at_least 2 "$count" "stored files"
