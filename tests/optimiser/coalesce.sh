#!/bin/sh
# A loop computes its next arguments in its parameters' own registers.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 15 <<'END'
def Sum(total, n, r) = if n > 0 then Sum[total + n, n - 1, r] else r![total]
in let n = io!geti[] in let s = Sum[0, n] in io!puti[s]
END
becomes 'spawn +Sum#1, r0, r1, r2$' 0 1

# Arguments that swap places, or need the old value of another.
program 8 2 1 <<'END'
def Fib(n, a, b, x, y) = if n = 0 then io!puti[b] | io!puti[x] | io!puti[y] else Fib[n - 1, b, a + b, y, x]
in let n = io!geti[] in Fib[n, 0, 1, 1, 2]
END
