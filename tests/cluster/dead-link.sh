#!/bin/sh
# A link that carries nothing is given up, and the plain messages that it may have lost are told of.
. "$top_srcdir/tests/cluster/data/lib.sh"

# Each waits for a line, and then publishes so many texts of 1000 bytes.
publisher() {
    mkfifo "$1.in"
    serve "$1" tyco publisher.tyco "$2" "$3" 1000
}

broker frozen
frozen=$url
publisher leaver "$frozen" 1
publisher flood "$frozen" 1000000
broker broker
relay relay 1000000
serve subscriber tyco subscriber.tyco "$relayed"
publisher few "$relayed" 2

tell relay mute
signal STOP frozen
for name in few leaver flood; do
    echo >"$name.in"
done

# What waits for a broker is bounded.
finish 1 flood
expect_text flood.err 'too much waits'

for name in few leaver; do
    finish 0 $name
    expect_text $name.err 'plain messages'
done

await subscriber.err 'subscriptions miss plain messages until it is back'
is_back() {
    echo | tyco publisher.tyco "$url" 1 1000 >/dev/null
    has_ended subscriber
}
eventually is_back
finish 0 subscriber
