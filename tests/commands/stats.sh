#!/bin/sh
# --stats reports on standard error and leaves the output alone.
. "$top_srcdir/tests/lib.sh"

echo 'def Down(n) = if n > 0 then Down[n - 1] else io!puti[n] in Down[1000]' | tyco-compile -O0 -
run 0 tyco-machine --stats a.tyb
expect_lines stdout 0
for figure in reductions alloc collections 'longest pause' 'peak heap'; do
    expect_text stderr "$figure"
done
