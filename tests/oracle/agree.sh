#!/bin/sh
# Generated programs do only what the reference evaluator allows, at both levels and after
# --desugar, and their mutants never crash the machine. `tyco-oracle print SEED [MUTANT]`, with
# the same option, shows a program that is reported.
. "$top_srcdir/tests/lib.sh"

# reports COUNT TEXT: the report's line for TEXT has a number no smaller than COUNT.
reports() {
    at_least $(($1 / divisor)) "$(sed -n "s/^ *\([0-9]*\) $2\$/\1/p" stdout)" "$2"
}

run 0 tyco-oracle check 1 $((600 / divisor))
# Agreement means little unless the programs do something and the evaluator gets to the end.
reports 500 'with all outcomes listed'
reports 150 'of those, with several outcomes'
reports 30 'of those, with a reply that may never come'
reports 300 'printed three lines or more'
reports 10 'ended in a run-time error'
reports 200 'mutants accepted and run'

run 0 tyco-oracle --unordered check 1001 $((100 / divisor))
reports 5 'of those, with more outcomes under --unordered'

run 0 tyco-oracle explore 2001 $((200 / divisor))
reports 300 'searches by the explorer compared'
reports 1000 'of their schedules replayed'

run 0 tyco-oracle --forms check 1 $((600 / divisor))
reports 550 'with all outcomes listed'
reports 300 'printed three lines or more'
reports 10 'ended in a run-time error'
reports 150 'mutants accepted and run'

run 0 tyco-oracle --sites check 1 $((300 / divisor))
reports 120 'with sites'
reports 220 'with all outcomes listed'

run 0 tyco-oracle --sites explore 301 $((200 / divisor))
reports 60 'programs with sites compared with the explorer'
reports 15 'of those programs, run to several outcomes'

run 0 tyco-oracle --data check 1 $((400 / divisor))
reports 330 'with all outcomes listed'
reports 300 'printed three lines or more'
reports 20 'ended in a run-time error'
reports 50 'with a guard that failed'
reports 15 'refused for a value that no case matches'
reports 600 'warnings of a case that can never run'

run 0 tyco-oracle --data explore 401 $((50 / divisor))
reports 70 'searches by the explorer compared'
