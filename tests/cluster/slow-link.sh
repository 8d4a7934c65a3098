#!/bin/sh
# A slow link is never dropped, whichever way the data goes, and however long one message takes.
. "$top_srcdir/tests/cluster/data/lib.sh"

# Each of these takes five seconds, which is longer than a silent broker is given.
broker down
relay down-relay 50000
serve down-subscriber tyco subscriber.tyco "$relayed"
start down-publisher sh -c 'echo | tyco publisher.tyco "$@"' - "$url" 250 1000

broker up
relay up-relay 50000
serve up-subscriber tyco subscriber.tyco "$url"
start up-publisher sh -c 'echo | tyco publisher.tyco "$@"' - "$relayed" 1 250000

# A session must not choke the link by repeating what is only on its way.
broker session
relay session-relay 200000
program measurer.tyco 'new c c?*{ size(t) => text.Length[t] } | new r Export["size", c, r] | Ready[r]'
program asker.tyco 'branch Import["size"] into { error(why) = Fail[why],
    ok(c) = let n = c!size[text.Repeat["x", 1000000]] in io!puti[n] }'
serve measurer tyco measurer.tyco "$url"
start asker tyco asker.tyco "$relayed"

# A publisher that outruns its link is held back, though it sends more than may wait.
broker fast
relay fast-relay 40000000
start fast-publisher sh -c 'echo | tyco publisher.tyco "$@"' - "$relayed" 160 500000

for name in down-publisher down-subscriber up-publisher up-subscriber asker fast-publisher; do
    finish 0 $name
    expect_lines $name.err
done
expect_lines down-subscriber.out ready 250000
expect_lines up-subscriber.out ready 250000
expect_lines asker.out 1000000
for name in down up session; do
    ! has_count $name-relay.out login 2 || give_up "the $name link has been dropped"
done
