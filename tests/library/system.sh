#!/bin/sh
# Arguments, the environment, and the ways to stop.
. "$top_srcdir/tests/lib.sh"

cat >p.tyco <<'END'
import "string"
import "system"
let name = Name[] in let all = Arguments[] in let line = Join[all, "|"] in io!puts[name ^ ":" ^ line];
branch Variable["WORD"] into {
  none() = Fail["100% unset"],
  some(word) = branch Argument[2] into { some(s) = io!puts[word ^ s]; Exit[7] | io!puts["late"], none() = Exit[256] } }
END
run 7 env WORD=x tyco p.tyco --help 'b c'
expect_lines stdout 'p.tyco:--help|b c' 'xb c'
run 1 env WORD= tyco p.tyco
expect_text stderr 'an exit status is from 0 to 255, not 256'
tyco-compile p.tyco
unset WORD
run 1 tyco-machine p.tyb -x
expect_lines stdout 'p.tyb:-x'
expect_lines stderr 'p.tyco:5:12: run-time error: 100% unset'

cat >answers.tyco <<'END'
import "system"
def Half(n) => if n < 0 then Panic["negative"] else if n % 2 = 1 then Quit[n] else n / 2
in io!puti[Half[8]]; io!puti[Half[io!geti[]]]
END
echo 7 >odd
run 7 tyco answers.tyco <odd
expect_lines stdout 4
echo -2 >negative
run 1 tyco answers.tyco <negative
expect_lines stderr 'answers.tyco:2:30: run-time error: negative' \
    'answers.tyco:3:30: note: called from here'

sed 's/Panic/Fail/; s/Quit/Exit/' answers.tyco >mistaken.tyco
run 1 tyco mistaken.tyco
expect_text stderr "where an answer is awaited, call 'Panic' instead"
expect_text stderr "where an answer is awaited, call 'Quit' instead"
