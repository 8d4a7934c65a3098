#!/bin/sh
# Hints that depend on what the library has, or on the type of a reply.
. "$top_srcdir/tests/lib.sh"

# hint FILE PROGRAM WORDS
hint() {
    printf '%s\n' "$2" >"$1"
    run 1 tyco-compile --check "$1"
    expect_text stderr "$3"
}

hint p.tyco 'import "lists" inaction' 'did you mean "list"?'
hint p.tyco 'import "array" as array let a = array.New[3, 0] in io!puti[a[0]]' "'array.Get[a, ...]'"
hint p.tyco 'import "list" Each[[1, 2], fun(x) => io!puti[x]]' "put a ';' after the call"
hint p.tyco 'def Pair() => #[1, 2] in let a, b = Pair[] in io!puti[a]' 'let #[a, b] = '
hint p.pi 'import "timers"' 'did you mean "timer"?'
hint p.pi 'run printi!(head (nil))' "'head'; start the file with 'import \"list\"'"
hint p.pi 'new c:^(List Int)' "'List'; start the file with 'import \"list\"'"
hint p.pi 'val b = (= 1 0)' "compared with '=='"

# Beside an `else`, a variant for a label is no error, and yet a mistake.
echo 'def F() => #ok[1] in let ok(n) = F[] else inaction in io!puti[n]' >p.tyco
run 0 tyco-compile --check p.tyco
expect_text stderr "warning: 'F' answers with the value '#ok[...]', but 'ok(...)' awaits a label"
