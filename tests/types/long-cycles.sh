#!/bin/sh
# Printing, copying and unifying a cycle of 200,000 records need no stack and end. One record has a
# label of its own, so the cycle has no smaller form.
. "$top_srcdir/tests/lib.sh"

# cycle NAME VALUE: defines NAME(a0), whose a0 leads back to itself, past a record marked by VALUE.
cycle() {
    awk -v name="$1" -v value="$2" 'BEGIN {
        print "def " name "(a0) ="
        for (i = 1; i < ENVIRON["long"] + 0; i++) printf "new a%d a%d![a%d] |\n", i, i - 1, i
        printf "a%d![a0] | a%d!mark[%s] in\n", i - 1, i - 1, value
    }'
}

cycle P 1 >p
cycle Q true >q

# Printed.
{ cat p && echo inaction; } >a.tyco
run 0 tyco-compile --types a.tyco
expect_text stdout '{val: ({val: ('
expect_text stdout '<...>'
[ "$(wc -c <stdout)" -lt 1000000 ] || fail "the type is not abbreviated"

# Copied: each use has a cycle of its own, so the two may differ.
{ cat p && echo 'new c, d P[c] | P[d] | c!extra[1] | d!extra[true]'; } >a.tyco
run 0 tyco-compile --check a.tyco

# Unified with a copy, and with a cycle of one record.
{ cat p && echo 'new c P[c] | P[c] | c![c] | c!mark[2]'; } >a.tyco
run 0 tyco-compile --check a.tyco

# Unified with a cycle that differs only at its far end.
{ cat p q && echo 'new c P[c] | Q[c]'; } >a.tyco
run 1 tyco-compile --check a.tyco
expect_text stderr "is an int, but 'Q' needs a bool there"
[ "$(wc -c <stderr)" -lt 4000 ] || fail "the message is not abbreviated"
