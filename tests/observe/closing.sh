#!/bin/sh
# A loop with a few states has a search that ends, whatever the library leaves behind on each round.
. "$top_srcdir/tests/observe/data/lib.sh"

closes() {
    { echo 'import "time" import "sync" import "site"' && cat; } >p.tyco
    run 0 tyco --explore --max-states=3000 p.tyco
    run 0 tyco --explore --fifo --max-states=3000 p.tyco
}
closes <<'END'
def Echo(s) = s?(r) = r![1] | Echo[s]
and Ask(s) = new r s![r] | branch Within[5, r] into { ok(_) = Ask[s], timeout() = io!puts["late"] }
in new s Echo[s] | Ask[s]
END
expect_text stdout late
closes <<'END'
def Echo(s) = s?(r) = r!ok[] | Echo[s]
and Ask(s) = new r let a = Alarm[5, r] in s![r] | r?{ ok() = a!cancel[] | Ask[s], timeout() = io!puts["late"] }
in new s Echo[s] | Ask[s]
END
expect_text stdout late
echo 'def Loop() = new r let a = Alarm[5, r] in a!cancel[] | Loop[] in Loop[]' | closes
echo 'def Job() = inaction and Loop() = Loop[] | Job[] in Loop[]' | closes
echo 'def Job() = inaction and Loop() = Job[] | Loop[] in Loop[]' | closes
echo 'def Loop(f) = let x = f!get[] in Sleep[1]; let g = Future[] in g!set[x] | Loop[g]
in let f = Future[] in f!set[1] | Loop[f]' | closes
closes <<'END'
def Work(s, b, q) = s!acquire[]; s!release[] | b!wait[]; q!put[1]; let _ = q!get[] in Work[s, b, q]
in let s = Semaphore[1] in let b = Barrier[2] in let q = Buffer[1] in Work[s, b, q] | Work[s, b, q]
END

# An alarm that is cancelled may still have rung.
closes <<'END'
new r let a = Alarm[5, r] in a!cancel[] | r?{ timeout() = io!puts["rang"] }
END
expect_text stdout '2 outcomes'

# supervised WINDOW
supervised() {
    closes <<END
def Child(n) = io!puti[1 / n]
in branch Supervise[fun(s) = spawn Child[0] at s, 2, $1] into { gaveUp(_) = io!puts["gave up"], stopped() = inaction }
END
}
supervised 1
expect_text stdout 'gave up'
supervised 0
expect_text stdout 'goes on for ever'

cat >p.pi <<'END'
val [work works] = (newEventChan |[]|)
val [_ quits] = (newEventChan |[]|)
def serve [] = sync!($ (=> works \[] = (work![] | serve![])) (=> quits \[] = ()))
run (work![] | serve![])
END
run 0 tyco --explore --max-states=20000 p.pi

# An object's channel is no less private for being a key, or for being in an array.
objects=$(printf '{ ping() = inaction }, %.0s' 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
closes <<END
import "list" import "map"
let t = Table[] in let xs = [$objects { ping() = inaction }] in
let ys = Map[xs, fun(k) => t!put[k, 1]; 1] in io!puti[Length[ys]]
END

# But if the code waits at what it takes out of an array, that is a rival.
closes <<'END'
def Later(a) = io!puts["go"] | let c = array_get[a, 0] in c?() = io!puts["second"]
in new c c![] | (c?() = io!puts["first"]) | Later[array_new[1, c]]
END
expect_text stdout first
expect_text stdout second
