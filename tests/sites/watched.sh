#!/bin/sh
# What the watching options say of the real sites.
. "$top_srcdir/tests/lib.sh"

program() {
    printf '%s\n' 'import "site" import "check" import "list" as list import "array"' "$@" >p.tyco
}

# Each line of a trace comes before what its reduction prints, and channels keep their names.
program 'def Say(c, r) = io!puts["there"] | r![c] in new box let _ = spawn Say[box] in io!puts["here"]'
tyco --trace p.tyco >both 2>&1
sed 's/^ *[0-9]*  p.tyco:[0-9:]*  //' both >trace
# shellcheck disable=SC2016 # a trace quotes with backticks
expect_lines trace 'spawn Say[box]  in `let _ = spawn Say[box]`  (site 1)' 'io!puts["there"]  (site 1)' there \
    '(reply)![box]  answers `let _ = spawn Say[box]` at p.tyco:2:53' 'io!puts["here"]' here

# Also once their site is gone.
program 'def Make(r) = new kept r![kept] and Show(_) = inaction' \
    'in let s = NewSite[] in let c = spawn Make[] at s in Stop[s]; Show[c] | Show[c]'
run 0 tyco --trace p.tyco
expect_text stderr 'site 1 is stopped'
expect_text stderr 'Show[kept]'

# A seed gives the same run whatever else is asked for, and however often the collector runs.
program 'def Say(c, n) = let a = New[3000, n] in c![Get[a, 0]] | c![n + 100]' \
    'in new c (c?*(n) = io!puti[n]) | list.For[0, 30, fun(n, r) = let _ = spawn list.Length[[n]] in r![]]; list.For[0, 30, fun(n, r) = spawn Say[c, n] | r![]];'
for seed in 1 2 3; do
    tyco --seed=$seed p.tyco >plain.$seed
    expect_many 60 plain.$seed
    tyco --seed=$seed --trace --stuck --diagram=chart.svg p.tyco 2>/dev/null | cmp - plain.$seed
    TYCO_GC_STRESS=1 tyco --seed=$seed --cores=3 p.tyco | cmp - plain.$seed
done
! cmp -s plain.1 plain.2 || fail "two seeds give one order"

# A deadlock is found across sites, and in a site that has long been freed.
program 'def Knot(a, b) = new t t![] | t?() = a?() = b![] in new a, b spawn Knot[a, b] | spawn Knot[b, a]'
run 0 tyco --stuck p.tyco
expect_lines stderr 'p.tyco:2:38: deadlock: this waits for another that waits for it (2 times)'
program 'def Knot(r) = new t, a, b r![] | t![] | t?() = (a?() = b![]) | (b?() = a![])' \
    'and Loop(n) = if n > 0 then spawn Knot[]; Loop[n - 1] in Loop[3000]'
run 0 tyco --stuck p.tyco
expect_text stderr 'p.tyco:2:49: deadlock: this waits for another that waits for it (3000 times)'

# A goal is met by a message that its site is stopped too soon to take.
program 'def Open() => Goal["g"] in let s = NewSite[] in let g = spawn Open[] at s in g!reached[] | Stop[s]; inaction'
run 0 tyco --stuck p.tyco
expect_lines stderr

# No site contains the refusal of what cannot be watched.
program 'import "cluster" def Join() = new r JoinCluster["", r] in spawn Join[] at NewSite[]'
run 2 tyco --trace p.tyco
expect_text stderr 'cannot watch or steer a program that uses the cluster module'

# The first site to wait may be gone long before the report.
program 'def Wait(r) = new c r![] | c?() = inaction' \
    'in let s = NewSite[] in spawn Wait[] at s; Stop[s]; let g = Goal["g"] in inaction'
run 0 tyco --stuck --seed=1 p.tyco
expect_text stderr 'unmet goal: "g"'
