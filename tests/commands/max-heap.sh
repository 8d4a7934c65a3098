#!/bin/sh
# --max-heap stops a program that keeps what it makes, but not one that drops it.
. "$top_srcdir/tests/lib.sh"

echo 'new a def Flood(n) = a![n] | Flood[n + 1] in io!puts["start"] | Flood[0]' >flood.tyco
tyco-compile flood.tyco
run 1 tyco-machine --max-heap=16M flood.tyb
expect_lines stdout start
expect_text stderr 'flood.tyco:1:22: run-time error: the heap has outgrown its limit'
expect_text stderr 'the longest queue'

echo 'def Drop(n) = if n > 0 then new a a![a] | Drop[n - 1] else io!puts["end"] in Drop[5000000]' |
    tyco-compile -O0 -
run 0 tyco-machine --max-heap=16M a.tyb
expect_lines stdout end
