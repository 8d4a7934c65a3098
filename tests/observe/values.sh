#!/bin/sh
# To the explorer and in traces, data is a value, with no steps, lanes or states of its own.
. "$top_srcdir/tests/observe/data/lib.sh"

# states: explores p.tyb, which must have no fault, and prints the count of its states.
states() {
    run 0 tyco-machine --explore --stats "$@" p.tyb
    sed -n 's/^states: //p' stderr
}

# prints OUTPUT...: the search finds no fault, and just these outputs.
prints() {
    outcomes 0
    sed 's/^"\(.*\)", "status".*/\1/' found >outputs
    expect_lines outputs "$@"
}

# A trace shows data as its text, and no line for opening it.
program <<'END'
import "dict" as dict
def Show(#{to, what}, more) = branch what into { #some[[a, b]] = to![a + b], _ = to![0] }
in new out Show[#{to: out, what: #some[[1, 2]]}, #["a\n", 1.5]] | out?(n) = io!puti[n]
END
run 0 tyco-machine --trace --diagram=chart.svg p.tyb
expect_lines stderr \
    '   1  p.tyco:3:12  Show[#{to: out, what: #some[[1, 2]]}, #["a\n", 1.5]]' \
    '   2  p.tyco:2:66  out![3]  taken at p.tyco:3:67' \
    '   3  p.tyco:3:77  io!puti[3]'
if grep 'cons\|some' chart.svg; then fail "the chart shows data being opened"; fi

# Its text is bounded, however long or shared it is.
program <<'END'
def Twice(n, t) = if n > 0 then Twice[n - 1, #two[t, t]] in Twice[200, #leaf[]]
END
run 0 tyco-machine --trace p.tyb
[ "$(wc -c <stderr)" -lt 40000 ] || fail "the trace is not bounded"

# Opening data adds no step to a schedule.
echo 'def P(n) = io!puti[n] in P[1]' | program
run 0 tyco-machine --explore p.tyb
mv stdout plain
echo 'def P(d) = branch d into { [#[0, _]] = inaction, [#[n, #a[]]] = io!puti[n], _ = io!puti[0] }
      in P[[#[1, #a[]]]]' | program
run 0 tyco-machine --explore p.tyb
cmp plain stdout

# But what comes before the asking is not joined to what comes after it.
program <<'END'
def P(d) = io!puts["a"] | branch d into { #x[] = io!puts["c"] }
and Q() = io!puts["b"]
in P[#x[]] | Q[]
END
prints 'a\nb\nc\n' 'a\nc\nb\n' 'b\na\nc\n'

# Equal data is one state, however it was built and is shared. A set stands for a mask of bits.
adders() {
    program <<END
import "set" as set
import "bits" as bits
def Add(c, n) = c?(s) = c![$2] | Add[c, n]
in new c c![$1] | Add[c, 0] | Add[c, 1] | Add[c, 2] | Add[c, 3]
END
    states
}
[ "$(adders 'set.Empty[]' 'set.Add[s, #[n, "x"]]')" = "$(adders 0 'bits.Or[s, bits.ShiftLeft[1, n]]')" ] ||
    fail "equal sets are different states"
sharing() {
    program <<END
def Same(c, k) = c?(_) = (let d = #to[k] in c![#[d, d]]) | Same[c, k]
and Other(c, k) = c?(_) = (let d = #to[k] in c![#[d, $1]]) | Other[c, k]
in new c, k c![#[#to[k], #to[k]]] | Same[c, k] | Other[c, k]
END
    states --no-reduction
}
[ "$(sharing d)" = "$(sharing '#to[k]')" ] || fail "sharing tells states apart"

# Deep and heavily shared data, with or without a channel in it, is saved in few steps.
for leaf in 0 k; do
    program <<END
def Grow(n, t, r) = if n > 0 then Grow[n - 1, #two[t, t], r] else r![t]
and Hold(c, t) = c?() = io!puts["x"] | branch t into { #two[_, _] = inaction, #leaf[_] = inaction }
in new c, k let t = Grow[$((30000 / divisor)), #leaf[$leaf]] in Hold[c, t] | Hold[c, t] | c![] | c![]
END
    prints 'x\nx\n'
done

# A deadlock is found through data, by the search and in a run.
program <<'END'
def P(#{left, right}, all) = left?() = right?() = Put[all]
and Put(all) = branch all into { [fork, ..rest] = fork![] | Put[rest], [] = inaction }
and Go(go, p) = go?() = P[p, [p.left, p.right]]
in new a, b, go a![] | b![] | go![] | go![] | Go[go, #{left: a, right: b}] | Go[go, #{left: b, right: a}]
END
run 3 tyco-machine --explore p.tyb
expect_text stdout deadlock
program <<'END'
def P(go, p) = go?() = let from = p.from in from?() = p.to![]
in new a, b, go go![] | go![] | P[go, #{from: a, to: b}] | P[go, #{from: b, to: a}]
END
run 0 tyco-machine --stuck p.tyb
expect_text stderr 'deadlock: '

# To hold a channel in a record is not to send to it.
program <<'END'
def P(go, me) = go?() = let inbox = me.inbox in inbox?() = io!puti[me.id] | P[go, me]
in new a, go let me = #{id: 1, inbox: a} in go![] | go![] | P[go, me] | me.inbox![]
END
outcomes 0

# A reply is lost, although data holds its channel.
program <<'END'
def Keep(held) = Keep[held]
and Ask(r) = Keep[[#waiting[r]]]
in let n = Ask[] in io!puti[n]
END
run 3 tyco-machine --explore p.tyb
expect_text stdout 'let n = Ask[]'

# A default method takes any message, in a search, a trace and a replay.
program <<'END'
def F(r) = r!few[1] | r!many[1, 2, 3, 4, 5, 6, 7, 8, 9, r]
in branch F[] into { few(n) = io!puti[n], _ = io!puti[0] }
END
prints '0\n' '1\n'
sed -n 's/.*"schedule": "\([^"]*\)".*/\1/p' stdout >schedules
while read -r schedule; do tyco-machine --trace --replay="$schedule" p.tyb; done <schedules >replayed 2>&1
expect_text replayed '(reply)!many[...]'

# An object that is put in a variant may take a message from then on.
program <<'END'
def Thaw(v) = v?(r) = r!n[2]
and Ask(v) = branch v![] into { n(x) = io!puti[x] }
in let v = #n[1] in Thaw[v] | Ask[v]
END
prints '1\n' '2\n'
for seed in 1 2 3; do run 0 tyco-machine --seed=$seed --stuck --trace p.tyb; done

# Other sites would still see its content, which the model can't show.
program <<'END'
def Show(v) = io!puts["\(v)"]
in let v = #n[1] in spawn Show[v] | v?(r) = r!n[2]
END
run 2 tyco-machine --explore p.tyb
expect_text stderr 'puts an object in a variant'

# A copy outlives its site. Data that has stayed there does not, but can still be printed.
crossing() {
    program <<END
import "site"
import "array"
def Make() => $1
in let s = NewSite[] in let d = spawn Make[] at s in Stop[s];
io!puts["\\(d) \\(#[s])"] | branch d into { $2 = io!puts["opened"] }
END
    outcomes "$3"
    run 0 tyco-machine --seed=1 p.tyb
    expect_text found "\"$(sed 's/$/\\n/' stdout | tr -d '\n')\""
}
crossing '#a[[1]]' '#a[_]' 0
expect_text found '#a[[1]] #[<site>]\nopened'
crossing '#{a: New[1, 0]}' '#{a}' 0
crossing '#a[New[1, 0]]' '#a[_]' 3
expect_text found '"#a[<array>] #[<site>]\n"'
