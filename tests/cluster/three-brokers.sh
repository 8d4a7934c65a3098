#!/bin/sh
# A stream goes on when a cluster of three brokers loses the one at either end of it.
. "$top_srcdir/tests/cluster/data/lib.sh"

# member NAME [OPTION]...
member() {
    broker "$@" --cluster_name test --cluster nats://127.0.0.1:-1
}

for lost in a b; do
    member a
    a=$url routes=nats://127.0.0.1:$(sed -n 's/.*route connections on 127.0.0.1://p' a.err)
    member b --routes "$routes"
    b=$url
    member c --routes "$routes"
    c=$url
    serve counter tyco counter.tyco "$a"
    eventually can_call "$b"
    eventually can_call "$c"

    # Each program has been given one broker, and learns of the others from it.
    start_stream "$b"
    stop $lost
    flows
    end_stream

    # A list may hold one that is gone.
    eventually can_call "$a,$b,$c"
    expect_lines called 1
    stop_all
done
