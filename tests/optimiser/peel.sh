#!/bin/sh
# A recursion that branches tests for its base case before each call, whichever arm that is.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 5 <<'END'
def Fib(n) => if n < 2 then n else Fib[n - 1] + Fib[n - 2] in io!puti[Fib[io!geti[]]]
END
becomes ' j(lt|ge) ' 0 3

# The answer is another parameter, and the arguments change places.
program 3 <<'END'
def Tak(x, y, z) => if y < x then Tak[Tak[x - 1, y, z], Tak[y - 1, z, x], Tak[z - 1, x, y]] else z
in io!puti[Tak[io!geti[], 3, 2]]
END
becomes ' j(lt|ge) ' 0 4

# A constant argument, and an answer with no value.
program 2 1 0 <<'END'
def Walk(n, r) = if n < 0 then r![] else (Walk[-1]; (io!puti[n] | (Walk[n - 1]; r![])))
in Walk[io!geti[] - 3]; inaction
END
