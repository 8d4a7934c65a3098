#!/bin/sh
# On generated programs, the explorer finds what a plain search finds, sampling finds nothing else,
# and the schedules replay. The script fails if it has compared too little of any feature.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "python3 is not installed"
run 0 env TYCO_GC_STRESS='' python3 "$top_srcdir/tests/observe/data/agree.py" 1 $((250 / divisor + 2))
