#!/bin/sh
# Values a million deep are compared, hashed and printed.
. "$top_srcdir/tests/lib.sh"
export TYCO_GC_STRESS= # it would trace the whole value after every body

program=$top_srcdir/tests/values/data/deep.tyco
sed -n 's/^-- out: //p' "$program" >wanted
expect_many 3 wanted
for level in -O0 -O1; do
    run 0 tyco $level "$program"
    diff -u wanted stdout
done
