#!/bin/sh
# A case with the wrong number of values is an error, also between two that have the right one.
. "$top_srcdir/tests/lib.sh"

for cases in 'F[] into { some(1) = 1, some() = 2, some(x) = x }' \
    '#some[1] into { #some[1] = 1, #some[] = 2, #some[x] = x }' \
    '#[1] into { #[1] = 1, #[] = 2, #[x] = x }'; do
    echo "def F() => !some[1] in io!puti[branch $cases]" >a.tyco
    run 1 tyco --check a.tyco
    expect_text stderr error:
done
