#!/bin/sh
# --check, --types, --signatures and -S write no file, and still reject a wrong program.
. "$top_srcdir/tests/lib.sh"

mkdir source
echo 'def Show(n) = io!puti[n] in Show[1]' >source/good.tyco
echo 'io!puti[true]' >source/bad.tyco

run 0 tyco-compile --check source/good.tyco
expect_lines stdout
run 0 tyco-compile --types source/good.tyco
expect_text stdout Show
run 0 tyco-compile -S source/good.tyco
expect_text stdout 'def Show(n) = io!puti[n] in Show[1]'

for option in --check --types --signatures -S; do
    run 1 tyco-compile "$option" source/bad.tyco
    expect_lines stdout
    expect_text stderr 'source/bad.tyco:1:'
done
ls -A source >files
expect_lines files bad.tyco good.tyco
