#!/bin/sh
# Deep and exponential written types are checked and printed in bounded space, or meet the limit.
. "$top_srcdir/tests/lib.sh"

awk 'BEGIN {
    printf "def F(x: "
    for (i = 0; i < 100000; i++) printf "fun(): "
    print "int) = inaction in"
}' >deep.tyco
echo 'inaction' | cat deep.tyco - >p.tyco
run 0 tyco-compile --signatures p.tyco
expect_lines stdout 'F(x)'
echo 'F[1]' | cat deep.tyco - >p.tyco
run 1 tyco-compile --check p.tyco
expect_text stderr 'fun(): fun(): <...>'

# Written out, this has 2 to the 60 parts.
repeat_lines 60 'type P0 = int' 'type P%d = #[P%d, P%d]' 'def F(x: P60) = inaction in F[1]' >p.tyco
run 1 tyco-compile --check p.tyco
expect_text stderr "must be a P60"

repeat_lines 60 'def F(x0) => let y = 0 in' 'let x%d = #[x%d, x%d] in' 'x60' >p.tyco
run 0 tyco-compile --signatures p.tyco
[ "$(wc -c <stdout)" -lt 4000 ] || fail "a shared type is written out"

repeat_lines 60 'type D0(a) = #[a]' 'type D%d(a) = D%d(D%d(a))' 'in inaction' >p.tyco
run 1 tyco-compile --check p.tyco
expect_text stderr 'types grow too large when this one is written out'
