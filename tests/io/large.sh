#!/bin/sh
# Lines and words cross the ends of buffers unharmed.
. "$top_srcdir/tests/lib.sh"

echo 'def Echo() = let s = io!gets[] in io!puts[s] | Echo[] in Echo[]' | tyco-compile -o lines.tyb -
echo 'def Echo() = let n = io!geti[] in io!puti[n] | Echo[] in Echo[]' | tyco-compile -o words.tyb -

awk 'BEGIN { for (i = 0; i < 100000; i++) print i * 37 }' >numbers
tyco-machine words.tyb <numbers >echoed
cmp echoed numbers
awk '{ printf "%s\r\n", $0 }' numbers | tyco-machine lines.tyb | cmp - numbers

awk 'BEGIN { for (i = 0; i < 500000; i++) printf "%d ", i; print "" }' >line
tyco-machine lines.tyb <line >echoed
cmp echoed line
