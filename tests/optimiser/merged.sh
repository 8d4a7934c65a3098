#!/bin/sh
# A conditional's value is computed where it is wanted, unless the other arm still needs the source.
. "$top_srcdir/tests/lib.sh"

cat >merged.tyco <<'END'
let n = io!geti[] in let t = n - 1 in io!puti[(if t < 2 then t else t * t) + n]
END
run 0 tyco-compile -S merged.tyco
! grep -q move stdout || fail "a move is left"
echo 5 | tyco merged.tyco >printed
expect_lines printed 21

cat >apart.tyco <<'END'
let n = io!geti[] in let t = n - 1 in io!puti[(if t < 2 then t else t * t) + t]
END
echo 5 | tyco apart.tyco >printed
expect_lines printed 20
