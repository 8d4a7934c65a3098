#!/bin/sh
# The project's own programs are formatted. tests/docs/examples.sh sees to those of the manual.
. "$top_srcdir/tests/lib.sh"

cd "$top_srcdir" || exit 1
tyco-format --check lib examples bench playground/tour
