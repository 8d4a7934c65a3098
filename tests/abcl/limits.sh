#!/bin/sh
# Length is not nesting, and past a limit the compiler names it.
. "$top_srcdir/tests/lib.sh"

last=$((long / 4))

prints_last() {
    repeat_lines $last "$@" >a.abcl
    run 0 env TYCO_GC_STRESS= tyco a.abcl
    expect_lines stdout $last
}

# refused TEXT COUNT BEFORE LINE AFTER
refused() {
    text=$1
    shift
    repeat_lines "$@" >a.abcl
    run 1 tyco-compile a.abcl
    expect_text stderr "$text"
}

prints_last '(print (+' 1 '))'
prints_last '(let ((int (x0 0))' '(int (x%d (+ x%d 1)))' ") (print x$last))"
prints_last "(print (match $last" '(=> %d (+ %d 1))' '))'
prints_last '[class c (obj [:next int (@ int)]) () (script (==> [:next n] !(+ n 1)))]
    (let ((c (o (new c))) (int (n 0)))' '[n := [o <== [:next n]]]' '(print n))'
prints_last '[class c0 (obj int) ((int n)) (print n)]' \
    '[class c%d (obj int) ((int n)) (new c%d (+ n 1))]' "(new c$last 0)"

refused 'limit of 10000 parts' 10000 '(print [' 1 '])'
refused 'limit of 1000000 indices' 20 '(deftype u0 (union [:a]) v0 u0)' \
    '(deftype u%d (union v%d v%d) v%d u%d)' ''
refused 'limit of 20000000 parts' 9000 '(deftype u0 (union [:a]))' '(deftype u%d (union u%d [:a]))' ''
