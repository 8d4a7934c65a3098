#!/bin/sh
# NATS_CREDS, with a broker that has accounts. The subjects in tyco-wire(7) are all that a user needs.
. "$top_srcdir/tests/cluster/data/lib.sh"

command -v openssl >/dev/null || skip "needs openssl"
run 0 python3 "$data/accounts.py"
broker broker -c accounts.conf

serve counter env NATS_CREDS=member.creds tyco counter.tyco "$url"
run 0 env NATS_CREDS=member.creds tyco caller.tyco "$url"
expect_lines stdout 1
expect_lines stderr

# nats.c leaves the signature out of one login in 256, which is then refused.
relay link 1000000
tell link refuse
run 0 env NATS_CREDS=member.creds tyco join.tyco "$relayed"
expect_lines stdout joined
has_count link.out login 2 || fail "the refused login was not repeated"

for user in expired stranger; do
    run 0 env NATS_CREDS=$user.creds tyco join.tyco "$url"
    expect_lines stdout 'the broker has refused the credentials'
    expect_lines stderr
done

for user in no-host no-answers; do
    run 0 env NATS_CREDS=$user.creds tyco join.tyco "$url"
    expect_lines stdout 'the broker does not permit the subjects that tyco-wire(7) lists'
    expect_lines stderr
done

start forbidden env NATS_CREDS=no-names.creds tyco counter.tyco "$url"
await forbidden.err 'warning: the broker does not permit the use of a subject'
