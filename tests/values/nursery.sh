#!/bin/sh
# The nursery is replaced by wider ones while large trees come and go, but keeps within the limit.
. "$top_srcdir/tests/lib.sh"

unset TYCO_GC_STRESS
cat >p.tyco <<'END'
def Grow(depth) => if depth = 0 then #leaf[depth] else #fork[Grow[depth - 1], Grow[depth - 1]]
def Count(tree) => branch tree into { #leaf[_] = 1, #fork[a, b] = Count[a] + Count[b] }
def Repeat(times, sum) => if times = 0 then sum else Repeat[times - 1, sum + Count[Grow[18]]]
in io!puti[Repeat[10, 0]]
END
for limit in 1G 24M; do
    run 0 tyco --max-heap=$limit p.tyco
    expect_lines stdout 2621440
done
