#!/bin/sh
# Always and Sometimes, in searches, samples and replays.
. "$top_srcdir/tests/observe/data/checks.sh"

# ring TOKENS: two nodes pass them round, and at most one may hold any.
ring() {
    program <<END
import "check" import "dict" as dict import "list"
def Node(me, from, to, held) = from?() = held!note[me, true] | Leave[me, from, to, held]
and Leave(me, from, to, held) = held!note[me, false] | to![] | Node[me, from, to, held]
in let held = Always["one holder", fun(notes) => Length[Filter[dict.Values[notes], fun(b) => b]] <= 1] in
new a, b Node[1, a, b, held] | Node[2, b, a, held] | $1
END
}
ring 'a![]'
run 0 tyco-machine --explore p.tyb
run 0 tyco-machine --explore --fifo p.tyb
ring 'a![] | b![]'
verdict 3 --fifo
verdict 3
expect_text stdout 'p.tyco:4:15: run-time error: one holder: dict.FromList[[#[1, true], #[2, true]]]'
run 3 tyco-machine --explore --trace=messages p.tyb
expect_text stderr 'note[2, true]'

# A body's notes count together, and each of several tests sees only its own.
pair() {
    program <<END
import "check" import "dict" as dict import "list"
def Sum(notes) => Fold[dict.Values[notes], 0, fun(a, b) => a + b]
and Move(bank, log, key) = log!note[key, "moved"] | bank!note[key, 5] | $1
and Later(bank, key) = bank!note[key, -5]
in let bank = Always["balanced", fun(notes) => Sum[notes] = 0] in
let log = Always["$2 moves", fun(notes) => dict.Size[notes] <= $2] in
new go go![1] | go![3] | (go?(n) = Move[bank, log, n]) | go?(n) = Move[bank, log, n]
END
}
pair 'bank!note[key + 1, -5]' 2
verdict 0
pair 'Later[bank, key + 1]' 2
verdict 3
expect_text stdout 'balanced: '
pair 'bank!note[key + 1, -5]' 1
verdict 3
expect_text stdout '1 moves: '

# A note outlives its site, and so does an Always. No site contains the failure.
program <<'END'
import "check" import "dict" as dict import "site"
def Make(r) = let n = Always["one only", fun(notes) => dict.Size[notes] < 2] in n!note[1, 1] | r![n]
and Write(n) = n!note[2, 2]
in let s = NewSite[] in let n = spawn Make[] at s in Stop[s]; spawn Write[n] at NewSite[]
END
verdict 3
verdict 3 --links
expect_text stdout 'one only: '

# It counts even if its body goes on to exit, or to fail in a site.
last() {
    program <<END
import "check" import "dict" as dict import "site" import "system"
def Last(n, go) = go?() = n!note[1, 0] | $1
in let n = Always["none", fun(notes) => dict.Size[notes] < 1] in
new go go![] | (go?() = inaction) | $2
END
    verdict 3
    expect_text stdout 'none: '
}
last 'Exit[0]' 'Last[n, go]'
last 'Fail["child"]' 'spawn Last[n, go] at NewSite[]'

# Channels in notes keep their identity, whether they are busy or fresh, and the search closes.
leaders() {
    program <<END
import "check" import "dict" as dict
def Agree(notes) => branch dict.Values[notes] into { [a, b] = a = b, _ = true }
and Voter(me, from, votes) = from?(leader) = votes!note[me, #for[leader]] | leader![]
and Serve(c) = c?() = Serve[c]
in let votes = Always["one leader", Agree] in
new from, a, b Voter[1, from, votes] | Voter[2, from, votes] | Serve[a] | $1
END
}
leaders 'from![a] | from![a]'
verdict 0
leaders 'from![a] | from![b]'
verdict 3
leaders 'new go go![] | go![] | go?() = new c from![c] | from![c] | from![c]'
verdict 0
leaders 'new go go![] | go![] | (go?() = new c from![c]) | go?() = new c from![c]'
verdict 3
program <<'END'
import "check"
def Loop(me, notes) = new c notes!note[me, c] | c![] | c?() = Loop[me, notes]
in let notes = Always["any", fun(_) => true] in Loop[1, notes] | Loop[2, notes]
END
run 0 tyco-machine --explore --max-states=1000 p.tyb

# A test may call a function that the program calls too, even if the Always is made late.
program <<'END'
import "check" import "dict" as dict
let small = fun(n) => n < 2 in
def Use(go) = go?() = if small![1] then Use[go] else inaction
in new go Use[go] | Use[go] | go![] | go![] | go?() =
let n = Always["few", fun(notes) => small![dict.Size[notes]]] in n!note[1, 1] | go?() = n!note[2, 2]
END
verdict 3
verdict 3 --fifo
expect_text stdout 'few: '

# Notes keep processes apart: like ones are still only counted.
program <<'END'
import "check" import "dict" as dict
def Client(lock, in_use) = lock?() = in_use!note[0, 1] | lock![]
and Start(n, lock, in_use) = if n > 0 then Client[lock, in_use] | Start[n - 1, lock, in_use]
in let in_use = Always["any", fun(_) => true] in new lock lock![] | Start[20, lock, in_use]
END
run 0 tyco-machine --explore p.tyb
[ "$(states)" -lt 30 ] || fail "$(states) states"

# faulty BODY ERROR: a test that does more than compute is an error.
faulty() {
    program <<END
import "check" import "array" import "random" import "sync" import "system" import "dict" as dict
def Spin(r) = Spin[r]
in new outside let shared = New[1, true] in let cell = Cell[true] in
let n = Always["odd", fun(notes, r) = $1] in n!note[1, 0]
END
    run 3 tyco-machine --explore p.tyb
    expect_text stdout "$2"
    expect_text stdout 'the test of "odd": dict.FromList[[#[1, 0]]]'
}
faulty 'io!puts["hello"] | r![true]' 'a test may only compute, but this has an effect'
faulty 'r![Below[2] = 0]' 'this has an effect'
faulty 'Exit[0]' 'this has an effect'
faulty 'outside![] | r![true]' 'uses a channel that the test has not made'
faulty 'Get[shared, 0, r]' 'uses an array that the test has not made'
faulty 'new c c?() = r![true]' 'no answer comes from'
faulty 'r![1 / (dict.Size[notes] - 1) = 0]' 'division by zero'
faulty 'Spin[r]' 'a test must end within'
program <<'END'
import "check" import "array"
let n = Always["own array", fun(_) => let a = New[1, false] in Set[a, 0, true]; Get[a, 0]] in n!note[1, 0]
END
verdict 0

# Sometimes lists what was never true, reached or not, and leaves the status alone.
program <<'END'
import "check" import "random" import "string"
let n = Below[3] in Sometimes[n = 2, "two"]; Sometimes[n = 3, "three"]; Sometimes[n = 0, FromInt[n]];
if n > 5 then Sometimes[true, "unreached"];
END
verdict 0
for option in --no-reduction --random=100; do
    tyco-machine --explore --json "$option" p.tyb >stdout || :
    expect_text stdout '"never": ["1", "2", "three", "unreached"]'
done
run 0 tyco-machine --explore p.tyb
expect_text stdout 'Never true: "three"'
