#!/bin/sh
# Lossy and Duplicating, in searches, samples and replays.
. "$top_srcdir/tests/observe/data/checks.sh"

# three MARKS SENDS: prints the first three messages that arrive.
three() {
    program <<END
import "check"
def Take(c, n) = if n > 0 then c?(x) = io!puti[x] | Take[c, n - 1]
in new c $1 $2 | Take[c, 3]
END
}
three 'Lossy[c];' 'c![1] | c![2]'
prints '- 1 12 2 21'
prints '- 1 12 2' --fifo
three 'Duplicating[c];' 'c![1] | c![2]'
prints '111 112 12 121 122 21 211 212 221 222'
prints '111 112 12 122' --fifo
three 'Duplicating[c]; Lossy[c];' 'c![1] | c![2]'
prints '- 1 11 111 112 12 122 2 22 222' --fifo
three 'Duplicating[c];' 'c![1] | c![2] | c![1]'
prints '111 112 121 122' --fifo

# A channel may be marked after others have begun to use it.
program <<'END'
import "check"
def Send(c, x) = io!puti[0] | c![x]
and Take(c) = c?(x) = io!puti[x] | Take[c]
in new c Send[c, 1] | Send[c, 1] | Take[c] | io!puti[9]; Lossy[c];
END
verdict 0
grep -c '^Outcome' stdout >reduced
run 0 tyco-machine --explore --no-reduction p.tyb
grep -c '^Outcome' stdout | cmp - reduced || fail "the searches differ"

program <<'END'
import "check"
new c Duplicating[c]; c![1] | c?(_) = Lossy[c]; c?(x) = Assert[x = 0, "twice"];
END
verdict 3

# Equal messages count as one, so a sender that repeats itself for ever has few states.
repeats() {
    program <<END
import "check"
def Send(c, x) = c![#data[x, "text"]] | Send[c, x]
and Take(c, last) = c?(m) = branch m into { #data[x, _] = Assert[$1, "went back"]; Take[c, x] }
in new c Duplicating[c]; Lossy[c]; Send[c, 1] | Send[c, 2] | Take[c, 0]
END
}
repeats 'x < 3'
run 0 tyco-machine --explore --max-states=200 p.tyb
repeats 'x >= last'
verdict 3

# Nor does each subset of the messages that have been taken make a state.
program <<'END'
import "check"
def Count(c, next) = c?(x) = if x = next and x < 20 then c![x + 1] | Count[c, x + 1] else Count[c, next]
in new c Duplicating[c]; c![0] | Count[c, 0]
END
run 0 tyco-machine --explore --max-states=100 p.tyb

# A reply that only a duplicate would bring is lost, whether the run ends or not.
for other in inaction 'Spin[]'; do
    program <<END
import "check"
def Spin() = Spin[]
and Server(s) = s?(_) = Answer[s]
and Answer(s) = s?(r) = r![]
in new s Duplicating[s]; Server[s] | $other | s![]; inaction
END
    run 3 tyco-machine --explore --no-reduction p.tyb
    run 3 tyco-machine --explore p.tyb
    expect_text stdout 'gets no reply'
done

# A loss shows as the reply that it costs, and in the trace.
program <<'END'
import "check"
def Server(s) = s?(r) = r![1] | Server[s]
and Client(s) = let n = s![] in io!puti[n]
in new s Lossy[s]; Server[s] | spawn Client[s]
END
verdict 3 --links
verdict 3
expect_text stdout 'gets no reply'
run 3 tyco-machine --explore --trace=messages p.tyb
expect_text stderr 'is lost'

# Sending again gets through, unless luck is unfair.
program <<'END'
import "check"
def Retry(c) = c![] | Retry[c]
in new c let g = Goal["arrives"] in Lossy[c]; Duplicating[c]; Retry[c] | c?() = g!reached[]
END
run 3 tyco-machine --explore p.tyb
run 0 tyco-machine --explore --fair-luck p.tyb

program <<'END'
import "check"
Lossy[io];
END
verdict 3
expect_text stdout 'p.tyco:2:1: run-time error: only a channel that'
