#!/bin/sh
# A call that only computes adds no states, and one that never ends hides nothing.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
import "list"
def Fib(n) => if n < 2 then n else Fib[n - 1] + Fib[n - 2]
and P(x, y) = let k = Fib[24] + Length[Range[0, 30000]] in io!puti[k] | x?() = y?() = x![] | y![]
in new a, b a![] | b![] | P[a, b] | P[b, a]
END
for order in --explore --fifo; do
    run 3 tyco-machine --explore $order --max-states=100 --trace p.tyb
    expect_text stdout 'The search is complete'
    expect_text stdout '76368'
    [ "$(wc -l <stderr)" -le 60 ] || fail "the trace shows the computation"
done
outcomes 3

# A failure deep inside is found where it is written.
echo 'def Sum(n) => if n = 0 then 1 / n else n + Sum[n - 1] in io!puti[Sum[500]]' | program
outcomes 3
expect_text stdout 'p.tyco:1:31: run-time error'

race='new c (let _ = Up[0] in inaction) | c![1] | c![2] | c?(x) = c?(_) = io!puti[1 / (x - 2)]'
for next in 'Up[n]' 'Up[n + 1]' '1 + Up[n + 1]'; do
    echo "def Up(n) => if n < 0 then n else $next in $race" | program
    run 3 tyco-machine --explore --max-states=50000 p.tyb
    expect_text stdout 'run-time error'
done
