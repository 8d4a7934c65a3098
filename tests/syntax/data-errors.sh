#!/bin/sh
# Mistakes in records, patterns, answers and types. Each line is a program, and the next line has
# the column and the text of its first error.
. "$top_srcdir/tests/lib.sh"

while read -r program && read -r error; do
    printf '%s\n' "$program" >a.tyco
    run 1 tyco-compile --check a.tyco
    grep -m 1 '^a.tyco:.*: error: ' stderr >first
    expect_lines first "a.tyco:1:${error%%:*}: error:${error#*:}"
done <<'END'
io!putb[!x]
9: write 'not' instead of '!'
io!putb[!true]
9: write 'not' instead of '!'
io!putb[!(a and b)]
9: write 'not' instead of '!'
def F(x) => if !Done[x] then 1 else 2 in inaction
16: a value is needed here, and nothing awaits an answer; write '#Done[...]' for a variant, or 'not Done[...]' to negate a call
def F(x) => x and !Done[x] in inaction
19: a value is needed here, and nothing awaits an answer; write '#Done[...]' for a variant, or 'not Done[...]' to negate a call
def F(x) => 1 + ![1, 2] in inaction
17: one value is needed here, and nothing awaits an answer; a tuple is written '#[...]'
def F(x) => !none in inaction
19: an answer has its values in square brackets, as in '!ok[1]' or '!none[]'
def F(x) => !ok(1) in inaction
16: an answer has its values in square brackets, as in '!ok[1]' or '!none[]'
def F(x) = !ok[1] in inaction
12: nothing awaits an answer here; start the body with '=>' instead of '=', or send to a channel, as in 'reply!ok[...]'
io.puts["a"]
3: write '!' instead of '.' to send a message; a function in a field is called as 'p.f![...]'
io.puts("a")
3: write '!' instead of '.' to send a message; a function in a field is called as 'p.f![...]'
io!puti[string.Length["a"]]
9: no import has the name 'string'; start the file with 'import "string"'
io!puti[string.Length("a")]
22: arguments go in square brackets; write '[...]' instead of '(...)'
let p = #{x: 1} in p.x = 2
24: a field can't be assigned to; make a copy, as in '#{..p, x: 1}'
let p = #{x: 1} in p.x
23: expected '!' or '.', found the end of the file
let p = #{x: 1} in p.x?(a) = inaction
23: only a variable can stand before '?'; name this channel first, with 'let'
io!puti["a".length]
12: only a record has fields, and this is a constant
io!puti[p.]
11: expected a name, found ']'
let p = {x: 1} in inaction
11: a record starts with '#{', as in '#{x: 1}'
let p = #{x = 1} in inaction
13: write ':' instead of '=' after a field
let p = #{} in inaction
11: a record has at least one field; '#[]' is the value with nothing in it
let p = #{..q} in inaction
14: a copy of a record replaces some field, as in '#{..p, x: 1}'
let p = #{x: 1, ..q} in inaction
17: the record to copy comes first, as in '#{..p, x: 1}'
let p = #{x: 1, x: 2} in inaction
17: the field 'x' appears twice in this record
let p = #{x: 1 y: 2} in inaction
16: missing ',' before 'y'
let p = #{x: 1,} in inaction
15: nothing follows this ','; remove it
let p = #{if} in inaction
11: 'if' is a reserved word, so it can't be a name
let #{x, ..} = p in inaction
10: a pattern may leave fields out, so it needs no '..'
let #{x, y: x} = p in inaction
13: the name 'x' appears twice in this pattern
let #{x: a, x: b} = p in inaction
13: the field 'x' appears twice in this record
let {x} = p in inaction
5: the pattern for a record starts with '#{', as in '#{x, y}'
let [x, ..] = p in inaction
9: a pattern follows '..'; write '.._' to ignore the rest
let [..x, y] = p in inaction
9: what follows '..' is the rest of the list, so it comes last
let [x | y] = p in inaction
8: write '[x, ..rest]' for a list that starts with x
let x :: y = p in inaction
7: write '[x, ..rest]' for a list that starts with x, and ':' before a type
let [x, ...y] = p in inaction
9: write '..' instead of '...'
let l = [..a, 1] in inaction
13: what follows '..' is the rest of the list, so it comes last
let l = [1..5] in inaction
10: '..' makes no range; import "list" and write 'Range[from, to]'
let l = [a..b] in inaction
11: missing ',' before '..'; for a range, import "list" and write 'Range[from, to]'
let l = a..b in inaction
10: '..' makes no range; import "list" and write 'Range[from, to]'
F[..a]
3: '..' stands only in a list or a record, as in '[x, ..rest]' or '#{..p, x: 1}'
let (a, b) = p in inaction
5: a tuple is written '#[a, b]', and a pattern needs no round brackets
let p = (1, 2) in inaction
11: a tuple is written '#[a, b]'
let a, b = F[] else inaction in inaction
5: a 'let' with an 'else' takes one pattern; for a reply of several values write 'let val(a, b) = ...'
let f(x) = x + 1 in inaction
12: this is a value, but 'let f(...)' waits for a call; match a variant with 'let #f[...]', or define a function with 'let f = fun(...) => ...'
let f(x) => x + 1 in inaction
10: 'let' takes '=', not '=>'; name a function with 'let f = fun(x) => ...'
branch v into { 1.5 = inaction }
17: '1.5' can't be a pattern; compare in a guard, as in 'x if x = ... then'
branch v into { "a\(x)" = inaction }
17: '"a\(' can't be a pattern; compare in a guard, as in 'x if x = ... then'
branch v into { #a[some(x)] = inaction }
20: 'some' names a value here; match a variant with '#label[...]'
branch v into { some[x] = inaction }
17: 'some' names a value here; match a variant with '#label[...]'
branch v into { #none = inaction }
17: a variant has its values in brackets, as in '#none[]'; a comment starts with '--'
branch v into { 1 | 2 = inaction }
19: a case has no choice of patterns; write a case for each, or use a guard
branch v into { n when n > 0 = inaction }
19: a guard is written 'pattern if test then ...'
io!puti[branch v into { n if n = 1, _ = 2 }]
35: missing 'then' before ','; a case with a guard has it in place of '=', as in 'n if n > 0 then n'
io!puti[branch v into { n if n > 0 = 1, _ = 2 }]
36: write 'then' instead of '=' after a guard; comparisons can't be chained
branch v into { n if n > 0 = inaction, _ = inaction }
28: write 'then' instead of '=' after a guard; comparisons can't be chained
branch v into { 1 -> inaction }
19: write '=' instead of '->'
io!puti[branch v into { 1 => 2 }]
27: a case of this 'branch' takes '=', not '=>'; it answers all the same
branch v into { 1 then inaction }
19: write '=' instead of 'then', unless the case has a guard
branch v into { 1 = inaction, else = inaction }
31: the case for all else is written '_ = ...'
branch v into { 1 = inaction  2 = inaction }
31: missing ',' before '2'
io!puti[branch v into { #a[] = x  #b[] = 2 }]
35: missing ',' before '#'
io!puti[branch v into { #a[] = 1  _ = 2 }]
35: missing ',' before '_'
branch v into { #a[] = a![] | #b[] = b![] }
29: write ',' instead of '|' between cases
branch v into { 1 = inaction, }
29: nothing follows this ','; remove it
branch a, b into { 1 = inaction, 1, 2, 3 = inaction }
20: this case has 1 pattern, but the 'branch' is on 2 values
branch F[], G[] into { ok(x) = inaction }
13: a 'branch' on the label of a reply waits for one call; for several values, each case needs a pattern for each
branch F[] into { ok(x) = inaction, #error[y] = inaction }
37: this case is on a value, but another is on the label of a reply; write all as 'label(...)' or '_', or all as patterns, such as '#label[...]'
branch F[] into { ok([x]) => 1 }
27: a case of a 'branch' with patterns or guards takes '=', not '=>'
branch F[] into { _(x) = inaction }
20: the case for all other labels has no parameters; write '_ = ...'
branch v into { [x, x] = inaction }
21: the name 'x' appears twice in this pattern
branch v into { x + 1 = inaction }
19: expected ',', '(', 'if', ':' or '=', found '+'
new c c?{ _ = inaction }
11: an object has no method for all other labels; only a 'branch' has the case '_'
def F(x: [int]) = inaction in inaction
10: the type of a list is written 'list(T)'
def F(x: list[int]) = inaction in inaction
14: a type's arguments go in round brackets, as in 'list(int)', and a variant starts with '#'
def F(x: list<int>) = inaction in inaction
14: a type's arguments go in round brackets, as in 'list(int)', and a variant starts with '#'
def F(x: (int, int)) = inaction in inaction
10: the type of a tuple is written '#[T, U]', and of a function 'fun(T): U'
def F(x: int -> int) = inaction in inaction
14: the type of a function is written 'fun(T): U'
def F(x: list()) = inaction in inaction
15: expected a type, found ')'
def F(x:) = inaction in inaction
9: expected a type, found ')'
def F(x: {y: int}) = inaction in inaction
14: a method's types go in round brackets, as in '{get: (int)}', and a record's type starts with '#{'
def F(x: !ok[]) = inaction in inaction
10: answers are a type only as a result; a variant's is written '#ok[T]'
def F(x): int = inaction in inaction
15: a result has a type only before '=>'; a body after '=' gives no result
def F(x) -> int => 1 in inaction
10: write '=' or '=>' instead of '->'; the type of a result follows a ':', as in 'def Twice(n: int): int => 2 * n'
def F(x): => 1 in inaction
11: expected a type, found '=>'
def F(x: int y: int) = inaction in inaction
14: missing ',' before 'y'
type T = red | green in inaction
14: only variants are joined by '|', as in '#red[] | #green[]'
type T = #a[] | #a[int] in inaction
18: the label 'a' appears twice in this type
type T = #a[] #b[] in inaction
15: expected 'def', '|' or 'in', found '#'
type T = #a[] | b[] in inaction
17: expected '#' or '..', found 'b'
type T = #a(int) in inaction
10: a variant has its values in brackets, as in '#none[]'; a comment starts with '--'
type T(a, a) = int in inaction
11: the parameter 'a' appears twice in this list
type T #{x: int} in inaction
1: a 'type' has a '=' after its name, as in 'type Id = int'
type T = in inaction
10: expected a type, found 'in'
let x = []: list(int) in inaction
11: an expression with a type goes in round brackets, as in '([]: list(int))'
def F(q) => q!run[] | 1 in inaction
21: an expression holds '|' only in round brackets and after a call, as in '(log!add[x] | x)'; if the call answers, ';' waits for that
def F(q) => (1 | q!run[]) in inaction
16: an expression holds '|' only in round brackets and after a call, as in '(log!add[x] | x)'; if the call answers, ';' waits for that
def F(q) => (A[q] && B[q]) in inaction
19: write 'and' instead of '&&'
def F(q) => (A[q] B[q]) in inaction
19: missing '|' before 'B'
def F(q) => match q with 1 in inaction
13: there is no 'match'; write 'branch v into { pattern = ..., ... }'
def F() = inaction private def G() = inaction in F[]
20: only a library's own groups of definitions can be private
new c: int, d: (c![1])
16: the type of a tuple is written '#[T, U]', and of a function 'fun(T): U'
END
