#!/bin/sh
# The output never replaces the source, under any of its names.
. "$top_srcdir/tests/lib.sh"

echo 'io!puti[1]' >one.tyco
ln -s one.tyco link.tyco
for output in one.tyco ./one.tyco "$PWD/one.tyco"; do
    run 2 tyco-compile -o "$output" one.tyco
    run 2 tyco-compile -o "$output" link.tyco
    expect_lines one.tyco 'io!puti[1]'
done

cp one.tyco source.tyb
run 2 tyco-compile source.tyb
expect_lines source.tyb 'io!puti[1]'
