#!/bin/sh
# Generated programs that fail name the same callers at both levels.
# `tyco-oracle --loops print SEED` shows a program that is reported.
. "$top_srcdir/tests/lib.sh"

# reports OPTION: each error with its notes, on one line. The sites fail in no fixed order.
reports() {
    tyco "$1" loops.tyco <input >/dev/null 2>stderr || [ $? -eq 1 ]
    awk '/: note: / { printf " %s", $0; next } { printf "\n%s", $0 }' stderr | sort
}

noted=0
for seed in $(seq $((20 / divisor))); do
    tyco-oracle --loops print "$seed" >printed
    printf '%b' "$(sed -n 's/^-- input: "\(.*\)"$/\1/p' printed)" >input
    # Without its Watch, the failure of each round is printed.
    sed -e '/^  branch Watch/d' -e 's/^  \(spawn Play.* at s\); Stop.*/  Main[] | \1; inaction/' \
        printed >loops.tyco
    reports -O0 >plain
    reports -O1 >optimised
    diff -u plain optimised >&2 || fail "seed $seed has other callers when optimised"
    noted=$((noted + $(grep -c ': note: ' plain || true)))
done
at_least $((40 / divisor)) $noted 'errors with a caller'
