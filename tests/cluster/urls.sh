#!/bin/sh
# Only known schemes are accepted, none gives a password away, and any password can be spelt.
. "$top_srcdir/tests/cluster/data/lib.sh"

# answers TEXT URL...
answers() {
    text=$1
    shift
    for each; do
        run 0 tyco join.tyco "$each"
        expect_lines stdout "$text"
    done
}

broker broker --user ann --pass 'a@b:c/50%'
relay relay 1000000
at=${relayed#nats://}
credentials='ann:a@b:c/50%'
for scheme in tls TLS Tls; do
    answers 'the broker does not offer TLS' "$scheme://$credentials@$at" \
        "nats://$credentials@$at,$scheme://$credentials@$at"
done
for scheme in wss ws https nats+tls tsl ''; do
    answers "the URL's scheme is neither nats:// nor tls://" "$scheme://$credentials@$at" \
        "nats://$credentials@$at $scheme://$at"
done
answers 'the URL is malformed' "tls:/$credentials@$at" "tls//$credentials@$at" '' ' , ' \
    "nats://ann:red,green@$at" "nats://127.0.0.1:$((${at#*:} + 65536))" "nats://${at}x" 'nats://[::1'
! grep login relay.out || fail "a password has been sent"

answers joined "NATS://$credentials@$at" "$credentials@$at/" " nats://%61nn:a%40b%3ac%2F50%25@$at, "
stop_all

broker broker --user 'a:b' --pass "$(printf ', "\\"\t\r\né","x":"%%41')"
answers joined "nats://a%3Ab:%2C%20\"\\%22%09%0D%0A%C3%A9%22%2C\"x\":\"%2541@127.0.0.1:$port"
answers 'the broker has refused the credentials' "nats://a%3Ab:%00%22}%0D%0A@127.0.0.1:$port"
stop_all

broker broker --auth 'to:k"en'
answers joined "nats://to%3Ak%22en@127.0.0.1:$port"
