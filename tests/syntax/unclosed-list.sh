#!/bin/sh
# A method's head inside a list means that the list is not closed, unless it is closed later.
. "$top_srcdir/tests/lib.sh"

echo 'def A(s) = s?{ add(k) = A[s, get(r) = r![1] | A[s], set(k, r) = r![] | A[s], put(k, r) = r![] | A[s] } in inaction' >a.tyco
run 1 tyco --check a.tyco
expect_text stderr "a.tyco:1:30: error: a '[' is not closed before 'get'"
expect_text stderr "a.tyco:1:26: note: the '[' is opened here"

echo 'io!putb[f(x) = 1]' >b.tyco
run 1 tyco --check b.tyco
expect_text stderr 'arguments go in square brackets'
