#!/bin/sh
# A test passes when it replies, however it does, and the report is the same on any number of cores.
. "$top_srcdir/tests/lib.sh"

cat >a.tyco <<'END'
import "check" import "console" import "system"
def TestGood() => io!puts["unseen"]; Expect[1 + 2, 3]
def TestBad() => io!puts["ok   seen"]; Expect[[1 + 2], [4]]
def TestSilent(reply) = inaction
def TestExit(reply) = Exit[0]
def TestAnnotated(reply: {val: ()}) = reply![]
def TestResult(): int => 3
private def TestLabel() => !ok[3]
def TestPolymorphic() => []
def Loop() = Loop[]
def TestServers(reply) = Loop[] | reply![]
def TestInput() => branch ReadLine[] into { line(text) = Panic[text], _ = 0 }
def TestTwo(a, b) => a + b
def TestNumber(n) = io!puti[n]
END
for options in --cores=1 --cores=4 -O0; do
    echo 'not for the tests' | run 1 tyco --test --timeout=0 $options a.tyco
    expect_lines stdout \
        'ok   a.tyco:2:5: TestGood' \
        'FAIL a.tyco:3:5: TestBad' \
        '    ok   seen' \
        '    a.tyco:3:40: run-time error: expected [4], but got [3]' \
        'FAIL a.tyco:4:5: TestSilent' \
        '    nothing more can happen, and the test has not replied; --stuck tells more' \
        'FAIL a.tyco:5:5: TestExit' \
        '    a.tyco:5:23: run-time error: the test exits with status 0 instead of replying' \
        'ok   a.tyco:6:5: TestAnnotated' \
        'ok   a.tyco:7:5: TestResult' \
        'ok   a.tyco:8:13: TestLabel' \
        'ok   a.tyco:9:5: TestPolymorphic' \
        'ok   a.tyco:11:5: TestServers' \
        'ok   a.tyco:12:5: TestInput' \
        '7 passed, 3 failed'
    expect_text stderr "a.tyco:13:5: warning: 'TestTwo' is not run"
    expect_text stderr "a.tyco:14:5: warning: 'TestNumber' is not run"
done

run 0 tyco --test a.tyco --only=Goo
expect_lines stdout 'ok   a.tyco:2:5: TestGood' '1 passed, 0 failed'
run 0 tyco --test=TestGood a.tyco
expect_text stdout '    unseen'
run 1 tyco --test=TestGoo a.tyco
expect_text stderr 'no test has such a name'

for wrong in '--tap a.tyco' '--test --native' '--test --check' '--test --timeout=soon' \
    '--test --timeout=-1' '--test missing' '--test --replay=a'; do
    # shellcheck disable=SC2086 # several words
    run 2 tyco $wrong
    expect_lines stdout
done
