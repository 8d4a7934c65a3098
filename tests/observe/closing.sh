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
import "primitive"
def First(c) = c?() = io!puts["first"]
and Later(a, c) = c![] | let d = array_get[a, 0] in d?() = io!puts["second"]
in new c Later[array_new[1, c], c] | First[c]
END
expect_text stdout first
expect_text stdout second

# Messages that can only be ignored do not pile up.
cat >p.tyco <<'END'
def Server(s) = s?{ noise(_) = Server[s], ask(r) = r![1] | Server[s] }
and Client(s, n) = s!noise[n] | let _ = s!ask[] in Client[s, n]
in new s Server[s] | Client[s, 1] | Client[s, 2]
END
run 0 tyco --explore --max-states=3000 p.tyco

# A message is not ignored if a later object heeds it.
closes <<'END'
def Deaf(s) = s?{ noise() = Deaf[s], wake() = s?{ noise() = io!puts["heard"], wake() = inaction } }
in new s Deaf[s] | s!noise[] | s!noise[] | s!wake[]
END
run 0 tyco --explore p.tyco
expect_text stdout heard

# A search near a sampled run ends, although each state is larger than the last.
cat >p.tyco <<'END'
import "check"
import "time"
new a, b, voter
def Voter(round) = voter?{ ask(r) = r![round] | Voter[0],
  vote(n) = if n <= round then Voter[round] else Voter[n] }
and Deaf() = voter?{ vote(_) = Deaf[], ask(r) = r![0] | Deaf[] }
and P0(v, x, y) =
  (x?() = y?() = (x![] | y![] | (y?() = x?() = (voter!vote[0] | let v = voter!ask[] in (x![] | y![] | P0[v, x, y])))))
and P1(v, x, y) =
  (voter!vote[2] | voter!vote[0] | let v = voter!ask[] in (let g4 = Goal["g4"] in ((if v = 0 then g4!reached[]) | (new c, k3 (let alarm2 = Alarm[1, c] in (alarm2!cancel[] | k3![0])) |
  c?{ timeout() = k3![1] } | k3?(v) = P1[v, x, y]))))
and Spin() = Spin[]
in a![] | b![] | P1[0, a, b] | P0[0, a, b] | Voter[0] | Spin[]
END
run 3 tyco --explore --random=20 --fifo --fair-luck p.tyco
