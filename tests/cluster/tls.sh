#!/bin/sh
# TLS: certificates that are trusted and that are not, of the broker and of the program.
. "$top_srcdir/tests/cluster/data/lib.sh"

command -v openssl >/dev/null || skip "needs openssl"

# certificate NAME NAMES: it is its own authority.
certificate() {
    run 0 openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 \
        -subj "/CN=$1" -addext "subjectAltName=$2" -keyout "$1.key" -out "$1.pem"
}

# refused TEXT URL [VARIABLE=VALUE]...
refused() {
    text=$1 at=$2
    shift 2
    run 0 env "$@" tyco join.tyco "$at"
    expect_text stdout "$text"
}

certificate own IP:127.0.0.1,DNS:localhost
certificate other DNS:other.invalid

broker broker --tls --tlscert own.pem --tlskey own.key
url=tls://localhost:$port
serve counter env NATS_CA=own.pem tyco counter.tyco "$url"
run 0 env NATS_CA=own.pem tyco caller.tyco "$url"
expect_lines stdout 1
run 0 env NATS_CA=own.pem tyco caller.tyco "tls://127.0.0.1:$port"
expect_lines stdout 1
refused 'TLS has failed' "$url"
refused 'TLS has failed' "$url" NATS_CA=other.pem
refused 'TLS' "nats://127.0.0.1:$port"
refused 'NATS_CA names' "$url" NATS_CA=absent.pem
stop_all

# A trusted certificate, but of another host.
broker broker --tls --tlscert other.pem --tlskey other.key
refused 'TLS has failed' "tls://localhost:$port" NATS_CA=other.pem
refused 'TLS has failed' "tls://127.0.0.1:$port" NATS_CA=other.pem
stop_all

broker broker --tlsverify --tlscert own.pem --tlskey own.key --tlscacert other.pem
url=tls://localhost:$port
run 0 env NATS_CA=own.pem NATS_CERT=other.pem NATS_KEY=other.key tyco join.tyco "$url"
expect_lines stdout joined
refused 'TLS has failed' "$url" NATS_CA=own.pem
refused 'NATS_KEY name' "$url" NATS_CA=own.pem NATS_CERT=other.pem NATS_KEY=own.key
stop_all

# One that has had TLS only because its broker demanded it does not give it up.
broker broker --tls --tlscert own.pem --tlskey own.key
serve counter env NATS_CA=own.pem tyco counter.tyco "nats://localhost:$port"
stop broker
broker broker -p "$port"
await counter.err 'warning: the broker does not offer TLS'
stop_all

# A broker that is known only by its address must have the certificate of the one that told of it.
certificate named DNS:localhost
member() {
    broker "$@" --tls --tlscert named.pem --tlskey named.key --user ann --pass 'a,b' \
        --cluster_name test --cluster nats://127.0.0.1:-1
}
member a
first=$port
member b --routes "nats://127.0.0.1:$(sed -n 's/.*route connections on 127.0.0.1://p' a.err)"
export NATS_CA=named.pem
serve counter tyco counter.tyco "tls://ann:a%2Cb@localhost:$first"
eventually can_call "tls://ann:a%2Cb@localhost:$port"
stop a
eventually can_call "tls://ann:a%2Cb@localhost:$port"
unset NATS_CA
stop_all

# A program that asks for TLS never goes on without it.
broker broker
refused 'does not offer TLS' "tls://127.0.0.1:$port"
