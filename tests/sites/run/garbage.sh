#!/bin/sh
# What a dropped reference has kept alive in another site is freed, although its holder allocates
# next to nothing.
. "$top_srcdir/tests/lib.sh"

unset TYCO_GC_STRESS
rounds=$((200 / divisor + 40))

# Each Table keeps 1.6 MB for as long as its function is held.
write() {
    printf '%s\n' 'import "site" import "array" import "file" import "stream" import "system"' \
        'def Table(n) => let a = New[200000, n] in fun(i) => Get[a, i]' \
        'and Wrap(f) => fun(i) => f![i] and Use(f) => f![0] and Keep(f) => fun() => f![]' \
        'and Other(n, back) => let f = Table[n] in fun(i) => f![i] + back![]' \
        'and One(n, r) = new me let other = spawn Other[n, me] in r![1] | me?*(a) = other![0, a]' \
        'and Reader(path) => branch Open[path] into { error(why) = Panic[why],
           ok(file) = fun() => branch Close[file] into { ok() = 1, error(_) = 0 } }' \
        "and Step(n, s, t) => $2" \
        'and Loop(n, s, t) = if n = 0 then io!puts["done"] else let _ = Step[n, s, t] in Loop[n - 1, s, t]' \
        "in Loop[$1, NewSite[], NewSite[]]" >p.tyco
}

# frees STEP: the heaps stay small with no limit, and a tight limit fails nobody.
frees() {
    write $rounds "$1"
    run 0 tyco --cores=1 --stats p.tyco
    expect_lines stdout "done"
    peak=$(sed -n 's/^peak heap: \([0-9]*\) bytes/\1/p' stderr)
    [ "$peak" -lt 40000000 ] || fail "$1: the heaps have grown to $peak bytes"
    for cores in 1 3; do
        run 0 tyco --cores=$cores --max-heap=8M p.tyco
        expect_lines stdout "done"
        expect_lines stderr
    done
}

frees 'let f = spawn Table[n] in f![0]'
frees 'let f = spawn Table[n] at s in f![0]'
# A chain through other sites, and one that goes to and fro.
frees 'let f = spawn Table[n] in let g = spawn Wrap[f] in let h = spawn Wrap[g] in h![0]'
frees 'let f = spawn Table[n] at s in let g = spawn Wrap[f] at t in
       let h = spawn Wrap[g] at s in let i = spawn Wrap[h] at t in i![0]'
# The garbage is in the main site, and an idle site has dropped it.
frees 'let f = Table[n] in spawn Use[f] at s'
# Two idle sites that hold each other.
frees 'spawn One[n]'

# What is still held counts, and its site fails.
cat >p.tyco <<'EOF'
import "site" import "array"
def Table(n) => let a = New[200000, n] in fun(i) => Get[a, i]
and Hoard(s, before) = let f = spawn Table[1] at s in Hoard[s, fun(i) => f![i] + before![i]]
in let s = NewSite[] in
Hoard[s, fun(i) => i] | branch Watch[s] into { failed(why) = io!puts[why], stopped() = inaction }
EOF
run 0 tyco --max-heap=8M p.tyco
expect_text stdout 'the heap has outgrown its limit of 8388608 bytes'

# closes STEP: it works with few descriptors.
closes() {
    write $((rounds * 3)) "$1"
    for cores in 1 3; do
        run 0 sh -c "ulimit -n 40; exec tyco --cores=$cores p.tyco"
        expect_lines stdout "done"
        expect_lines stderr
    done
}

closes 'let _ = spawn Reader["p.tyco"] in 0'
closes 'let _ = spawn Reader["p.tyco"] at s in 0'
closes 'let f = Reader["p.tyco"] in let _ = spawn Keep[f] in 0'

# If they are all in use, that is still an error.
cat >p.tyco <<'EOF'
import "file" import "stream"
def Hoard(before) = new r spawn Open["p.tyco", r] | r?{ error(why) = io!puts[why] | before![],
  ok(file) = new next Hoard[next] | next?() = Abort[file] | before![] }
in new last Hoard[last] | last?() = io!puts["closed"]
EOF
run 0 sh -c 'ulimit -n 40; exec tyco p.tyco'
expect_lines stdout 'Too many open files' closed
