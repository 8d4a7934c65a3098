#!/bin/sh
# Each form compiles to the instructions of the Core-TyCO that it abbreviates.
# shellcheck source=tests/lib.sh
. "$top_srcdir/tests/lib.sh"

# instructions LEVEL PROGRAM: its listing, without the names and the source.
instructions() {
    printf '%s\n' "$2" >twin.tyco
    run 0 tyco-compile ${1:+"$1"} -S twin.tyco
    sed -e 's/ *;.*//' -e 's/[^ ]*#/#/' stdout | grep .
}

twins() {
    for level in -O0 ''; do
        instructions "$level" "$1" >short
        instructions "$level" "$2" >core
        diff -u core short >&2 || fail "not the code of its twin: $1"
    done
}

twins 'def F(n) => if n < 2 then n else F[n - 1] + F[n - 2] in io!puti[F[9]]' \
    'def F(n, r) = if n < 2 then r![n] else let a = F[n - 1] in let b = F[n - 2] in r![a + b]
     in let x = F[9] in io!puti[x]'
twins 'def F(n) => n = 0 or F[n - 1] in io!putb[F[9]]' \
    'def F(n, r) = if n = 0 then r![true] else F[n - 1, r] in let x = F[9] in io!putb[x]'
twins 'def F(n) => if n > 0 then io!puti[n]; F[n - 1] in F[9];' \
    'def F(n, r) = if n > 0 then io!puti[n] | F[n - 1, r] else r![] in F[9]; inaction'
twins 'new a a?*(x) => x' 'new a def L() = a?(x, r) = L[] | r![x] in L[]'
twins 'new a a![fun(x) => x]' 'new a new t def L() = t?(x, r) = L[] | r![x] in L[] | a![t]'
twins 'new a a![[1]]' 'new a a![#cons[1, #nil[]]]'
twins 'def F(n) => if n > 0 then !ok[n, 1] else ![] in new r F[1, r]' \
    'def F(n, r) = if n > 0 then r!ok[n, 1] else r![] in new r F[1, r]'
twins 'def F(a) => (a!go[] | 1) in new a, r F[a, r]' 'def F(a, r) = a!go[] | r![1] in new a, r F[a, r]'
twins 'def F(v) => branch v into { #a[x] = x, #b[] = 0 } in new a, r F[a, r]' \
    'def F(v) => branch v![] into { a(x) = x, b() = 0 } in new a, r F[a, r]'

instructions -O0 'let n = 3 in io!puti[if n > 0 then let m = n + 1 in m * m else 0]' >code
if grep -w new code; then
    fail "an 'if' that calls nothing made a channel"
fi
