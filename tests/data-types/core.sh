#!/bin/sh
# Under --core a comparison is of integers, and a definition is no value.
. "$top_srcdir/tests/lib.sh"

echo 'def Same(a, b, r) = r![a = b] in inaction' >p.tyco
run 0 tyco-compile --core --types p.tyco
expect_lines stdout 'Same : (int, int, {val: (bool), ..})'

for text in 'def P() = inaction in new c c![P]' 'new a, b io!putb[a = b]' 'io!putb[true < false]' \
    'def Same(a, b) = io!putb[a = b] in Same["a", "b"]'; do
    echo "$text" >p.tyco
    run 0 tyco-compile --check p.tyco
    run 1 tyco-compile --check --core p.tyco
done
