#!/bin/sh
# Length is not nesting, and past a limit the compiler names it.
. "$top_srcdir/tests/lib.sh"

chain() {
    repeat_lines "$@" >a.pi
}

prints_long() {
    chain $((long / 4)) "$@"
    run 0 env TYCO_GC_STRESS= tyco a.pi
    expect_lines stdout $((long / 4))
}

refused() {
    run 1 tyco-compile a.pi
    expect_text stderr "$1"
}

last=$((long / 4))
prints_long 'def f0 n = printi!n' 'def f%d n = f%d!(++ n)' "run f$last!0"
prints_long 'def next (n:Int) = (++ n) val x0 = 0' 'val x%d = (next x%d)' "run printi!x$last"
prints_long "val n = $last run" 'if (== n %d) then printi!n else' '()'
prints_long 'run printi!(+ >' 1 ')'

chain 500001 'new c:' '^' Int
refused 'nesting here passes the limit of 500000 levels'
chain 40 'val a0 = 1' 'val a%d = [a%d a%d]' ''
sed 's/a\([0-9]\)/b\1/g' a.pi >b.pi
{ cat b.pi && echo 'val c = if true then a40 else b40'; } >>a.pi
refused 'passes the limit of 2000000 steps'
chain 8 'type (F0 X) = [X X]' 'type F%d = (fun F:(Type->Type) X = (F (F (F (F (F (F (F (F X)))))))) F%d)' \
    'def f (a:(F8 Char)) : (F8 Int) = a'
refused 'passes the limit'
chain 40 'val x =' '((val _ =' "0 $(awk 'BEGIN { while (i++ < 40) printf "+) > 1 2 3) " }')"
refused 'passes the limit of 2000000 values'
