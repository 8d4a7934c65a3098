#!/bin/sh
# Small definitions vanish, and two that call each other become one loop.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program first second <<'END'
def Say(s) = io!puts[s] in Say["second"] | io!puts["first"]
END
becomes '^procedure' 2 1

program false <<'END'
def Even(n) = if n = 0 then io!putb[true] else Odd[n - 1]
and Odd(n) = if n = 0 then io!putb[false] else Even[n - 1]
in let n = io!geti[] in Even[n * 20001]
END
allocates_little

# An inlined object must not get ahead of its caller's.
program caller <<'END'
def Late(c) = c?() = io!puts["callee"] in new c Late[c] | c![] | c?() = io!puts["caller"]
END
becomes ' spawn ' 1 1
