#!/bin/sh
# Where imports are found, what they cost, and where their errors point.
. "$top_srcdir/tests/lib.sh"

mkdir app extra
echo 'def Where() = io!puts["extra"]' >extra/place.tyco
echo 'import "place" def Left() = Where[]' >app/left.tyco
echo 'import "../app/left.tyco" import "place" def Right() = Left[] in def Unused() = io!puts["unused"] in' >app/right.tyco
echo 'import "left" import "right" import "place" import "map" Right[]' >app/main.tyco
run 0 tyco -I extra app/main.tyco
expect_lines stdout extra
echo 'def Where() = io!puts["beside"]' >app/place.tyco
run 0 tyco -I extra app/main.tyco
expect_lines stdout beside

run 0 tyco-compile -O0 -S app/main.tyco
[ "$(grep -c '^procedure' stdout)" -eq 4 ] || fail "each used definition, once: $(cat stdout)"

echo 'private def Inner() = inaction def Where() = Inner[]' >secret.tyco
echo 'import "secret" Inner[]' >nosy.tyco
run 1 tyco nosy.tyco
expect_text stderr "secret.tyco:1:13: note: this 'Inner' is private"

# A file of the user's may have the name of the library's that it imports.
echo 'import "math" let n = Abs[-2] in io!puti[n]' >math.tyco
run 0 tyco math.tyco
expect_lines stdout 2

printf '\n def Where() = io!puti["x"]' >app/place.tyco
run 1 tyco app/main.tyco
expect_text stderr 'app/place.tyco:2:24: error:'
printf '\n def Where() = io!puti[1 / 0]' >app/place.tyco
run 1 tyco app/main.tyco
expect_lines stderr 'app/place.tyco:2:26: run-time error: division by zero'
echo 'def Where() = inaction in Where[]' >app/place.tyco
run 1 tyco app/main.tyco
expect_text stderr 'app/place.tyco:1:27: error: an imported file is a library'
echo 'import "right"' >app/place.tyco
run 1 tyco app/main.tyco
expect_text stderr "error: imports go round in a cycle: 'app/left.tyco' imports itself"
expect_text stderr 'app/place.tyco:1:8: note: the cycle passes through this import'
