#!/bin/sh
# What is only shown or compared keeps an open type, unless an Export needs one.
. "$top_srcdir/tests/lib.sh"

# crosses TYPE LINE: the one Export or Import has the type.
crosses() {
    printf '%s\n' 'import "cluster"' 'def Show(x) = io!puts["\(x)"]' "in $2" >p.tyco
    run 0 tyco-compile -o p.tyb p.tyco
    grep -aqF "$1" p.tyb || fail "the type is not $1 in: $2"
}

export='new c let ok() = Export["c", c] in c?*'
crosses '{put: (string)}' "$export{ put(x) = Show[x] }"
crosses '{put: (int)}' "$export{ put(x) = io!putb[x = x] }"
crosses '{put: (string)}' "$export{ put(x) = io!putb[x = x] | Show[x] }"
crosses '{val: (a)}' 'let ok(c) = Import["c"] in let x = c!get[] in Show[x]'
crosses '{val: (int)}' 'let ok(c) = Import["c"] in let x = c!get[] in Show[x + x]'
