#!/bin/sh
# Each mistake with records, answers, functions by name and names of types gets one error.
. "$top_srcdir/tests/lib.sh"

# refused COLUMN WORDS PROGRAM
refused() {
    echo "$3" >p.tyco
    run 1 tyco-compile --check p.tyco
    grep ': error: ' stderr >errors
    [ "$(wc -l <errors)" -eq 1 ] || fail "not one error for: $3"
    expect_text errors "p.tyco:1:$1: "
    expect_text errors "$2"
}

p='let p = #{width: 1} in'
refused 34 "did you mean 'width'" "$p io!puti[p.widht]"
refused 10 "not a record" 'io!puti[(1).x]'
refused 59 "'x'" "def Left(p) => p.x in $p let x = Left[p] in inaction"
refused 46 string "$p let q = #{..p, width: \"wide\"} in inaction"
refused 39 "no field 'depth'" "$p let q = #{..p, depth: 1} in inaction"
refused 24 "not a channel" "$p p!go[]"
refused 32 "p.Width![...]" "$p io!puti[p.Width[]]"
refused 24 "write '!a[...]'" 'new c c!a[1] | io!puti[c.a]'
refused 17 string 'let l = [1, 2,.."a"] in inaction'
refused 15 "'='" 'io!putb[[1] = #{x: 1}]'
refused 17 "'F[]'" 'def F() => 1 in F[]!go[]'

refused 27 "'Export' can't be a value" 'import "cluster" new c c![Export]'
refused 26 string.Missing 'import "string" new c c![string.Missing]'
refused 10 'import "list"' 'new c c![list.Length]'

f='def F() => !error["text"] def'
refused 76 "'error'" "$f G(b) => if b then !error[1] else let ok(n) = F[] in !ok[n] in inaction"
refused 39 "can answer 'error'" "$f G() => (F[]: int) in inaction"
refused 13 string 'def F() => (1 + 1: string) in inaction'

refused 10 "did you mean 'string'" 'def F(x: String) = inaction in inaction'
refused 10 "did you mean 'Shape'" 'def F(x: Shap) = inaction type Shape = int in inaction'
refused 10 "not in scope" 'def F(x: Later) = inaction in type Later = int in inaction'
refused 10 "no import has the name 'lost'" 'def F(x: lost.Name) = inaction in inaction'
refused 12 "not in scope" 'def F() => G[] in def G() => 1 in inaction'
refused 34 bool 'def F(n) => branch n into { x if x + 1 then 1, _ = 2 } in inaction'
