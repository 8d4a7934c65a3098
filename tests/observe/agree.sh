#!/bin/sh
# On generated programs, the explorer finds what a plain search finds, and its schedules replay.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "python3 is not installed"
programs=$((70 / divisor + 1))
run 0 env TYCO_GC_STRESS='' python3 "$top_srcdir/tests/observe/data/agree.py" 1 "$programs"

# reports MINIMUM NAME
reports() {
    at_least "$1" "$(sed -n "s/^$2: //p" stdout)" "$2"
}
reports $((programs * 2 / 3)) 'programs compared'
reports $((programs * 4 / 3)) 'searches compared'
reports $((programs / 2)) replays
