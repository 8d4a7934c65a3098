#!/bin/sh
# Unused results and definitions go; what could fail stays.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 5 <<'END'
def Skip(_, _, _) = inaction
in let n = io!geti[] in new unused Skip[n < 2, unused, 10 / n] | io!puti[n]
END
becomes ' lt ' 1 0
becomes ' new ' 2 1
becomes ' div ' 1 1
becomes '^procedure' 2 1
