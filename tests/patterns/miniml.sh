#!/bin/sh
# The example's four stages, on programs that each of them refuses, and on some that all accept.
. "$top_srcdir/tests/lib.sh"

folder=$top_srcdir/examples/miniml
cp "$folder/lexer.tyco" "$folder/parser.tyco" "$folder/infer.tyco" "$folder/eval.tyco" .
sed '/^in$/,$d' "$folder/miniml.tyco" >p.tyco
cat >>p.tyco <<'END'
def Loop() => branch Run[io!gets[]] into { ok(text) = io!puts[text], error(why) = io!puts[why] }; Loop[]
in Loop[];
END
cat >cases <<'END'
1 + 2 * 3 :: 10 - 2 - 3 :: []	7 :: 5 :: []
let twice f x = f (f x) in twice (fun s -> s ^ "!") "if"	"if!!"
if 7 % 2 == 1 then true else false # odd	true
fun x -> x	<fun>
1 ? 2	1:3: stray character ?
"open	1:1: unterminated string
let x = 1 x	1:12: expected 'in', found ''
(1))	1:4: expected the end, found ')'
1 + true	cannot unify bool with int
fun f -> f f	infinite type
y	unbound y
let rec x = 1 in x	let rec needs a function
1 / 0	division by zero
END
cut -f1 cases >input
run 0 tyco p.tyco <input
cut -f2 cases | diff -u - stdout
