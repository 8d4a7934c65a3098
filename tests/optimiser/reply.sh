#!/bin/sh
# A reply channel goes when it is answered exactly once in the same body, and only then.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 30 <<'END'
def Square(n, r) = r![n * n]
and Abs(n, r) = if n < 0 then r![-n] else r![n]
in let n = io!geti[] in let s = Square[n] in let a = Abs[-n] in io!puti[s + a]
END
becomes ' new ' 3 1

program 5 <<'END'
def Sign(n, r) = if n < 0 then r!minus[] else r!plus[n]
in let n = io!geti[] in branch Sign[n] into { minus() = io!puts["-"], plus(k) = io!puti[k] }
END
becomes ' new ' 2 1

program 1 <<'END'
def Twice(r) = r![1] | r![2] in let n = Twice[] in io!puti[n]
END
becomes ' new ' 1 1

program <<'END'
def Maybe(n, r) = if n < 0 then r![n] in let n = io!geti[] in let m = Maybe[n] in io!puti[m]
END
becomes ' new ' 2 2

program 1 <<'END'
def Store(c, r) = c![r] | r![1] in new c let n = Store[c] in io!puti[n]
END
becomes ' new ' 2 2

# A call beside a loop needs no frame, and neither does one that awaits another reply first.
program 10 10 10 10 10 <<'END'
def Double(n) => n + n
and Loop(n, k) = if n > 0 then io!puti[Double[k]] | Loop[n - 1, k]
in let n = io!geti[] in Loop[n, n]
END
becomes ' (place|wait) ' 3 1
program 6 <<'END'
def Sum(pair) => let a, b = pair![] in a + b
in new c c![#[io!geti[], 1]] | new d d![c] | d?(e) = e?(pair) = io!puti[Sum[pair]]
END
becomes '^procedure Sum' 1 0

# The method that gets the answer stays behind an object that follows it.
program follows <<'END'
new c, r r![c] | c![] | (r?(d) = d?() = io!puts["method"]) | c?() = io!puts["follows"]
END

# A variant that each path makes only to be opened is never built.
program 2 <<'END'
def Half(x) => if x < 0 then #none[] else if x = 0 then #none[] else #some[x / 2]
in branch Half[io!geti[]] into { #none[] = io!puts["none"], #some[h] = io!puti[h] }
END
becomes ' data ' 3 0

# A path that fails owes no answer.
program 6 <<'END'
import "primitive"
def Positive(x, r) = if x > 0 then r![x] else fail["not positive"]; inaction
in io!puti[Positive[io!geti[]] + 1]
END
becomes ' wait ' 3 1
echo 0 | run 1 tyco-machine p.tyb
expect_text stderr 'not positive'
