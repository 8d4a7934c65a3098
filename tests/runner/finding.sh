#!/bin/sh
# What a folder stands for, and files that are broken, are programs, or have odd names.
. "$top_srcdir/tests/lib.sh"

mkdir -p t/deep t/.hidden none
echo 'def TestShared() => 1' >t/deep/shared.tyco
echo 'import "deep/shared" def TestUser() => TestShared[]' >t/user.tyco
echo 'def TestHidden() => 1' >t/.hidden/a.tyco
echo 'def TestInProgram() => 1 in io!puti[1]' >t/program.tyco
echo 'def Untested() => 1 + true' >t/untested.tyco
echo '-- nothing yet' >t/empty.tyco
ln -s .. t/deep/loop
ln -s user.tyco t/zlink.tyco
(cd t && tyco --test >../found 2>../warned)
expect_lines found 'ok   deep/shared.tyco:1:5: TestShared' 'ok   user.tyco:1:26: TestUser' \
    '2 passed, 0 failed'
expect_text warned "'TestInProgram' is not run, because the file has a main process"

echo 'def TestA() => (' >t/broken.tyco
echo 'def TestA() => 1 def TestB() => 1 + true' >t/mistyped.tyco
run 1 tyco --test t t/user.tyco
expect_text stdout '    t/broken.tyco:1:'
expect_text stdout '    t/mistyped.tyco:1:37: error: '
expect_text stdout '2 passed, 2 failed'

run 1 tyco --test t/program.tyco
expect_text stdout 't/program.tyco is a program'
run 1 tyco --test t/untested.tyco
expect_text stdout 't/untested.tyco:1:23: error: '
run 1 tyco --test none
expect_lines stdout '0 passed, 0 failed'
expect_text stderr 'no test was found'

echo 'def TestA() => 1 / 0' >"none/it's # TODO.tyco"
run 1 tyco --test --tap none t/user.tyco
expect_lines stdout 'TAP version 13' '1..2' "not ok 1 - none/it's \\# TODO.tyco:1:5: TestA" \
    "# none/it's # TODO.tyco:1:18: run-time error: division by zero" \
    'ok 2 - t/user.tyco:1:26: TestUser' '# 1 passed, 1 failed'
