#!/bin/sh
# Every attempt has a deadline, no site waits for one, and no failure is the last.
. "$top_srcdir/tests/cluster/data/lib.sh"

broker broker
relay first 1000000
tell first stall
start joiner tyco join.tyco "tls://${relayed#nats://}"

relay relay 1000000
serve counter tyco counter.tyco "$relayed"
program echo.tyco 'def Echo() = branch ReadLine[] into { end() = Exit[0], line(line) =
    branch Publish["said", line] into { error(why) = Fail[why], ok() = io!puts[line] | Echo[] } }
    in io!puts["ready"] | Echo[]'
mkfifo echo.in
serve echo tyco echo.tyco "$relayed"

# Both lose their connections, and hang in the handshakes of their next ones.
tell relay stall
tell relay error
eventually has_count relay.out stalled 2
echo meanwhile >echo.in
await echo.out meanwhile
eventually has_count relay.out abandoned 2
tell relay mend
eventually can_call "$url"
expect_lines counter.err

finish 0 joiner
expect_lines joiner.out 'the broker has not answered in time'
