#!/bin/sh
# A deadlock is found however its objects come by their channels, and a chain or a ring is none.
. "$top_srcdir/tests/observe/data/lib.sh"

# deadlocked FILE: a search finds one, its schedule replays to it, and so does some ordinary run.
deadlocked() {
    run 3 tyco --explore --json "$1"
    schedule=$(python3 -c 'import json
print(next(o["schedule"] for o in json.load(open("stdout"))["outcomes"] if o.get("deadlock")))')
    run 0 tyco --stuck --replay="$schedule" "$1"
    expect_text stderr deadlock:
    run 3 tyco --explore --no-reduction "$1"
    for seed in $(seq 60); do
        tyco --stuck --seed="$seed" "$1" 2>&1 | grep -q deadlock: && return
    done
    fail "no run of $(cat "$1") shows the deadlock"
}

sound() {
    run 0 tyco --explore "$1"
    run 0 tyco --stuck "$1"
    if grep deadlock stderr; then fail "$(cat "$1") has no deadlock"; fi
}

# store MAKE FETCH: MAKE puts a, b and c in `all`, and FETCH answers the one numbered i.
store() {
    head="import \"array\" as array import \"map\" import \"dict\" as dict import \"sync\"
def Make(a, b, c, r) = $1
and Fork(all, i, r) = $2
and Put(all, i) = let f = Fork[all, i] in f![]"
    cat >p.tyco <<END
$head
and Eat(all, i) = let x = Fork[all, i] in let y = Fork[all, 1 - i] in x?() = y?() = Put[all, i] | Put[all, 1 - i]
in new a, b, c let all = Make[a, b, c] in Eat[all, 0] | Eat[all, 1] | a![] | b![]
END
    deadlocked p.tyco
    cat >p.tyco <<END
$head
and Stage(all, i, go) = go?() = let x = Fork[all, i] in x?() = Put[all, i + 1]
in new a, b, c, go let all = Make[a, b, c] in go![] | go![] | Stage[all, 0, go] | Stage[all, 1, go]
END
    sound p.tyco
}
store 'let s = array.New[3, a] in array.Set[s, 1, b]; array.Set[s, 2, c]; r![s]' 'array.Get[all, i, r]'
store 'let m = HashMap[] in m!put[0, a]; m!put[1, b]; m!put[2, c]; r![m]' \
    'branch all!get[i] into { some(f) = r![f], none() = inaction }'
store 'r![dict.Put[dict.Put[dict.Put[dict.Empty[], 0, a], 1, b], 2, c]]' \
    'branch dict.Get[all, i] into { some(f) = r![f], none() = inaction }'
store 'r![#[Cell[a], Cell[b], Cell[c]]]' \
    'let #[a, b, c] = all in if i = 0 then a!get[r] else if i = 1 then b!get[r] else c!get[r]'
store 'r![fun(i) => if i = 0 then a else if i = 1 then b else c]' 'all![i, r]'
store 'new box box![a, b, c] | r![box]' \
    'all?(a, b, c) = all![a, b, c] | r![if i = 0 then a else if i = 1 then b else c]'

for take in 'Take[x]' 'Twice[x]' 'table!take[x]'; do
    cat >p.tyco <<END
def Take(fork, r) = fork?() = r![]
and Twice(fork, r) = Take[fork]; r![]
and Table(table) = table?{ take(fork, r) = (fork?() = r![]) | Table[table] }
and Eat(table, x, y) = $take; y?() = x![] | y![]
in new a, b, t Table[t] | Eat[t, a, b] | Eat[t, b, a] | a![] | b![]
END
    deadlocked p.tyco
done

# A call that takes nothing leaves a server idle.
for call in 'io!puts["up"]' 'Nothing[]' 'let _ = Read[v] in Nothing[]'; do
    cat >p.tyco <<END
def Nothing(r) = r![]
and Read(v, r) = v?(x) = v![x] | r![x]
and Node(v, self, next) = $call; self?() = next![] | Node[v, self, next]
in new v, a, b v![1] | Node[v, a, b] | Node[v, b, a]
END
    sound p.tyco
done

for fetch in 'Cell[a], Cell[b] !get[]' 'Give[a], Give[b] ![]'; do
    cat >p.tyco <<END
import "sync"
def Give(c) => fun() => c
and Node(own, next) = let self = own${fetch##* } in self?() = next![] | Node[own, next]
and Ring(a, b, first, second) = Node[first, b] | Node[second, a]
in new a, b Ring[a, b, ${fetch% *}]
END
    sound p.tyco
done

objects() {
    cat >p.abcl <<END
[interface peer [:meet peer] [:hello]]
[class shy peer () (script (=> [:meet other] (wait-for (=> [:hello] [other <= [:hello]]))))]
(let ((peer (a (new shy)) (b (new shy)) (c (new shy)))) [a <= [:meet b]] [b <= [:meet $1]])
END
}
objects a
deadlocked p.abcl
objects c
sound p.abcl

# The first fork is taken by the library, or is an object that a call uses up.
cat >p.tyco <<'END'
import "time"
def Eat(x, y) = branch Within[1000, x] into { timeout() = inaction, ok(_) = y?(_) = x![0] | y![0] }
in new a, b a![0] | b![0] | Eat[a, b] | Eat[b, a]
END
deadlocked p.tyco
cat >p.tyco <<'END'
def Fork(fork) = fork?{ take(r) = r![] }
and Eat(fork, mine, other) = fork!take[]; mine?() = other![]
in new f, g, a, b Fork[f] | Fork[g] | Eat[f, a, b] | Eat[g, b, a]
END
deadlocked p.tyco
