#!/bin/sh
# Generated loops over arrays print what the reference evaluator does, and fail where it does, at
# both levels. `tyco-oracle --loops print SEED` shows a program that is reported.
. "$top_srcdir/tests/lib.sh"

# reports COUNT TEXT: the report's line for TEXT has a number no smaller than COUNT.
reports() {
    at_least $(($1 / divisor)) "$(sed -n "s/^ *\([0-9]*\) $2\$/\1/p" stdout)" "$2"
}

run 0 tyco-oracle --loops check 1 $((150 / divisor))
reports 150 'with all outcomes listed'
reports 140 'printed three lines or more'
reports 20 'with nested loops'
reports 8 'with a long loop'
reports 30 'with one array under two names'
reports 12 'with an array sent to a site'
reports 8 'with a function as an argument'
reports 25 'with an overflow'
reports 60 'with an index before the start'
reports 60 'with an index past the end'
