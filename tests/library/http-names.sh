#!/bin/sh
# Programs that had their own http, or their own ParseExact, before the library did.
. "$top_srcdir/tests/lib.sh"

mkdir own folder
echo 'def Get() => 1 def ParseExact() => 2' >own/http.tyco
echo 'import "json" import "http" io!puti[Get[] + ParseExact[]]' | tee main.tyco >own/main.tyco
run 0 tyco own/main.tyco
expect_lines stdout 3
run 0 tyco -I own main.tyco
expect_lines stdout 3

# A program called http.tyco gets the library's, even if -I names its own folder. The library's inner
# files are not taken from there either.
echo 'import "http" io!puts[PercentEncode[" "]]' >folder/http.tyco
for name in string syntax pipeline; do echo 'not TyCO' >"folder/$name.tyco"; done
run 0 tyco -I folder folder/http.tyco
expect_lines stdout %20
