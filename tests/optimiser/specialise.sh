#!/bin/sh
# A function whose calls can all be found leaves no channel, and its calls keep their order.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 50 '[4, 3, 2, 1, 0]' <<'END'
import "list"
let k = io!geti[] in
let sum = Fold[Map[Range[0, k], fun(x) => x * k], 0, fun(a, b) => a + b] in io!puti[sum] |
io!puts["\(Sort[Range[0, k], fun(a, b) => a + k > b + k])"]
END
becomes '^procedure \(object' 3 0

# Functions that capture each other, in loops within loops.
program 100 <<'END'
import "array" as array
import "list"
let n = io!geti[] in let sum = array.New[1, 0] in
let add = fun(x) => array.Set[sum, 0, array.Get[sum, 0] + x] in
For[0, n, fun(i) => For[0, n, fun(j) => add![i * j]]]; io!puti[array.Get[sum, 0]]
END
becomes '^procedure \(object' 3 0

# Two functions that change places.
program 15 <<'END'
def Turns(n, x, f, g) => if n = 0 then x else Turns[n - 1, f![x], g, f]
in io!puti[Turns[io!geti[], 2, fun(x) => x + 1, fun(x) => x * 2]]
END
becomes '^procedure \(object' 2 0

# A call that could be made at once must not overtake one that is a message.
program 1 2 3 <<'END'
def Later(f, n) = if n = 0 then f![3] else Later[f, n - 1]
in new f (f?*(x) = io!puti[x]) | f![1] | f![2] | Later[f, 1]
END

# Nor may it run before the rest of its caller's body, or get an object ahead of the caller's.
program caller function <<'END'
new f (f?*() = io!puts["function"]) | f![] | io!puts["caller"]
END
program caller <<'END'
new f, c (f?*() = c?() = io!puts["function"]) | c![] | f![] | c?() = io!puts["caller"]
END

# Another object at its channel takes a call.
program other <<'END'
new f (f?*() = io!puts["function"]) | (f?() = io!puts["other"]) | f![]
END

# A function that is built anew on each round is not copied for ever.
program 5 <<'END'
def Count(n, k) => if n = 0 then k![0] else Count[n - 1, fun(x) => k![x + 1]]
in io!puti[Count[io!geti[], fun(x) => x]]
END
[ "$(grep -c '^procedure' listing1)" -le 5 ] || fail "$(cat listing1)"

# An error in a function names its own line, and the library's part of a copy is at the user's call.
cat >p.tyco <<'END'
import "list"
def Both(f) =>
  For[0, 1, f];
  Each[[1], f];
  ![]
in Both[fun(i) =>
  let x = 1 / i in ![]]; inaction
END
run 1 tyco p.tyco
expect_text stderr 'p.tyco:7:'
run 0 tyco-compile -S p.tyco
! grep -E 'list.tyco:[0-9]+: def For' stdout || fail "the copy of For has no caller"
