#!/bin/sh
# The explorer drops a message only if nothing can ever take it, and draws early only what is private.
. "$top_srcdir/tests/observe/data/lib.sh"

# The first vote wins. The late ones, and the draws that decide on them, add few states.
program <<'END'
import "random"
def Vote(c, n) = if Below[2] = 0 then c![n]
and Ask(c, n) = if n > 0 then Vote[c, n] | Ask[c, n - 1]
and Hold(go, c) = go?() = c![0] | Hold[go, c]
in new c, go Ask[c, 7] | Hold[go, c] | go![] | go![] | c?(_) = inaction
END
run 0 tyco-machine --explore --max-states=1500 p.tyb

# A receiver may still come, by a message or out of a container.
for hand in 'h![c] | h?(d) =' 'h![New[1, c]] | h?(a) = let d = Get[a, 0] in' 'h![[c]] | h?(l) = let d = Head[l] in'; do
    program <<END
import "array" as array
def New(n, x) => array.New[n, x]
def Get(a, i) => array.Get[a, i]
def Head(l, r) = branch l into { [] = inaction, [x, .._] = r![x] }
def Send(go, c) = go?(n) = c![n] | Send[go, c]
def Late(go, h, c) = go?() = $hand d?(n) = io!puti[1 / n]
in new c, go, late, h Send[go, c] | Send[go, c] | go![0] | go![1] | Late[late, h, c] | c?(_) = late![]
END
    outcomes 3
    expect_text stdout 'run-time error'
done
