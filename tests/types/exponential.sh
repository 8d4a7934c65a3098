#!/bin/sh
# Types that double with each definition are abbreviated while they fit, and refused when they don't.
. "$top_srcdir/tests/lib.sh"

# doubling COUNT FIRST BODY: each @ in BODY is the definition before.
doubling() {
    awk -v count="$1" -v first="$2" -v body="$3" 'BEGIN {
        print "def P0(c) = " first
        for (i = 1; i <= count; i++) {
            text = body
            gsub(/@/, "P" (i - 1), text)
            print "in def P" i "(c) = " text
        }
        print "in inaction"
    }' >big.tyco
}

doubling 60 'c![]' 'new a, b c![a, b] | @[a] | @[b]'
run 1 tyco-compile --check big.tyco
expect_text stderr 'types grow too large'
expect_text stderr 'the limit is'

# With nothing generic in them, the halves are shared: only the printed tree would be huge.
doubling 60 'c?() = inaction' 'c?(a, b) = @[a] | @[b]'
run 0 tyco-compile --types big.tyco
expect_text stdout 'P2 : ({val: ({val: ({val: ()}, {val: ()})}, {val: ({val: ()}, {val: ()})})})'
tail -n 1 stdout >last
expect_text last '{val: ({val: ()} as a, a)} as b, b)'
[ "$(wc -c <last)" -lt 2000 ] || fail "the type is not abbreviated"
