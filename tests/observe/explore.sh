#!/bin/sh
# Outcomes, with and without order in the queues.
. "$top_srcdir/tests/observe/data/lib.sh"

echo 'new c c![1] | c![2] | c?(n) = io!puti[n]' | program
outcomes 0
expect_lines found '"1\n", "status": 0, "stuck": []' '"2\n", "status": 0, "stuck": []'
outcomes 0 --fifo
expect_lines found '"1\n", "status": 0, "stuck": []'

# The same text is one outcome, however it was printed; and it stays text.
program <<'END'
def P(k) = if k = 0 then io!puts["\"\\\t"] | io!puts["é"] else io!puts["\"\\\t\né"]
in new c c![0] | c![1] | c?(k) = P[k]
END
outcomes 0
expect_lines found '"\"\\\u0009\né\n", "status": 0, "stuck": []'

# A quiet loop hides neither output nor a failure.
echo 'def Spin() = Spin[] and Fail(n) = io!puti[1] | io!puti[1 / n] in Spin[] | Fail[0] | Spin[]' | program
outcomes 3
expect_lines found '"1\n", "status": 1, "stuck": []'
expect_text stdout '"error": "p.tyco:1:58: run-time error: division by zero"'

# A failure to read leaves nothing behind for the next schedule.
echo 'new c c![0] | c![1] | c?(k) = if k = 0 then let n = io!geti[] in inaction else let s = io!gets[] in io!puts[s]' | program
echo word >input
outcomes 3
expect_lines found '"", "status": 1, "stuck": []' '"word\n", "status": 0, "stuck": []'

# Every schedule gets the same input.
echo 'def Get(k) = let n = io!geti[] in if k > 0 then io!puti[n] in Get[0] | Get[1]' | program
echo 5 6 >input
outcomes 0
expect_lines found '"5\n", "status": 0, "stuck": []' '"6\n", "status": 0, "stuck": []'
echo 5 >input
outcomes 3
expect_lines found '"", "status": 0, "stuck": ["p.tyco:1:14"]' '"5\n", "status": 0, "stuck": ["p.tyco:1:14"]'

# Input that has run out explains the waits that more would end, and no others.
: >input
echo 'def Sum() => io!geti[] + Sum[] in io!puti[Sum[]]' | program
outcomes 3
grep -q '"lacks_input": true' stdout || fail "the input is not blamed"
echo 'def Sum() => io!geti[] + Sum[] in new mute io!puti[Sum[]] | mute!ask[]; inaction' | program
outcomes 3
! grep -q lacks_input stdout || fail "the input is blamed for a lost reply"
