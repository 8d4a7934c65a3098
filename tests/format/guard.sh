#!/bin/sh
# tyco_format gives nothing if the formatter has changed a token, a comment or the tree.
. "$top_srcdir/tests/lib.sh"

refuses() {
    run 1 tyco-misformat "$1" "$2"
    expect_lines stdout
    expect_text stderr 'formatting would change the program'
}

run 0 tyco-misformat 'io!puti[ 1 ] -- a  ' 'io!puti[1] -- a'
expect_text stdout 'io!puti[1] -- a'
refuses 'io!puti[0x10]' 'io!puti[16]'
refuses 'io!puts["a b"]' 'io!puts["a  b"]'
refuses 'io!puti[- -x]' 'io!puti[--x]'
refuses 'A[] | B[]' 'A[]'
refuses 'A[]' 'A[] | B[]'
refuses 'A[] -- a' 'A[]'
refuses 'A[] -- a' 'A[] -- b'
refuses 'A[]' 'A[] -- a'
refuses 'new c: T (A[])' 'new c: T(A[])'
