#!/bin/sh
# The arm that recurs falls through; the way out is the jump.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 0 <<'END'
def Down(n) = if n = 0 then io!puti[n] else Down[n - 1] in let n = io!geti[] in Down[n]
END
becomes ' jeq +r0, 0' 0 1
