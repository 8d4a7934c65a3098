#!/bin/sh
# The trace speaks the source language, in the order of an ordinary run.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
def Box(self, v) = self?{ get(r) = r![v, true] }
and Make(v, r) = new box Box[box, v] | r![box]
in let a = Make["%s\n"] in let b = Make["x"] in
let s, _ = b!get[] in io!puts[s]
END
run 0 tyco-machine --trace p.tyb
expect_lines stdout x
# shellcheck disable=SC2016 # the backquotes are text
expect_lines stderr \
    '   1  p.tyco:3:12  Make["%s\n"]  in `let a = Make["%s\n"]`' \
    '   2  p.tyco:2:40  (reply)![box]  answers `let a = Make["%s\n"]` at p.tyco:3:4' \
    '   3  p.tyco:3:36  Make["x"]  in `let b = Make["x"]`' \
    '   4  p.tyco:2:40  (reply)#2![box#2]  answers `let b = Make["x"]` at p.tyco:3:28' \
    '   5  p.tyco:2:26  Box[box#2, "x"]' \
    '   6  p.tyco:4:12  box#2!get[]  taken at p.tyco:1:27  in `let s, _ = b!get[]`' \
    '   7  p.tyco:1:36  (reply)#3!["x", true]  answers `let s, _ = b!get[]` at p.tyco:4:1' \
    '   8  p.tyco:4:23  io!puts["x"]' \
    '   9  p.tyco:2:26  Box[box, "%s\n"]'

# Across turns and held-back senders too.
program <<'END'
def Source(c, n) = if n > 0 then c![n] | Source[c, n - 1]
and Sink(c) = c?(n) = (if n % 997 = 0 then io!puti[n]) | Sink[c]
in new c Source[c, 20000] | Sink[c] | Source[c, 9000]
END
tyco-machine p.tyb >plain
expect_many 20 plain
run 0 tyco-machine --stuck p.tyb
cmp plain stdout

# An argument that its receiver never uses outlives a collection until it has been shown.
echo 'def Drop(x) = inaction in new a, b (a![b, "x" ^ "y"] | a?(c, d) = Drop[a])' >unused.tyco
run 0 env TYCO_GC_STRESS=1 tyco --trace unused.tyco
expect_text stderr 'a![b, "xy"]'
expect_text stderr 'Drop[a]'
