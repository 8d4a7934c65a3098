#!/bin/sh
# A seed picks a schedule that the ordering promise allows, repeatably.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
def Say(s) = io!puts[s]
and Show(c) = c?(s) = io!puts[s] | Show[c]
in new c Say["x"] | Show[c] | c!["1"] | c!["2"] | io!puts["first"]
END
seed=0
while [ $((seed += 1)) -le 40 ]; do
    tyco-machine --seed=$seed p.tyb | paste -s -d ' ' -
done >runs
tyco-machine --seed=40 p.tyb | paste -s -d ' ' - >again
tail -n 1 runs | cmp - again
LC_ALL=C sort -u runs >distinct
expect_lines distinct 'first 1 2 x' 'first 1 x 2' 'first x 1 2'
