#!/bin/sh
# Senders that never wait don't fill the heap while a receiver keeps taking their messages. Each
# program sends several times what the heap can hold, and prints "done".
. "$top_srcdir/tests/lib.sh"

for program in "$top_srcdir"/tests/backlog/data/*.tyco; do
    for level in -O0 -O1; do
        cat "$top_srcdir/tests/backlog/data/parts" "$program" >p.tyco
        tyco-compile "$level" p.tyco
        echo "$program $level"
        # They allocate in each of many millions of bodies: too many to collect after.
        run 0 env TYCO_GC_STRESS= tyco-machine --max-heap=3M p.tyb
        expect_lines stdout "done"
    done
done
