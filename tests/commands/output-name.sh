#!/bin/sh
# The code goes beside the source, or to a.tyb for standard input, or where -o says.
. "$top_srcdir/tests/lib.sh"

mkdir v1.0
for pair in a.tyco:a.tyb b:b.tyb c.d.tyco:c.d.tyb 'e f.txt:e f.tyb'; do
    echo "io!puts[\"$pair\"]" >"v1.0/${pair%:*}"
    run 0 tyco-compile "v1.0/${pair%:*}"
    expect_lines stdout
    expect_lines stderr
    run 0 tyco-machine "v1.0/${pair#*:}"
    expect_lines stdout "$pair"
done

echo 'io!puti[1]' | tyco-compile -o chosen -
expect_absent a.tyb
run 0 tyco-machine chosen
expect_lines stdout 1

echo 'io!puti[2]' | tyco-compile -
run 0 tyco-machine a.tyb
expect_lines stdout 2

echo 'io!puti[3]' >three.pi
tyco-compile -x tyco three.pi -o chosen
run 0 tyco-machine chosen
expect_lines stdout 3
