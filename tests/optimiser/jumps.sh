#!/bin/sh
# A condition with and, or and not makes no boolean.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 1 4 6 <<'END'
def Test(n, last) =
  (if n = 1 or not (n < 4 or n % 2 = 1) and n <= 6 then io!puti[n]) | if n < last then Test[n + 1, last]
in let n = io!geti[] in Test[0, 2 * n]
END
becomes ' (eq|lt|le|jump) ' 9 0
