#!/bin/sh
# Files assembled by hand from tyb(5), with a good checksum, so that each check behind it is reached.
. "$top_srcdir/tests/lib.sh"

bytes() {
    for byte; do
        printf '%b' "\\0$(printf %o "$byte")"
    done
}

# assemble BYTE...: the body. gzip's trailer holds its CRC-32 and then its length.
assemble() {
    bytes "$@" >body
    gzip -c <body | tail -c 8 >trailer
    { bytes 127 84 89 66 "$version" 0 0 0 && tail -c 4 trailer && dd bs=4 count=1 <trailer 2>/dev/null; } >t.tyb
    cat body >>t.tyb
}

version=1

# No flags; the text "f"; one label; the constant 7; one procedure, with two registers.
head='0 1 1 102 1 0 1 0 14 1 0 0 1 1 0 0 2'
at='0 1 1'
end="0 $at"
new="21 $at 0 0"
put="20 $at 1 0 11 112 117 116 95 105 110 116 101 103 101 114"

# refused TEXT BYTES
refused() {
    # shellcheck disable=SC2086 # one word for each byte
    assemble $2
    run 2 tyco-machine t.tyb
    expect_text stderr "$1"
}

# shellcheck disable=SC2086
assemble $head 3 1 $at 1 1 $put 1 $end
run 0 tyco-machine t.tyb
expect_lines stdout 7

refused 'an instruction that this version lacks' "$head 1 127 $at"
refused 'a primitive that this version lacks' "$head 2 20 $at 0 0 1 120 $end"
refused 'a flag that this version lacks' "64 0 0 0 0"
refused 'a kind of constant' "0 0 0 1 99 0"
refused 'no program to start' "0 0 0 0 0"
refused 'a list has no end' "0 100"
refused 'a number has no end' "0 128"
refused 'a number is too large' "255 255 255 255 127"
refused 'bytes follow' "$head 1 $end 0"
refused 'a label has no name' "0 1 1 102 1 5 0 1 0 $at 0 0 0 1 $end"
refused 'a constant is out of range' "0 1 1 102 1 0 1 1 4 1 0 $at 0 0 0 1 $end"
refused "a procedure's header" "$head 0"
refused 'no such source file' "$head 1 0 9 1 1"
refused 'no such register' "$head 2 1 $at 2 1 $end"
refused 'no such register' "$head 4 $new 23 $at 1 0 0 2 24 $at 0 1 2 $end"
refused 'no such constant' "$head 2 1 $at 0 3 $end"
refused 'no such text' "$head 2 21 $at 0 1 $end"
refused 'no such label' "$head 3 $new 22 $at 0 0 1 0 $end"
refused 'no such procedure' "$head 2 25 $at 0 1 $end"
refused 'wrong number of arguments' "$head 3 $new 25 $at 1 0 0 $end"
refused 'does not start with a wait' "$head 2 26 $at 0 0 $end"
refused 'a jump goes backwards' "$head 1 19 $at 0"
refused 'leaves its procedure' "$head 1 19 $at 1"
refused 'must lead to methods' "$head 3 $new 23 $at 1 0 0 2 $end"
refused 'must lead to methods' "$head 3 19 $at 1 24 $at 0 0 0 $end"
refused 'runs on into a method' "$head 2 24 $at 0 0 0 $end"
refused 'runs on past its procedure' "$head 1 $new"
refused 'the same label twice' "$head 4 $new 23 $at 2 0 0 2 2 24 $at 0 0 0 $end"
refused 'read before it is written' "$head 2 $put 1 $end"

# Version 2 adds a form to labels and procedures, a caller to procedures, and two numbers to sends.
version=2
texts='0 1 1 102'
# shellcheck disable=SC2086
assemble $texts 1 0 1 1 0 0 1 0 1 $at 0 9 4 0 0 2 3 1 $at 1 1 5 $at 1 1 1 $end
run 1 tyco-machine t.tyb
expect_lines stderr 'f:9:4: run-time error: division by zero'
refused 'a label has no name' "$texts 1 0 2 0 1 0 0 $at 0 0 0 0 0 0 1 $end"
refused 'a constant is out of range' "$texts 1 0 0 1 6 1 1 0 0 $at 0 0 0 0 0 0 1 $end"
refused "a procedure's header" "$texts 1 0 0 0 1 0 2 $at 0 0 0 0 0 0 1 $end"
refused "a procedure's header" "$texts 1 0 0 0 1 0 0 $at 1 1 1 0 0 0 1 $end"
refused 'no such text' "$texts 1 0 0 0 1 0 0 $at 0 0 0 0 0 1 3 $new 22 $at 0 0 0 0 2 0 $end"

# Version 3 adds constructors, records and the default label.
version=3
start="0 2 1 102 1 103 1 0 0 1 0 14 1 0 0 $at 0 0 0 0 0 3"
# #{f: 7}, a copy of it with 14 for that field, and the copy's field.
fields="$start 8 1 $at 1 1 32 $at 1 0 0 1 2 $at 1 1 1 34 $at 2 0 35 $at 1 2 0 33 $at 1 2 0 $put 1 $end"
# shellcheck disable=SC2086
assemble $fields 0 1 1 0 0
run 0 tyco-machine t.tyb
expect_lines stdout 14
refused 'no such record' "$fields 0 0 0"
refused 'wrong number of arguments' "$fields 0 1 2 0 1 0"
refused "a record's fields" "$fields 0 1 1 2 0"
refused "a record's fields" "$fields 0 2 1 0 2 1 0 0"
refused 'no such text' "$start 3 $new 33 $at 1 0 2 $end 0 0 0"
refused 'not a constructor' "$fields 2 1 1 0 0"
refused 'no such label' "$fields 0 1 1 0 2"
refused 'a default method has parameters' "$start 4 $new 23 $at 1 0 0 2 24 $at 0 1 1 $end 0 0 1"
refused "not its object's last" "$start 4 $new 23 $at 2 0 0 2 2 24 $at 0 0 0 $end 0 0 1"
version=2
refused 'an instruction that this version lacks' "$fields"

# It may have a second program, which a `u` or `f` schedule runs in place of the first.
version=3
# printing FLAGS NUMBER
printing() {
    echo "$1 1 1 102 1 0 0 1 0 $(($2 * 2)) 1 0 0 $at 0 0 0 0 0 2 3 1 $at 1 1 $put 1 $end 0 0 0"
}
# shellcheck disable=SC2046 # one word for each byte
assemble $(printing 8 7) $(printing 0 8)
run 0 tyco-machine t.tyb
expect_lines stdout 7
for schedule in u0 f0; do
    run 0 tyco-machine --replay=$schedule t.tyb
    expect_lines stdout 8
done
refused 'a number has no end' "$(printing 8 7)"
refused 'a flag that this version lacks' "$(printing 8 7) $(printing 8 8) $(printing 0 9)"
refused 'no program to start' "$(printing 8 7) 0 0 0 0 0 0 0"
refused 'bytes follow' "$(printing 8 7) $(printing 0 8) 0"
version=4
refused 'format version is unknown' "$texts"
