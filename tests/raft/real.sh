#!/bin/sh
# Three real nodes of examples/raft, on the loopback address.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
raft=$top_srcdir/examples/raft
cp "$raft/node.tyco" "$raft/protocol.tyco" "$raft/log.tyco" "$raft/store.tyco" "$raft/disk.tyco" \
    "$raft/wire.tyco" "$raft/words.tyco" "$raft/front.tyco" .
run 2 tyco node.tyco
run 2 tyco node.tyco data 1 127.0.0.1:7000
run 2 tyco node.tyco data 0 127.0.0.1:7000 --tock=5
tyco-compile -o node.tyb node.tyco
python3 "$top_srcdir/tests/raft/data/cluster.py" node.tyb
