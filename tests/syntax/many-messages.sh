#!/bin/sh
# When the compiler stops reporting, it says so.
. "$top_srcdir/tests/lib.sh"

awk 'BEGIN {
    for (i = 0; i < 100000; i++) print "io!puti[1] |"
    for (i = 0; i < 90; i++) print "io!puti(1) |"
    print "inaction"
}' >a.tyco
run 1 tyco-compile --check a.tyco
tail -n 3 stderr >last
expect_text last 'note: too many syntax errors; the file is not checked past this point'

awk 'BEGIN {
    for (i = 0; i < 150; i++) print "(if true then inaction\n| inaction) |"
    print "inaction"
}' >a.tyco
run 0 tyco-compile --check a.tyco
[ "$(grep -c ': warning: ' stderr)" -eq 100 ] || fail "not 100 warnings"
tail -n 1 stderr >last
expect_lines last 'too many warnings; showing only the first 100'
