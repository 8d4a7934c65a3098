#!/bin/sh
# Objects with 1,000 methods and definitions with 1,000 parameters are checked and printed whole.
. "$top_srcdir/tests/lib.sh"

# list FORMAT: the format for each of 1000 to 1999, joined by commas.
list() {
    awk -v format="$1" 'BEGIN {
        for (i = 1000; i < 2000; i++) printf (i > 1000 ? ", " : "") format, i
    }'
}

echo "def P(c) = c?{ $(list 'm%d(r) = r![1]') } in new c P[c] | P[c]" >wide.tyco
run 0 tyco-compile --types wide.tyco
expect_lines stdout "P : ({$(list 'm%d: ({val: (int), ..})')})"

echo "def P($(list 'x%d')) = new c c![$(list 'x%d')] | c![$(list '%d')] in P[$(list '%d')]" >wide.tyco
run 0 tyco-compile --types wide.tyco
expect_lines stdout "P : ($(list 'int%.0s'))"
