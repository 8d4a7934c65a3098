#!/bin/sh
# The servers in examples/ pass a few seeds of their simulated tests, and each test fails when a
# fault is put into its server.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"
export TYCO_GC_STRESS= # it makes a search over many seeds take minutes
cp -R "$top_srcdir/examples" .
chmod -R u+w examples
tests=examples/simulated

run 0 tyco-compile --check $tests/common.tyco
for test in $tests/kv-test.tyco $tests/chat-test.tyco $tests/http-test.tyco $tests/supervisor-test.tyco \
    $tests/bank-test.tyco; do
    run 0 tyco --simulate=$((50 / divisor)) "$test"
done

# The supervisor tells the same story in any order of events.
sed -n 's/^-- out: //p' examples/supervisor.tyco >story
expect_many 7 story
tyco-compile -O0 -o supervisor.tyb examples/supervisor.tyco
for seed in $(seq $((30 / divisor))); do
    run 0 tyco-machine --simulate=1 --seed="$seed" supervisor.tyb
    diff -u story stdout
done

# catches TEST SERVER EDIT TEXT: once sed has made the edit, the test fails with that text.
catches() {
    sed "$3" "$top_srcdir/examples/$2" >"examples/$2"
    ! cmp -s "$top_srcdir/examples/$2" "examples/$2" || fail "$3 no longer changes $2"
    run 3 tyco --simulate=500 "$tests/$1-test.tyco"
    cat stdout stderr >report
    expect_text report "$4"
}

catches kv kv.tyco 's/let answer = Execute\[store, words\] in/Execute[store, words, reply] |/; s/reply!\[answer\] | Database/Database/' \
    "no order explains"
catches chat chat.tyco 's/link, partial ^ text\]/link, text]/' "a line is garbled"
catches http http.tyco 's/spawn Route\[request\] at site/Route[request]/' "division by zero"
catches supervisor supervisor.tyco 's/spawn Divider\[jobs\] at place/spawn Divider[jobs]/' "division by zero"
catches bank cluster/bank.tyco 's/accounts!put\[owner, account\];//' "Ada has the wrong balance"
