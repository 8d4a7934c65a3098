#!/bin/sh
# A search runs the map and the strings that any other run does, and still tells their states apart
# just when they differ.
. "$top_srcdir/tests/observe/data/lib.sh"

# agree STATUS: finds the outcomes, which are the same with no reduction.
agree() {
    outcomes "$1" --no-reduction
    mv found plain
    outcomes "$1"
    diff -u plain found
}

# A loop that adds and removes keys comes back to a state that it has had, even with new channels.
for keys in '1, 2' '"a" ^ "b", "ac"' '0.5, 1.0e300' 'Channel[], Channel[]'; do
    program <<END
import "map" import "check"
def Channel(r) = new c r![c]
in let m = HashMap[] in
def Use(a, b, r) =
  m!put[a, 1]; m!put[b, 2]; m!remove[a];
  branch m!get[b] into { some(n) = Assert[n = 2, "wrong"]; m!remove[b, r], none() = Assert[false, "lost", r] }
and Loop() = Use[$keys]; Loop[]
in Loop[]
END
    run 0 tyco-machine --explore --max-states=2000 p.tyb
    expect_text stdout 'The search is complete: every run goes on for ever'
done

# Channels are found as keys after the map has grown, and in whichever order they were added.
program <<'END'
import "map" import "array" as array
let m = HashMap[] in
new a, b, done
def Pad(n) => if n > 0 then let k = Channel[] in m!put[k, 0]; Pad[n - 1]
and Channel(r) = new c r![c]
and Find(key) => branch m!get[key] into { some(n) = n, none() = 9 }
in Pad[3]; (m!put[a, 1, done] | m!update[b, 0, fun(n) => n + 2, done] | m!remove[a, done] |
done?() = done?() = done?() =
  let _, values = m!entries[] in io!puti[100 * Find[a] + 10 * Find[b] + array.Get[values, 3]])
END
agree 0
expect_lines found '"121\n", "status": 0, "stuck": []' '"122\n", "status": 0, "stuck": []' \
    '"922\n", "status": 0, "stuck": []'

# Equal strings are one state, however they were made.
program <<'END'
import "string"
def Loop(text) = Loop[Lower[Join[Words[Upper[Replace[text, ",", " "]]], ","]]] in Loop["a b,c"]
END
run 0 tyco-machine --explore --max-states=2000 p.tyb
expect_text stdout 'The search is complete: every run goes on for ever'

# The arrays in which Split, Words and Join keep their parts add no orders of steps to try.
program <<'END'
import "string"
new c
def Work(text) = c![Join[Words[Join[Split[text, ","], " "]], "-"]]
in Work["a,b,c,d"] | Work["e,f,g,h"] | Work["i,j,k,l"] | Work["m,n,o"] | c?(first) = io!puts[first]
END
outcomes 0 --max-states=2000
expect_many 4 found
outcomes 0 --max-states=2000 --fifo
expect_many 4 found

# Nor do those of a heap, or those through which a dict is listed.
program <<'END'
import "dict" as dict import "heap" import "list"
new c
def Work(n) =
  let heap = Heap[fun(a, b) => a < b] in
  Each[dict.Keys[dict.FromList[[#[3, 0], #[n, 0], #[2, 0], #[5, 0]]]], fun(key) => heap!push[-key]];
  branch heap!pop[] into { some(first) = c![first], none() = inaction }
in Work[6] | Work[7] | Work[8] | Work[9] | c?(first) = io!puti[first]
END
outcomes 0 --max-states=100
expect_many 4 found

# A slice is taken in one step, so it holds no later write without the earlier one.
program <<'END'
import "array"
let a = New[2, 0] in
def Write() = Set[a, 0, 1]; Set[a, 1, 1]; inaction
in Write[] | let part = Slice[a, 0, 2] in io!puti[10 * Get[part, 0] + Get[part, 1]]
END
agree 0
expect_lines found '"0\n", "status": 0, "stuck": []' '"10\n", "status": 0, "stuck": []' \
    '"11\n", "status": 0, "stuck": []'

echo 'import "array" let _ = Slice[New[1, 0], 0, 2] in inaction' | program
run 3 tyco-machine --explore p.tyb
expect_text stdout 'p.tyco:1:24: run-time error: index 1 is outside an array of length 1'
