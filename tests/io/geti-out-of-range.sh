#!/bin/sh
# An integer in the input that is out of range is an error that quotes it.
. "$top_srcdir/tests/lib.sh"

echo 'let n = io!geti[] in io!puti[n]' >read.tyco
tyco-compile read.tyco
for word in 4611686018427387904 -4611686018427387905 18446744073709551617; do
    echo "$word" >input
    run 1 tyco-machine read.tyb <input
    expect_text stderr 'read.tyco:1:9: run-time error: '
    expect_text stderr "\"$word\""
done
