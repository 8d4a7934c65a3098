#!/bin/sh
# A message to an operand that has no name can be at fault like any other.
. "$top_srcdir/tests/lib.sh"

for call in '(fun(x) => x + 1)!["s"]' '{ go(x) => x + 1 }!go["s"]' '#{f: fun(x) => x + 1}.f!["s"]'; do
    echo "io!puti[$call]" >a.tyco
    run 1 tyco --check a.tyco
    expect_text stderr string
done
