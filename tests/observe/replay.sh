#!/bin/sh
# Schedules keep their meaning, and one that does not fit is refused.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
def Show(c) = c?(n) = io!puti[n] | Show[c]
in new c c![1] | c![2] | c![3] | Show[c] | c?(n) = io!puti[-n]
END

# replays SCHEDULE LINE...: never change these; users have saved the like.
replays() {
    run 0 tyco-machine --replay="$1" p.tyb
    shift
    expect_lines stdout "$@"
}
replays u0x7 -3 2 1
replays u0.1.0m2.0.1m1.0x2 1 -2 3
replays f0.1.0.1.0x3 2 -1 3
replays u0x2+ -3

for schedule in '' u x0 u0. u0m u0x 'u0 ' u-1 u0++ u9 u0.0m7 u0 u0x8 u0x99999999999999999999999; do
    run 2 tyco-machine --replay="$schedule" p.tyb
    expect_text stderr 'the schedule'
done
