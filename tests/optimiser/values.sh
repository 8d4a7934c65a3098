#!/bin/sh
# Values that are made only to be read go, and a comparison becomes plain once its type is known.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 6 <<'END'
def Next(n) => #some[n + 1]
in let n = io!geti[] in let v = Next[n] in branch v![] into { some(k) = io!puti[k], none() = inaction }
END
becomes ' data ' 1 0
becomes ' new ' 3 1

# This one has another message to answer first.
program 5 <<'END'
let n = io!geti[] in let v = #some[n] in
new r v![r] | branch v![] into { some(k) = r!some[0] | r?{ some(j) = io!puti[j] } }
END
becomes ' data ' 1 1

program 12 <<'END'
let n = io!geti[] in let p = #{x: n, y: 1} in let q = #{..p, y: 7} in io!puti[q.x + q.y]
END
becomes ' (record|copy|store|field) ' 5 0

program 3 a 1.5 true <<'END'
def Least(a, b) => if a < b then a else b
in def Same(a, b) => a = b
in let n = io!geti[] in
let i = Least[n, 3] in let s = Least["b\(n)", "a"] in let f = Least[2.5, 1.5] in let b = Same[n, 5] in
io!puti[i] | io!puts[s] | io!puts["\(f)"] | io!putb[b]
END
becomes ' value_(less|equal)' 2 0
