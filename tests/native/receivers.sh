#!/bin/sh
# Where several objects know a label, a send goes by where its channel has come from. A wrong guess
# costs only time.
. "$top_srcdir/tests/lib.sh"

cat >p.tyco <<'END'
import "array"
def Twice(self, n) = self?{ get(reply) = reply![2 * n] | Twice[self, n + 1] }
def Square(self, n) = self?{ get(reply) = reply![n * n] | Square[self, n + 1] }
def Halt(self, n) = self?{ get(reply) = reply![n] | Halt[self, n - 1] }
def Total(self, left, sum) = if left = 0 then io!puti[sum] else self?(x) = Total[self, left - 1, sum + x]
def Last(self, left) = self?(x) = if left = 1 then io!puti[x] else Last[self, left - 1]
def Feed(to, n) = if n > 0 then to![n] | Feed[to, n - 1]
def Sum(pairs, n, sum) =>
      if n = 0 then sum
      else branch Get[pairs, n % 2] into { #pair[a, b] = Sum[pairs, n - 1, sum + a!get[] - b!get[]] }
def Any(all, n, sum) => if n = 0 then sum else let one = Get[all, n % 2] in Any[all, n - 1, sum + one!get[]]
in let n = io!geti[] in new a, b, c, d, total, last
Twice[a, 0] | Square[b, 0] | Twice[c, 0] | Halt[d, 0] | Total[total, n, 0] | Last[last, n] |
let all = New[2, c] in Set[all, 1, d];
let x = Sum[New[2, #pair[a, b]], n, 0] in let y = Any[all, n, 0] in
io!puti[x] | io!puti[y] | Feed[total, n]
END
tyco-compile --emit-c -o p.c p.tyco
expect_text p.c '_Square_1_get(m, cell_of('
grep -q '_Total_[0-9]*_val(m, cell_of(postponed' p.c
tyco-compile --native p.tyco
echo 10 >input
run 0 ./p <input
expect_lines stdout -195 10 55
