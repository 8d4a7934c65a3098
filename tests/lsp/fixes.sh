#!/bin/sh
# Each quick fix, once applied, leaves a program that compiles.
. "$top_srcdir/tests/lib.sh"

command -v tyco-lsp >/dev/null || skip "tyco-lsp is not built"
command -v python3 >/dev/null || skip "needs python3"
python3 -B -X utf8 "$top_srcdir/tests/lsp/data/fixes.py"
