#!/bin/sh
# Credentials are checked by the broker, and never printed.
. "$top_srcdir/tests/cluster/data/lib.sh"

broker broker --user ann --pass right-secret
at=127.0.0.1:$port
serve counter tyco counter.tyco "nats://ann:right-secret@$at"
run 0 tyco caller.tyco "nats://ann:right-secret@$at"
expect_lines stdout 1

for credentials in ann:wrong-secret@ secret-token@ ''; do
    run 0 tyco join.tyco "nats://$credentials$at"
    expect_lines stdout 'the broker has refused the credentials'
    expect_lines stderr
done

echo 'a secret that is no key' >bad.creds
for file in bad.creds absent.creds; do
    run 0 env NATS_CREDS=$file tyco join.tyco "$url"
    expect_text stdout NATS_CREDS
    ! grep secret stdout stderr || fail "the credentials are printed"
done

# A program may try again.
cat >again.tyco <<'END'
import "cluster" import "common"
branch JoinCluster[Word[2]] into { ok() = inaction, error(_) = Join[]; io!puts["joined"] }
END
run 0 tyco again.tyco "nats://ann:right-secret@$at" "nats://ann:wrong-secret@$at"
expect_lines stdout joined

# The password changes under a program that has joined, which tries until it changes back.
stop broker
broker broker -p "$port" --user ann --pass new-secret
eventually has_count broker.err 'authentication error' 5
stop broker
broker broker -p "$port" --user ann --pass right-secret
eventually can_call "nats://ann:right-secret@$at"
expect_lines counter.err 'warning: the broker has refused the credentials'
! grep secret counter.out counter.err || fail "the credentials are printed"
