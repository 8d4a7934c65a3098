#!/bin/sh
# --check and --types accept a library, but give a faulty program the errors that compiling does.
. "$top_srcdir/tests/lib.sh"

# agrees LINE...
agrees() {
    printf '%s\n' "$@" >p.tyco
    run 1 tyco-compile p.tyco
    mv stderr compiled
    for option in --check --types; do
        run 1 tyco-compile $option p.tyco
        diff -u compiled stderr || fail "$option differs on: $*"
    done
}

agrees 'import "list"' 'def F() = inaction' 'def G() = F[]' 'def H() = G[]' 'in new c F[c]'
agrees 'def F() = inaction' 'def G() = F[]' 'G[]'
expect_text compiled "missing 'in'"
agrees 'def F() = inaction' 'F[]'
agrees 'def F(c) = let x = c![] io!puti[x]' 'in new c F[c]'
agrees 'def F(c) = def G() = inaction G[]' 'in new c F[c]'
agrees 'def F() = io!puti[1 +]' 'def G() = F[]' 'in G[]'
agrees 'private def F() = inaction' 'def G() = F[]' 'in G[]'

printf '%s\n' 'def F() = inaction' 'def G() = F[]' >library.tyco
run 0 tyco-compile --types library.tyco
expect_lines stdout 'F : ()' 'G : ()'

# A library's own mistake is not buried under an error for each `in` that it may leave out.
echo 'def H() = io!puti[1 +]' >>library.tyco
run 1 tyco-compile --check library.tyco
grep error: stderr | cut -d: -f2 >lines
expect_lines lines 3
