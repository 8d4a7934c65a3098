#!/bin/sh
# Deep and long patterns, types and runs of definitions are parsed on a small stack. Each program
# ends in a syntax error, so that only the parser runs, and that error must be the only one.
. "$top_srcdir/tests/lib.sh"

# parses COUNT START OPENING MIDDLE CLOSING END: a %d in OPENING is a serial number.
parses() {
    awk -v count="$1" -v start="$2" -v opening="$3" -v middle="$4" -v closing="$5" -v end="$6" '
    BEGIN {
        printf "%s", start
        for (i = 0; i < count; i++) printf opening, i
        printf "%s", middle
        for (i = 0; i < count; i++) printf "%s", closing
        printf "%s\n| 0\n", end
    }' >a.tyco
    run 1 sh -c 'ulimit -s 512 && exec tyco-compile --check a.tyco'
    grep -o '^a.tyco:[0-9:]* error' stderr >places
    expect_lines places 'a.tyco:2:3: error'
}

parses 9000 'let ' '#a[x%d, ' _ ']' ' = v in inaction'
parses 9000 'let ' '#{x: ' _ '}' ' = v in inaction'
parses 9000 'new c: ' 'list(' int ')' ' inaction'
parses 9000 'a![' '(' x ': int)' ']'
parses 9000 '' '(' x ').y' '![]'
parses 100000 'new c: ' 'fun(): ' int '' ' inaction'
parses 100000 'type T = ' '#a%d[] | ' .. '' ' in inaction'
parses 100000 'let [' 'x%d, ' ..rest '' '] = v in inaction'
parses 100000 'a![#{' 'x%d: 1, ' y '' '}]'
parses 100000 'branch v into {' '%d = inaction, ' '_ = inaction' '' '}'
parses 100000 'a![(' 'F[] | ' 1 '' ')]'
parses 100000 a '.x![]' '' '' ''
parses 100000 '' 'def F%d() = inaction ' 'in inaction' '' ''
