#!/bin/sh
# A file takes effect once, where it is first imported, and errors point into it.
. "$top_srcdir/tests/lib.sh"

echo 'run print!"base" new shared:^Int' >base.pi
echo 'import "base" run shared!1' >left.pi
echo 'import "left" import "base.pi" run shared?n = printi!n' >p.pi
run 0 tyco p.pi
expect_lines stdout base 1
run 0 tyco --types p.pi
expect_lines stdout

echo 'run shared!true' >>left.pi
run 1 tyco p.pi
expect_text stderr 'left.pi:2:12: error: '
echo 'import "p"' >base.pi
run 1 tyco p.pi
expect_text stderr 'cycle'

echo 'val a = 1 now (set types) val b = a now (clear types) val c = b run printi!c' >now.pi
run 0 tyco-compile now.pi
expect_lines stdout 'b : Int'
run 0 tyco -x pict - <now.pi
expect_lines stdout 'b : Int' 1

for part in head tail; do
    echo "import \"list\" val _ = ($part (nil))" >empty.pi
    run 1 tyco empty.pi
    expect_text stderr "run-time error: an empty list has no $part"
done

cp now.pi NOW.PI
run 0 tyco NOW.PI
expect_lines stdout 'b : Int' 1
