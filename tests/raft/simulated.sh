#!/bin/sh
# examples/raft passes its simulated test. RAFT_RUNS asks for more seeds.
. "$top_srcdir/tests/lib.sh"

run 0 tyco --simulate="${RAFT_RUNS:-$((400 / divisor))}" "$top_srcdir/examples/raft/test.tyco"
