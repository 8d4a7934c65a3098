#!/bin/sh
# The syntax tree loses nothing: spelt out again, it gives the file's tokens and comments in order.
. "$top_srcdir/tests/lib.sh"

cat >awkward.tyco <<'END'
#!/usr/bin/env tyco
import -- between
  "li\x73t" as l import "math"
def F(_, n) => ((- -- inside a constant
  0x1_F)) + - (1) + 'a' + -n
and G() = ((io!puts["\(1)\(("\("")")) -- text \u{E9}\( -- in a string
  2.50e0 )"];))
in new a, b a?*(x) => #val[#[], [], {}, fun() = inaction] | (b?{ val() = if true then inaction })
| b!val[l.Length[[1]]]; spawn G[] at (a) -- last, with no end of line
END
printf %s "$(cat awkward.tyco)" >unended.tyco
printf 'def A() = inaction in\r\nprivate def B() = A[] -- one\r\n--\r\ndef C() = B[] in' >library.tyco
run 0 tyco-unparse awkward.tyco unended.tyco library.tyco
expect_lines stdout awkward.tyco unended.tyco library.tyco

find "$top_srcdir/tests" "$top_srcdir/examples" "$top_srcdir/lib" "$top_srcdir/bench" \
    -name '*.tyco' -exec tyco-unparse {} + >whole
expect_many 300 whole
