#!/bin/sh
# The syntax tree loses nothing: spelt out again, it gives the file's tokens and comments in order.
. "$top_srcdir/tests/lib.sh"

cat >awkward.tyco <<'END'
#!/usr/bin/env tyco
import -- between
  "li\x73t" as l import "math"
def F(_, n) => ((- -- inside a constant
  0x1_F)) + - (1) + 'a' + -n
and G() = ((io!puts["\(1)\(("\("")")) -- text \u{E9}\( -- in a string
  2.50e0 )"];))
in new a, b a?*(x) => #val[#[], [], {}, fun() = inaction] | (b?{ val() = if true then inaction })
| b!val[l.Length[[1]]]; spawn G[] at (a) -- last, with no end of line
END
printf %s "$(cat awkward.tyco)" >unended.tyco
printf 'def A() = inaction in\r\nprivate def B() = A[] -- one\r\n--\r\ndef C() = B[] in' >library.tyco
cat >data.tyco <<'END'
import "list" as l
type Tree(a, b) = | #leaf[] | #if[Tree(a, b), l . T, #[a, #{x: a, then: b, ..}]] | ..
type Port = {get: (), put: (int, fun(int)): fun(): !ok[] | ![a, a] | .., else: ({}, {..}), ..} in
def F(#{x, in: [_, ..#[]]}: #{..}, -1, 'a', "s", true): ![] => (((x): a): b).in.x!or[]![].y
def G(c) => (c![] | spawn G[c] at c.site | (#{..c, x, true: [1, ..[..c]]}))
type type = spawn
def H(x) => let ok([]) = G[x] else let #[] = x in ![] in branch x, not (x) into {
  a, _: int if if a then a else a then !not[a], [], _ = x = x }.y
in new a: T (a![]) | new b: T(a), type: fun (a), spawn (if a then a else b)!go[] | #{a}.a![];
[]![a] | {}.x![] | branch a![] into { if(_) => 1, true() = inaction }
| branch a into { _ = a }![] | let 0 = a else a![]; in F[]!go[]
END
printf '%s\n' 'private type A = spawn type B = A in private def C() => spawn' \
    'private type D(a) = #[a] def type(type) => type.type' >types.tyco
run 0 tyco-unparse awkward.tyco unended.tyco library.tyco data.tyco types.tyco
expect_lines stdout awkward.tyco unended.tyco library.tyco data.tyco types.tyco

find "$top_srcdir/tests" "$top_srcdir/examples" "$top_srcdir/lib" "$top_srcdir/bench" \
    -name '*.tyco' -exec tyco-unparse {} + >whole
expect_many 300 whole
