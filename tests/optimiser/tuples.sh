#!/bin/sh
# A tuple that is only taken apart is never built, and a switch on a constant is decided.
. "$top_srcdir/tests/lib.sh"

cat >p.abcl <<'END'
(deftype shape (union [:dot] [:box int int]))
(match (the shape [:box 6 7]) (=> [:dot] (print 0)) (=> [:box w h] (print (* w h))))
END
run 0 tyco-compile -S -O0 p.abcl
for instruction in tuple select switch; do
    expect_text stdout " $instruction "
done
run 0 tyco-compile -S p.abcl
! grep -E '^ +[0-9]+  (tuple|select|switch) ' stdout || fail "they are still there"
run 0 tyco p.abcl
expect_lines stdout 42
