#!/bin/sh
# Very many Withins time out at a channel of another site. Those that are left still get messages, in
# their order. Searching the queue for each would take far longer than a test may.
. "$top_srcdir/tests/lib.sh"

unset TYCO_GC_STRESS
# The time is the same for all, less for the later ones, or mixed.
for case in '1 20' '1000 20' '1 20+n/400' '1 20+n*7919%499'; do
    sites=${case% *} time=${case#* }
    cat >p.tyco <<EOF
import "time"
def Waiter(c, d, n) = branch Within[$time, c] into { ok(x) = io!puti[x], timeout() = d![] }
and Many(c, d, n) = if n > 0 then Waiter[c, d, n] | Many[c, d, n - 1]
and Sites(c, d, n) = if n > 0 then spawn Many[c, d, $((long / sites))] | Sites[c, d, n - 1]
and Stay(c, name, r) = new got r![got] | c?(x) = got!["\\(name) \\(x + 0)"]
and Count(d, n, r) = if n = 0 then r![] else d?() = Count[d, n - 1, r]
in new c, d
let first = spawn Stay[c, "first"] in Sites[c, d, $sites] | Count[d, $((long / sites * sites))];
let last = spawn Stay[c, "last"] in
c![1] | c![2] | c![3] | first?(a) = last?(b) = c?(x) = io!puts["\\(a), \\(b), own \\(x + 0)"]
EOF
    run 0 tyco p.tyco
    expect_lines stdout 'first 1, last 2, own 3'
done
