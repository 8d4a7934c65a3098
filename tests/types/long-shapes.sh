#!/bin/sh
# Length costs no stack and no more than linear time: a slower checker would run out of time here.
. "$top_srcdir/tests/lib.sh"

# shape START EACH MIDDLE EACH END: each EACH is a format, repeated with i, i - 1 and i again.
shape() {
    awk -v start="$1" -v first="$2" -v middle="$3" -v second="$4" -v end="$5" '
        function repeat(format, i) {
            for (i = 1; format != "" && i <= ENVIRON["long"] + 0; i++) printf format "\n", i, i - 1, i
        }
        BEGIN { print start; repeat(first); print middle; repeat(second); print end }' >long.tyco
}

# last_type LINE: long.tyco is accepted, and this is the last line of its types.
last_type() {
    run 0 tyco-compile --types long.tyco
    tail -n 1 stdout >last
    expect_lines last "$1"
}

abbreviated() {
    run 0 tyco-compile --types long.tyco
    expect_text stdout '<...>'
    [ "$(wc -c <stdout)" -lt 1000000 ] || fail "the type is not abbreviated"
}

shape 'def P0(x, r) = r![x]' 'in def P%d(x, r) = P%d[x, r]' '' '' 'in inaction'
last_type "P$long : (a, {val: (a), ..})"
shape 'def P0(x, r) = r![x]' 'and P%d(x, r) = P%d[x, r]' '' '' 'in inaction'
last_type "P$long : (a, {val: (a), ..})"
shape '' '-- %d\ndef P%d(x, r) = P%d[x, r]' '' '' "def P$long(x, r) = r![x] in inaction"
last_type "P$long : (a, {val: (a), ..})"
shape 'def P0(x0) =' 'def P%d(x) = io!puti[%d + x] |' 'inaction' 'in inaction' 'in inaction'
last_type "P$long : (int)"
shape 'def P(c, x0) =' 'let x%d = c!next[x%d] in' '' '' 'io!puti[x0] in inaction'
last_type 'P : ({next: (int, {val: (int)}), ..}, int)'
shape 'def P(n, r) =' 'if n = %d then r![%d] else' '' '' 'inaction in inaction'
last_type 'P : (int, {val: (int), ..})'
shape 'def P(n, r) = r![' 'n * %d +' '' '' '0] in inaction'
last_type 'P : (int, {val: (int), ..})'
shape 'def P(c) =' 'c!put[%d] |' '' '' 'inaction in inaction'
last_type 'P : ({put: (int), ..})'

# A ring of 200,001 records is one record.
shape "def P0(c) = c?(d) = P${long}[d]" 'and P%d(c) = c?(d) = P%d[d]' '' '' 'in inaction'
last_type "P$long : (rec t. {val: (t)})"

# Distinct labels, sent directly and merged in one at a time.
shape 'def P(c) =' 'c!l%d[] |' '' '' 'inaction in new c P[c]'
abbreviated
shape 'def P(c) =' '(new d d!l%d[] | c![d]) |' '' '' 'inaction in inaction'
abbreviated

# A deep chain is built, copied twice, and the copies unified.
shape 'def P(a0) =' 'new a%d a%d![a%d] |' '' '' 'inaction in new c P[c] | P[c]'
abbreviated

# A mismatch at the bottom of that chain gets a short message.
shape 'def P(a0, x) =' 'new a%d a%d![a%d] |' '' '' "a${long}![x] in new c P[c, 1] | P[c, true]"
run 1 tyco-compile --check long.tyco
expect_text stderr 'must be an int, but this is a bool'
shape 'def P(x, a0) =' 'new a%d a%d![a%d] |' '' '' "a${long}![x] in new c P[1, c] | P[true, c]"
run 1 tyco-compile --check long.tyco
expect_text stderr "something deep in 'c'"
[ "$(wc -c <stderr)" -lt 4000 ] || fail "the message is not abbreviated"

# Neither suggestions nor echoes of one mistake make many errors slow.
shape '' 'new name%d' '' 'nmae%d![] |' 'inaction'
run 1 tyco-compile --check long.tyco
expect_text stderr 'too many errors'
shape 'new c c![true]' '| c![%d]' '' '' ''
run 1 tyco-compile --check long.tyco
[ "$(grep -c ': error: ' stderr)" -eq 1 ] || fail "one mistake got several errors"
