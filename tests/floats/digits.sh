#!/bin/sh
# Floats are read and written with the C library's digits, also where that library is not asked.
. "$top_srcdir/tests/lib.sh"

# shellcheck disable=SC2086 # CC may hold options
${CC:-cc} -I"$top_srcdir" -o digits "$top_srcdir/tests/floats/data/digits.c" "$top_srcdir/support/real.c" -lm
run 0 ./digits
at_least 100000 "$(cat stdout)" "numbers"
