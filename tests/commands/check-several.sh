#!/bin/sh
# tyco --check checks each argument that has a source suffix, in its own language.
. "$top_srcdir/tests/lib.sh"

echo 'def A() => 1' >good.tyco
echo 'run printi!1' >good.pi
echo '(print 1)' >good.abcl
echo 'io!puti[x]' >bad.tyco
echo 'run printi!x' >bad.PI
echo '(print x)' >bad.abcl

run 0 tyco --check good.tyco an-argument good.pi --flag good.abcl notes.txt
expect_lines stdout
expect_lines stderr

run 1 tyco --check bad.tyco good.tyco bad.PI bad.abcl good.pi
sed -n 's/:.*: error: .*//p' stderr >rejected
expect_lines rejected bad.tyco bad.PI bad.abcl

run 2 tyco --check good.tyco missing.tyco bad.tyco
expect_text stderr 'cannot read missing.tyco'
expect_text stderr 'bad.tyco:1:9: error:'

# In a run they are the program's own.
run 0 tyco good.abcl bad.tyco
expect_lines stdout 1
