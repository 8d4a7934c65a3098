#!/bin/sh
# A wait-for looks at each unmatched message once, so its reductions grow in step with them.
. "$top_srcdir/tests/lib.sh"

reductions() {
    sed "s/COUNT/$1/" "$top_srcdir/bench/programs/unmatched.abcl" >p.abcl
    run 0 env TYCO_GC_STRESS= tyco -O0 --stats p.abcl
    expect_lines stdout "$1"
    sed -n 's/[^0-9]*\([0-9]*\).*/\1/;1p' stderr
}

few=$(reductions 1000)
many=$(reductions 100000)
[ "$few" -gt 1000 ] || fail "$few reductions are too few to be right"
[ "$many" -le $((100 * few)) ] || fail "$many reductions, against $few for a hundredth"
