#!/bin/sh
# --random, and the sampling that a large search does.
. "$top_srcdir/tests/observe/data/lib.sh"

# replay_fault STATUS [OPTION]...: replays the last schedule of the JSON in stdout.
replay_fault() {
    replay_status=$1
    shift
    schedule=$(sed -n 's/.*"schedule": "\([^"]*\)".*/\1/p' stdout | tail -n 1)
    run "$replay_status" tyco-machine --replay="$schedule" "$@" p.tyb <input
}

# A sample proves nothing, even if it has met every outcome.
echo 'new c c![1] | c![2] | c?(n) = io!puti[n]' | program
outcomes 4 --random=100
expect_lines found '"1\n", "status": 0, "stuck": []' '"2\n", "status": 0, "stuck": []'
expect_text stdout '"sampled": {"runs": 100, '
outcomes 4 --random=100 --fifo
expect_lines found '"1\n", "status": 0, "stuck": []'
run 4 tyco-machine --random=7 --stats p.tyb
expect_text stdout '7 runs, '
expect_text stderr 'sampled runs: 7'
run 2 tyco-machine --random=0 p.tyb
expect_text stderr '--random needs a number of runs'

# Every batch gets the same input, and adds to what Sometimes has seen.
program <<'END'
import "check" import "random"
let k = io!geti[] in let n = Below[3] in
Sometimes[n = k, "drew it"]; Sometimes[n > k, "drew more"]; io!puti[k]
END
echo 2 >input
outcomes 4 --random=70000 --cores=3
expect_lines found '"2\n", "status": 0, "stuck": []'
expect_text stdout 'drew more'
! grep -q 'drew it' stdout || fail "a condition that was true is listed"

# The fault needs twelve steps of one counter and seven of the other, with no reset between them,
# while a third process makes the states too many for a search.
program <<'END'
import "check" import "random"
def Count(c, n, peer) = c?{
    up() = c!up[] | (if n = 11 then peer!full[]) | Count[c, if n < 12 then n + 1 else n, peer],
    reset() = c!reset[] | Count[c, 0, peer],
    full() = Assert[n <> 7, "both"]; Count[c, 0, peer] }
and Noise(c, sum) = c?() = c![] | Noise[c, (10 * sum + Below[10]) % 100]
in new a, b, c
  Count[a, 0, b] | Count[b, 0, a] | a!up[] | a!reset[] | b!up[] | b!reset[] | Noise[c, 0] | c![]
END
outcomes 4 --max-states=20000 --no-reduction
outcomes 3 --max-states=200000 --first
expect_lines found '"", "status": 1, "stuck": []'
replay_fault 1 --trace=messages
expect_text stderr both
[ "$(grep -c '!' stderr)" -le 22 ] || fail "the counter-example has not been shrunk"

# The seed picks the sample, and the threads do not.
program <<'END'
import "check" import "random"
def Draw(n, sum) = if n = 0 then Assert[sum % 97 <> 0, "at \(sum % 5)"]; inaction
                   else Draw[n - 1, 7 * sum + Below[7]]
in Draw[4, 1]
END
outcomes 3 --random=70000 --seed=5 --cores=1
mv stdout one
outcomes 3 --random=70000 --seed=5 --cores=4
cmp one stdout || fail "the report depends on the cores"
expect_many 6 found
outcomes 3 --random=70000 --seed=6 --cores=1
! cmp -s one stdout || fail "the seed makes no difference"

# A fault that both the search and its sampling find is listed once.
program <<'END'
import "check" import "random"
def Go(c, n, sum) = c?() =
  if n = 0 then Assert[sum % 3 <> 0, "divisible"]; inaction
  else c![] | Go[c, n - 1, (40 * sum + Below[40]) % 3001]
in new c Go[c, 5, 0] | c![] | c![]
END
outcomes 3
expect_lines found '"", "status": 0, "stuck": []' '"", "status": 1, "stuck": []'
expect_text stdout '"complete": true, "sampled"'

# Runs that never end: a goal that a fair run meets is no fault, and a fair loop that avoids one is.
program <<'END'
import "check"
def Spin(n) = Spin[(n + 1) % 5]
in let g = Goal["met"] in Spin[0] | new c c![] | c?() = g!reached[]
END
outcomes 4 --random=300
program <<'END'
import "check" import "random"
def Try(goal) = if Below[2] = 0 then Try[goal] else goal!reached[]
in Try[Goal["gets through"]]
END
outcomes 3 --random=2000
expect_text stdout '"unmet": ["gets through"]'
outcomes 4 --random=2000 --fair-luck
program <<'END'
def Hold(r) = Hold[r] and Ask(s) = let n = s![] in io!puti[n]
in new s Ask[s] | s?(r) = Hold[r]
END
outcomes 3 --random=10
expect_text stdout '"endless"'

# States that grow for ever fill the cache, which is then dropped.
echo 'def Count(c, n) = c?() = io!puts[""] | c![] | Count[c, n + 1] in new c Count[c, 0] | c![] | c![]' | program
outcomes 4 --random=100 --max-heap=8M
expect_text stdout '"sampled": {"runs": 100, '

# Later runs split the states of a program with goals. Several processes may hold one goal.
program <<'END'
import "check"
def Try(c, goal) = c?(n) = (if n > 1 then goal!reached[]) | io!puti[n]
in let goal = Goal["a large one"] in
new c Try[c, goal] | Try[c, goal] | c![0] | c![1] | c![2] | c![3]
END
outcomes 3 --random=2000
mv found sampled
outcomes 3
[ -z "$(LC_ALL=C comm -23 sampled found)" ] || fail "sampling has found what the search has not"
expect_many 11 sampled
