#!/bin/sh
# Children whose handles are dropped give their descriptors back, with sites and without.
. "$top_srcdir/tests/lib.sh"

for how in '' spawn; do
    printf '%s\n' 'import "process" import "system"' \
        'def Go() => branch Start["cat", []] into { ok(_, _, _, _) = 1, error(why) = Panic[why] }' \
        "and Loop(n) = if n = 0 then io!puts[\"done\"] else let _ = $how Go[] in Loop[n - 1]" \
        "in Loop[$((200 / divisor))]" >p.tyco
    sh -c 'ulimit -n 64; exec tyco p.tyco' >stdout 2>&1 || :
    ! grep -q 'without libuv' stdout || skip "needs libuv"
    expect_lines stdout "done"
done
