#!/bin/sh
# A test that loops, floods or waits spoils no other, and a signal ends them all.
. "$top_srcdir/tests/lib.sh"
export TYCO_GC_STRESS=

cat >a.tyco <<'END'
import "time"
def Loop() = Loop[]
def Flood() = io!puts["more and more and more"]; Flood[]
def Hoard(all) = Hoard[[1, ..all]]
def TestLoop(reply) = Loop[]
def TestFlood(reply) = Flood[]
def TestWait() => Sleep[1000000]
def TestHoard(reply) = Hoard[[]]
def TestGood() => 1
END
run 1 tyco --test --cores=5 --timeout=$((2 * divisor)) --max-heap=2M a.tyco
[ "$(grep -c 'has reached the time limit' stdout)" -eq 3 ] || fail "$(grep -v more stdout)"
expect_text stdout 'bytes are left out'
expect_text stdout 'it may loop for ever'
expect_text stdout 'heap'
expect_text stdout '1 passed, 4 failed'
[ "$(wc -c <stdout)" -lt 50000 ] || fail 'the flood is not cut'

echo 'import "time" def TestFirst() => 1 def TestWait() => Sleep[1000000]' >b.tyco
tyco --test --timeout=0 b.tyco >report &
until grep -q TestFirst report; do sleep 0.1; done
kill -TERM $!
run 143 wait $!
expect_lines report 'ok   b.tyco:1:19: TestFirst' 'Interrupted, with 1 of 2 left.' '1 passed, 0 failed'
