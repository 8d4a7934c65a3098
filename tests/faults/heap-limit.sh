#!/bin/sh
# The error for --max-heap says what has filled the heap.
. "$top_srcdir/tests/lib.sh"

# fills PROGRAM PLACE TEXT
fills() {
    for level in -O0 -O1; do
        echo "$1" | tyco-compile $level -
        run 1 tyco-machine --max-heap=2M a.tyb
        expect_text stderr "<stdin>:1:$2"
        expect_text stderr "$3"
    done
}

fills 'new few, many def P(n) = (if n < 9 then few![n]) | many![n] | P[n + 1] in P[0]' \
    52: "the longest queue, \`many\`, holds"
fills 'new c def P() = c?{ a() = inaction } | P[] in P[]' 17: 'objects, and is fed here'
fills 'def P(r) = let _ = P[] in r![0] in let _ = P[] in inaction' '' 'no queue is long'
fills 'def P(s, n) = if n < 24 then P[s ^ s, n + 1] else io!puts[s] in P["x", 0]' 51: 'does not fit'

for size in '' 0 12 -1M 1.5G 1MB 99999999999999999999 99999999999T; do
    run 2 tyco-machine --max-heap="$size" a.tyb
    expect_text stderr 'such as 64M'
done
