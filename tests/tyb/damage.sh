#!/bin/sh
# Every truncation and every change of a single bit is refused with status 2, and nothing runs.
. "$top_srcdir/tests/lib.sh"

echo 'new c c!a["s"] | c?{ a(s) = io!puts[s] }' >s.tyco
tyco-compile s.tyco
run 0 tyco-machine s.tyb
expect_lines stdout s

# Each damaged file, as a line of octal escapes.
od -An -v -tu1 s.tyb | awk '
    function file(count, place, change,    i, line) {
        for (i = 0; i < count; i++)
            line = line sprintf("\\0%o", byte[i] + (i == place ? change : 0))
        print line
    }
    { for (i = 1; i <= NF; i++) byte[size++] = $i }
    END {
        for (at = 0; at < size; at++) {
            file(at, -1, 0)
            for (bit = 1; bit < 256; bit *= 2)
                file(size, at, int(byte[at] / bit) % 2 ? -bit : bit)
        }
    }' >damaged
[ "$(wc -l <damaged)" -eq $((9 * $(wc -c <s.tyb))) ] || fail "not every damage is listed"

awk 'NR % ENVIRON["divisor"] == 0' damaged >tried
expect_many $((500 / divisor)) tried
while IFS= read -r bytes; do
    printf '%b' "$bytes" >bad.tyb
    run 2 tyco-machine bad.tyb
    [ ! -s stdout ] || fail "a damaged file ran"
done <tried
