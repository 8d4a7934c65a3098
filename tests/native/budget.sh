#!/bin/sh
# In a very long program only the loops that compute stay hot.
. "$top_srcdir/tests/lib.sh"

export TYCO_GC_STRESS=

# hot COUNT BODY: lists the hot functions of a program with Sum and so many definitions of F.
hot() {
    awk -v count="$1" -v body="$2" 'BEGIN {
        print "def Sum(k, s) => if k > 0 then Sum[k - 1, s + k] else s and F0(k) => k"
        for (i = 1; i <= count; i++)
            printf "and F%d(k) => " body "\n", i, i, i - 1
        printf "in io!puti[Sum[F%d[io!geti[]], 0]]\n", count
    }' >p.tyco
    tyco-compile --emit-c p.tyco
    sed -n '/A piece that seldom runs/q; /^SHARED.* {$/p' p.c >hot
}

recursion='if k > 1 then 2 * F%d[k - 1] else 1 + F%d[k]'
hot 100 "$recursion"
grep -q '_F[0-9]*(' hot || fail "a short program has no hot recursion"
hot 2500 "$recursion"
grep -q '_Sum(' hot || fail "the one loop is cold"
if grep -q '_F[0-9]*(' hot; then fail "a recursion is still hot"; fi
