#!/bin/sh
# The programs of bench/soak compile with no warning.
. "$top_srcdir/tests/lib.sh"

for name in server client; do
    run 0 tyco --check "$top_srcdir/bench/programs/soak/$name.tyco"
    expect_lines stderr
done
