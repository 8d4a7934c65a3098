#!/bin/sh
# The real Raft store keeps every acknowledged write through kill -9 of its leader, of any node and of all.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "this needs python3"
echo 'import "tcp" let ok(_) = Listen["127.0.0.1", 0] in inaction' >probe.tyco
tyco probe.tyco 2>/dev/null || skip "this needs sockets"

run 0 python3 -B "$top_srcdir/bench/raft" --kills 3 kills
expect_text stdout " 0 lost"
at_least 10 "$(cut -d ' ' -f 1 stdout)" "writes acknowledged"
