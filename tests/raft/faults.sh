#!/bin/sh
# The simulated test of examples/raft finds each of five classic faults, which the patches in data/ put
# in. A search ends at its first failing seed: within a few hundred for the last, and a few dozen otherwise.
. "$top_srcdir/tests/lib.sh"
export TYCO_GC_STRESS= # it makes a search over many seeds take minutes

command -v patch >/dev/null || skip "needs patch"

# caught FAULT SYMPTOMS: the search must end with a report that matches that pattern.
caught() {
    mkdir "$1"
    cp "$top_srcdir"/examples/raft/*.tyco "$1"
    chmod u+w "$1"/*
    patch -s -p0 -d "$1" <"$top_srcdir/tests/raft/data/$1.patch"
    run 3 tyco --simulate=10000 "$1/test.tyco"
    cat stdout stderr >report
    grep -qE "$2" report || fail "$1 has failed in another way: $(cat report)"
}

lost='lacks a committed entry|is not linearizable'
caught no-sync "$lost|is both"
caught unsaved-vote 'is both'
caught deposed-read 'is not linearizable'
caught unchecked-log "$lost"
caught old-term-commit "$lost"
