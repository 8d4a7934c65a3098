#!/bin/sh
# A branch of a choice that is never taken leaves nothing behind.
. "$top_srcdir/tests/lib.sh"

echo 300000 >count
run 0 env TYCO_GC_STRESS= tyco --max-heap=3M "$top_srcdir/bench/programs/choice.pi" <count
expect_lines stdout 300000
