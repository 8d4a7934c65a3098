#!/bin/sh
# A run-time error follows the earlier output, and names the source by its base name.
. "$top_srcdir/tests/lib.sh"

mkdir source
echo 'io!puti[1] | io!puti[1 / 0]' >source/zero.tyco
tyco-compile -o other.tyb source/zero.tyco
run 1 sh -c 'tyco-machine other.tyb 2>&1'
expect_lines stdout 1 'zero.tyco:1:24: run-time error: division by zero'
