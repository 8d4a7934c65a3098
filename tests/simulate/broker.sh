#!/bin/sh
# The real cluster code runs on the simulated broker, and a seed repeats every packet of it.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
data=$top_srcdir/tests/simulate/data

run 0 tyco --simulate=$((50 / divisor)) "$data/broker.tyco"
run 0 tyco --simulate=$((500 / divisor)) "$data/mayhem.tyco"

for seed in 1 2 3; do
    tyco --simulate=1 --seed=$seed --trace "$data/broker.tyco" >one 2>&1
    MALLOC_PERTURB_=85 tyco --simulate=1 --seed=$seed --trace "$data/broker.tyco" >other 2>&1
    cmp one other
done
for event in 'subscribes to echo.*' 'a.b.c: "2"' 'nobody subscribes' 'a packet of' 'loses the broker' \
    'subscriptions miss plain messages until it is back'; do
    expect_text one "$event"
done

# With no other program to keep in touch with, there are no ticks, so a wait for nothing is seen.
cat >idle.tyco <<'END'
import "cluster"
def Next(channel, reply) = channel ? (_, text, _) = reply![text]
in new quiet let ok() = JoinCluster["nats://x"] in let ok() = Subscribe["quiet", quiet] in io!puts[Next[quiet]]
END
run 3 tyco --simulate=1 idle.tyco
cat stdout stderr >report
expect_text report 'nothing more can happen'
