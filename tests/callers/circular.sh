#!/bin/sh
# Code may owe an answer on a channel at which it also waits, itself or through others.
. "$top_srcdir/tests/lib.sh"

while read -r program; do
    echo "$program | io!puti[7]" >a.tyco
    for level in -O0 -O1; do
        run 0 tyco $level a.tyco
        expect_lines stdout 7
    done
done <<'END'
new a a![{}]
new a, t def W() = t?{} in W[] | a![t]
new t def W(p) = t?(x) = p![x + 1] in W[t]
new c, t (c?(p) = t?(x) = p![x + 1]) | c![t]
new r, s def A() = r?(x) = s![x] and B() = s?(x) = r![x] in A[] | B[]
END
