#!/bin/sh
# The simulated world does only what a real system may do: where that has no choice, the same program
# gets the same answers and error texts in both.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
data=$top_srcdir/tests/simulate/data

[ "$(uname)" = Linux ] || skip "the world gives Linux's errors"
tyco-compile -o files.tyb "$data/files.tyco"
tyco-compile -o sockets.tyb "$data/sockets.tyco"

# compare SEED PROGRAM [ARGUMENT]...: the simulated run prints what the file `real` holds.
compare() {
    world=$1
    shift
    run 0 tyco-machine --simulate=1 --seed="$world" "$@"
    diff -a -u real stdout >&2 || fail "seed $world of $* differs from the real run"
}

for seed in $(seq $((40 / divisor))); do
    mkdir "folder$seed"
    (cd "folder$seed" && tyco-machine ../files.tyb "$seed" 300) >real
    expect_many 300 real
    compare "$seed" files.tyb "$seed" 300
    cat real >>all
done
at_least 8 "$(sed -n 's/.*: error: //p' all | sort -u | wc -l)" "kinds of error"
at_least $((2000 / divisor)) "$(grep -ac ': ok' all)" "requests that succeeded"
expect_absent a

tyco-machine sockets.tyb >real
expect_many 40 real
for seed in $(seq $((40 / divisor))); do compare "$seed" sockets.tyb; done
