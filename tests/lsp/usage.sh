#!/bin/sh
# The language server's options.
. "$top_srcdir/tests/lib.sh"

command -v tyco-lsp >/dev/null || skip "tyco-lsp is not built"
run 0 tyco-lsp --version
expect_text stdout 'tyco-lsp (TyCO)'
run 0 tyco-lsp --help
expect_text stdout 'Usage: tyco-lsp'
run 2 tyco-lsp --no-such
for number in '' x 0 -1 1x 99999999999999999999; do
    run 2 tyco-lsp --clientProcessId="$number"
    expect_text stderr 'is not the number of a process'
done
run 2 tyco-lsp a.tyco
expect_text stderr "unexpected argument 'a.tyco'"
