#!/bin/sh
# A procedure that is too long for one C function still reads data on the spot, with no channel.
. "$top_srcdir/tests/lib.sh"

{
    echo 'def Round(v, left, total) = if left = 0 then io!puti[total] else branch v into {'
    i=0
    while [ $i -lt 300 ]; do
        echo "#l${i}[a, b] = Round[v, left - 1, total + a * $i + b],"
        i=$((i + 1))
    done
    echo '_ = Round[v, left - 1, total + 1] }'
    echo 'in Round[#l299[1, 2], 1000, 0] | Round[#l0[1, 2], 1000, 0] | Round[#other[], 1000, 0]'
} >p.tyco
tyco-compile --emit-c -o p.c p.tyco
grep -q native_run_pieces p.c || fail "the procedure is not large"
[ "$(grep -c 'case CHANNEL_DATA' p.c)" = 2 ] || fail "data is not read on the spot"
run 0 tyco-compile --native -o p p.tyco
run 0 ./p
sort -n stdout >sorted
expect_lines sorted 1000 2000 301000
