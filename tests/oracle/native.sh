#!/bin/sh
# Generated programs do only what the reference evaluator allows as native code too, also with a
# collection at every chance.
. "$top_srcdir/tests/lib.sh"

count=$((15 / divisor))
for kind in '' --forms --sites --data --loops; do
    run 0 tyco-oracle $kind native 1 $count
    expect_text stdout " $count programs"
    lively=$(sed -n 's/^ *\([0-9]*\) printed three lines or more$/\1/p' stdout)
    at_least $((count / 4)) "$lively" "programs printed three lines or more"
done
