#!/bin/sh
# What the manual calls a run-time error is one, and is reported at the program's own call.
. "$top_srcdir/tests/lib.sh"

# refused MODULE CALL...
refused() {
    module=$1
    shift
    for call; do
        printf 'import "%s"\nlet result =\n%s in io!puts["\\([result])"]\n' "$module" "$call" >p.tyco
        for level in -O0 -O1; do
            run 1 tyco "$level" p.tyco
            expect_lines stdout
            expect_text stderr 'p.tyco:3:1: run-time error: '
        done
    done
}

refused string 'FromByte[256]' 'FromByte[-1]' 'Fixed[1.0, -1]' 'Fixed[1.0, 101]' 'FromCodePoint[-1]' \
    'FromCodePoint[0xD800]' 'FromCodePoint[0xDFFF]' 'FromCodePoints[[0x110000]]'
refused math 'Floor[0.0 / 0.0]' 'Ceiling[1.0 / 0.0]' 'Round[-1e30]' 'Truncate[4611686018427387904.0]' \
    'Abs[-4611686018427387903 - 1]'
refused array 'New[-1, 0]' 'Get[New[1, 0], -1]' 'Resize[New[1, 0], -1, 0]' 'Slice[New[1, 0], 0, 2]' \
    'Slice[New[1, 0], -1, 1]'
refused random 'Below[0]' 'Below[-1]'
