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
expect_text stderr "no test has the name 'TestGoo'; did you mean 'TestGood'?"
run 1 tyco --test --only=good a.tyco
expect_text stderr "no test has a name that contains 'good'; did you mean 'TestGood'?"

cat >idle.tyco <<'END'
def TestBool() => 1 = 2
def TestError() => if 1 = 2 then !ok[] else !error["no"]
def TestNumber() => 1
def Helper() => true
END
run 0 tyco --test idle.tyco
expect_text stderr "idle.tyco:1:5: warning: 'TestBool' passes even if it replies 'false'"
expect_text stderr "idle.tyco:2:5: warning: 'TestError' passes even if it replies 'error'"
[ "$(grep -c warning: stderr)" -eq 2 ] || fail "$(cat stderr)"

echo 'def Spin(n) => Spin[n] def TestA() => Spin[1]' >spin.tyco
run 1 tyco --test --explore spin.tyco
run 1 tyco "$(grep -o -e '--replay=[^ ]*' stdout)" --test=TestA spin.tyco
expect_text stdout 'the run loops for ever from here'

mkdir folder
echo 'def Bad( => 1' >folder/bad.tyco
echo 'import "bad" def TestA() => 1' | tee folder/a.tyco >folder/c.tyco
run 1 tyco --test folder
[ "$(grep -c error: stdout)" -eq 1 ] || fail "$(cat stdout)"
expect_text stdout '0 passed, 1 failed'

for wrong in '--tap a.tyco' '--test --native' '--test --check' '--test --timeout=soon' \
    '--test --timeout=-1' '--test missing' '--test --replay=a'; do
    # shellcheck disable=SC2086 # several words
    run 2 tyco $wrong
    expect_lines stdout
done
