#!/bin/sh
# Each escape in a string gives its byte, and a zero byte is text like any other.
. "$top_srcdir/tests/lib.sh"

printf '%s\000"]' 'io!puts["\n\t\r\a\b\f\v\\\"' >a.tyco
run 0 tyco-compile a.tyco
run 0 tyco-machine a.tyb
printf '\n\t\r\a\b\f\v\\"\000\n' | cmp - stdout
