#!/bin/sh
# With and without its reductions, the explorer gives the verdicts that were reasoned out by hand.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "python3 is not installed"
run 0 env TYCO_GC_STRESS='' python3 -B "$top_srcdir/tests/observe/data/reasoned.py"
