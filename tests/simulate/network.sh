#!/bin/sh
# The simulated TCP keeps its promises in every run, and does all that it may in some.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
data=$top_srcdir/tests/simulate/data

run 0 tyco --simulate=$((1000 / divisor)) "$data/network.tyco"

export TYCO_GC_STRESS= # it would close the listener that backlog.tyco never uses

# outcomes COUNT PROGRAM: prints each output that the first seeds give, once.
outcomes() {
    for seed in $(seq "$1"); do
        tyco --simulate=1 --seed="$seed" "$data/$2"
    done | LC_ALL=C sort -u
}

outcomes 60 cuts.tyco >seen
expect_lines seen a/b/c/ a/bc/ ab/c/ abc/

# A listener's queue holds one more than its limit, and one more may have been answered meanwhile.
outcomes 12 backlog.tyco >seen
grep -qx -e 129 -e 130 seen || fail "no run had a short queue"
if grep -vx -e 129 -e 130 -e 4097 -e 4098 seen; then
    fail "a queue has the wrong length"
fi

run 0 tyco --simulate=1 --trace "$data/network.tyco"
cat stdout stderr >trace
for event in 'listens at port 7' 'connects to port 7' 'port 7: "x"' 'port 8: refused' 'port 7: reset' 'port 7: end'; do
    expect_text trace "$event"
done
