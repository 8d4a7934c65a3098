#!/bin/sh
# Each kind of fault is found, optimised or not, and what only looks like one is not.
. "$top_srcdir/tests/lib.sh"

imports='import "check" import "dict" import "list" import "site" import "system" import "tcp"
import "time" import "world"'

# program FILE: from standard input.
program() {
    { echo "$imports" && cat; } >"$1"
}

passes() {
    program a.tyco
    for level in -O0 --; do
        run 0 tyco --simulate=50 $level a.tyco
        expect_text stdout '50 runs passed'
    done
}

# fails TEXT: in every run that is tried.
fails() {
    program a.tyco
    for level in -O0 --; do
        for seed in 1 2 3 4 5 6 7 8; do
            run 3 tyco --simulate=1 --max-time=100 --seed=$seed $level a.tyco
            expect_text stderr "$1"
        done
    done
}

echo 'io!puti[1 / Length[Arguments[]]]' | fails 'a.tyco:3:11: run-time error: division by zero'
echo 'Exit[7]' | fails 'the test has exited with status 7'
echo 'def Tick() => Sleep[1000]; Tick[] in Tick[];' | fails 'max-time'
echo 'new c let x = c!get[] in io!puti[x]' | fails 'nothing more can happen'
echo 'let ok(l) = Listen["0.0.0.0", 1] in let ok(s) = Accept[l] in inaction' | fails 'Accept[l]'
echo 'def Serve(l) = let ok(_) = Accept[l] in Serve[l] in let ok(l) = Listen["0.0.0.0", 1] in Serve[l]' | passes

# A site contains an error, but no assertion.
echo 'def Bad() = Fail["oops"] in let s = NewSite[] in spawn Bad[] at s | Sleep[5];' | passes
echo 'def Bad() = Assert[false, "no"]; inaction in let s = NewSite[] in spawn Bad[] at s' | fails 'error: no'

# A booted program may exit as it likes, but not fail.
boot='let ok() = Boot["h", "b.tyco", []] in Sleep[1000];'
echo 'Exit[9]' | program b.tyco
echo "$boot" | passes
echo 'let g = Goal["its own"] in inaction' | program b.tyco
echo "$boot" | passes
echo 'Fail["booted"]' | program b.tyco
echo "$boot" | fails 'on the host h:'
echo 'let n = Always["far", fun(d) => Size[d] = 0] in n!note[1, 2]' | program b.tyco
echo "$boot" | fails 'error: far: '

# Goals.
echo 'let g = Goal["dropped"] in inaction' | fails 'goal unmet: dropped'
echo 'let a = Goal["a"] in let b = Goal["b"] in a!reached[] | a!reached[] | Exit[0]' | fails 'unmet: b'
echo 'let g = Goal["met"] in g!reached[] | Exit[0]' | passes
echo 'def Far(g) = g!reached[] | Exit[0] in let g = Goal["met"] in spawn Far[g]' | passes

# An Always sees the dict after each body, and never within one.
always='let least = fun(a, b) => if a < b then a else b in
let n = Always["sum", fun(d) => least![Sum[Values[d]], 1] = 0] in'
always="def Sum(l) => branch l into { [] = 0, [x, ..rest] = x + Sum[rest] } in $always"
move='def Move(n, k, i) = if i < 300 then n!note[k, i] | n!note[-k, -i] | Move[n, k, i + 1] else inaction in'
echo "$move $always Move[n, 1, 0] | Move[n, 2, 0]" | passes
echo "$move $always spawn Move[n, 1, 0] | spawn Move[n, 2, 0] | Move[n, 3, 0]" | passes
run 0 env TYCO_GC_STRESS=1 tyco --simulate=4 a.tyco
echo "$always n!note[1, 5] | Exit[0]" | fails 'error: sum: '
echo "def Far(n) = n!note[1, 5] | Exit[0] in $always spawn Far[n]" | fails 'error: sum: '
echo "$always n!note[1, 0] | Exit[6]" | fails 'status 6'
blip='def Blip(n, i) = n!note[0, if i = 7 then 1 else 0] | if i < 9 then Blip[n, i + 1] else inaction in'
echo "$blip $always Blip[n, 0]" | fails 'error: sum: '
echo "$blip $always spawn Blip[n, 0] at NewSite[]" | fails 'error: sum: '
echo "def Own() = $always n!note[1, 1] in spawn Own[] at NewSite[]" | fails 'error: sum: '
echo 'let n = Always["t", fun(d) => 1 / (Size[d] - 1) = 0] in n!note[1, 1]' | fails 'zero, in the test of "t"'
echo 'let n = Always["t", fun(d, r) = inaction] in n!note[1, 1]' | fails 'no answer comes'
echo 'def Spin(r) = Spin[r] in let n = Always["t", fun(d, r) = Spin[r]] in n!note[1, 1]' | fails 'two million'

# The same file runs for real, where notes are dropped.
echo "$always n!note[1, 5] | io!puts[\"real\"]" | program a.tyco
tyco-compile -O0 a.tyco
run 0 tyco-machine a.tyb
expect_lines stdout real
run 3 tyco-machine --simulate a.tyb
echo 'let g = Goal["stored"] in inaction' | program a.tyco
tyco-compile a.tyco
run 0 tyco-machine a.tyb
run 3 tyco-machine --simulate a.tyb

passes <<'END'
import "random"
Sometimes[Below[10] = 0, "rare"]; Sometimes[Below[10] = 10, "impossible"];
if Below[10] = 10 then Sometimes[true, "unreached"]; inaction else inaction
END
grep Never stdout >never
expect_lines never 'Never true: impossible' 'Never true: unreached'
