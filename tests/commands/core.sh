#!/bin/sh
# --core accepts the language of the report, and names each extension that it meets.
. "$top_srcdir/tests/lib.sh"

cat >core.tyco <<'END'
#!/usr/bin/env tyco
def Cell(self, v) = self?{ get(r) = r![v] | Cell[self, v], set(w, _) = Cell[self, w] }
and Pick(n, r) = if not n = 0 and -n < 10 then r!yes["\\x \\u \\( ; 1.5\n" ^ "0x1"]
in new c, x'a' Cell[c, 007] | (x'a'?() = inaction) |
let n = c!get[] in branch Pick[n] into { yes(s) = io!puts[s] }
END
run 0 tyco --core core.tyco
expect_lines stdout '\x \u \( ; 1.5' 0x1

# rejects COLUMN FORM: the program on standard input is right, but for --core.
rejects() {
    cat >a.tyco
    run 0 tyco-compile --check a.tyco
    run 1 tyco-compile --core --check a.tyco
    expect_text stderr "a.tyco:1:$1: error: $2 is not in Core-TyCO"
}

while IFS=@ read -r column form program; do
    printf '%s\n' "$program" | rejects "$column" "$form"
done <<'END'
1@'import'@import "list" inaction
1@a library, with no process to run,@def A() = inaction
9@a float@io!putb[1.0 < 2.0]
11@';'@io!puti[1]; inaction
9@a hexadecimal integer@io!puti[0xb]
9@a binary integer@io!puti[0b1]
9@'_' in an integer@io!puti[1_0]
9@a character in single quotes@io!puti['_']
10@the escape '\x'@io!puts["\x41"]
10@the escape '\u'@io!puts["\u{41}"]
10@'\(...)' in a string@io!puts["\(1)"]
14@a comparison of booleans@io!putb[true = true]
28@a comparison of strings@new c (c?(a, b) = io!putb[a<b]) | c!["a", "b"]
9@a call in an expression@io!puti[io!geti[]]
9@'=>'@def A() => 1 in inaction
8@'?*'@new a a?*() = inaction
9@'let' of an expression@let x = 1 in inaction
9@'if' as an expression@io!puti[if true then 1 else 2]
10@an object as a value@new a a![{}]
10@'fun'@new a a![fun() = inaction]
10@a variant@new a a![#none[]]
10@a tuple@new a a![#[1, 2]]
10@a list in square brackets@new a a![[1]]
10@a list with '..'@new a a![[1, ..[]]]
10@a record@new a a![#{x: 1}]
22@a name after '.'@def A(p) = io!puti[p.x] in inaction
12@a message to an expression@def A(p) = (p)![] in inaction
7@a pattern@def A(#[x]) = inaction in inaction
17@a case on a value@branch 1 into { n = inaction }
34@a guard@new a branch a![] into { ok() if true then inaction, _ = inaction }
43@the case '_'@new a branch a![] into { ok() = inaction, _ = inaction }
43@a second case with one label@new a branch a![] into { ok() = inaction, ok() = inaction }
11@'let' with a label@new a let val(x) = a![] in inaction
23@'let' with an 'else'@new a let ok() = a![] else inaction in inaction
12@an answer with '!'@def A() => !ok[] in inaction
19@'|' in an expression@def A(c) => (c![] | 1) in inaction
9@a reserved word as a label@new a a!if[]
11@a reserved word as a label@new a a?{ if() = inaction }
10@a type annotation@def A(x: int) = inaction in inaction
10@a type annotation@def A(): int => 1 in inaction
13@a type annotation@io!puti[(1: int)]
8@a type annotation@new a: {..} inaction
1@'type'@type T = int in inaction
20@'def' with no 'in' before it@def A() = inaction def B() = inaction in A[]
END

# Each form is reported once, in written order, and nothing is written.
echo 'io!puti[0x1 + 0x2]; io!puti[0b1]; inaction' >a.tyco
run 1 tyco-compile --core a.tyco
grep -o '^a.tyco:1:[0-9]*' stderr >places
expect_lines places a.tyco:1:9 a.tyco:1:19 a.tyco:1:29
expect_absent a.tyb

run 2 tyco-compile --core -x pict core.tyco
expect_text stderr '--core is only for TyCO'

# The shortest spellings of --check and --diagram still mean those.
run 0 tyco --c core.tyco
expect_lines stdout
run 0 tyco --d=chart.svg core.tyco
expect_text chart.svg '<svg'
