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
replays ax7 -1 2 3
replays ax1.2m2n2x6 -3 1 2
replays ax2+ -1

for schedule in '' u x0 u0. u0m u0x 'u0 ' u-1 u0++ u9 u0.0m7 u0 u0x8 u0x99999999999999999999999; do
    run 2 tyco-machine --replay="$schedule" p.tyb
    expect_text stderr 'the schedule'
done

for schedule in a q+ a1. a1x0 ar1 an1 at a1m a1h a1d1d1 'a1 ' a1++ a4294967296 ax99999999999999999999; do
    run 2 tyco-machine --replay="$schedule" p.tyb
    expect_text stderr 'the schedule is malformed'
done

# misfit SCHEDULE WORDS
misfit() {
    run 2 tyco-machine --replay="$1" p.tyb
    expect_text stderr "the schedule does not fit this program and input: at step $2"
}
misfit ax1.5 '2, nothing on line 5 can run'
misfit ax2.1m9 '3, no object of line 1 can take a message of line 9'
misfit ax1.2m2n3 '2, no object of line 2 can take a message of line 2, or not in 4 ways'
misfit ax1.m2 '2, no object of the library can take a message of line 2'
misfit qx1.t2 '2, no timer or Stop of line 2 is pending'
misfit ax8 '8, the program has already ended'
misfit ax2 '3, the schedule has ended, but the program can go on at line 2'
run 2 tyco-machine --replay=u0.9 p.tyb
expect_text stderr 'it asks for an impossible step, at step 2'

echo 'import "random" let n = Below[3] in io!puti[n]' | program
replays a1r2x2 2
misfit a1r3x2 '1 it draws 3, but the number must be below 3'
