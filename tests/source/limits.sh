#!/bin/sh
# Brackets and the size of a source work up to their limits, and past them the limit is named.
. "$top_srcdir/tests/lib.sh"

# nest COUNT BEFORE INSIDE AFTER
nest() {
    awk -v count="$1" -v before="$2" -v inside="$3" -v after="$4" 'BEGIN {
        printf "%s", before
        for (i = 0; i < count; i++) printf "("
        printf "%s", inside
        for (i = 0; i < count; i++) printf ")"
        print after
    }' >a.tyco
}

nest 10000 '' inaction ''
run 0 tyco-compile --check a.tyco
nest 9999 'io!puti[' 1 ']'
run 0 tyco-compile --check a.tyco
nest 10001 '' inaction ''
run 1 tyco-compile --check a.tyco
grep ' error: ' stderr >heads
expect_lines heads 'a.tyco:1:10001: error: brackets are nested deeper than the limit of 10000'

# The zero bytes are the hardest case for a flex scanner.
{ printf 'inaction --' && head -c $((64 * 1024 * 1024 - 11)) /dev/zero; } >a.tyco
run 0 tyco-compile --check a.tyco
echo >>a.tyco
run 1 tyco-compile --check a.tyco
expect_text stderr 'limit of 64 MiB'

{ printf 'io!puts["' && head -c 60000000 /dev/zero && printf '"]'; } >a.tyco
run 0 tyco-compile --check a.tyco
