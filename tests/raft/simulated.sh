#!/bin/sh
# examples/raft passes its simulated test. RAFT_RUNS asks for more seeds.
. "$top_srcdir/tests/lib.sh"

# A collection after every body makes a run take seconds, so only the first two get that.
run 0 tyco --simulate=2 "$top_srcdir/examples/raft/test.tyco"
export TYCO_GC_STRESS=
run 0 tyco --simulate="${RAFT_RUNS:-$((400 / divisor))}" "$top_srcdir/examples/raft/test.tyco"
run 0 tyco --simulate=$((200 / divisor)) "$top_srcdir/examples/raft/failover.tyco"
