#!/bin/sh
# However long the backlog, a wait-for takes the oldest message that it matches, and a script gets
# the rest in order. A plain list, kept by awk, says what a seeded run of sends and waits must print.
. "$top_srcdir/tests/lib.sh"

for seed in 1 2 3; do
    awk -v seed=$seed '
    function random(n) { seed = (seed * 75 + 74) % 65537; return seed % n }
    BEGIN {
        print "[interface o [:m int int]] [class c o ((int n)) (let ((int (s " seed ")) (int (k 0)))"
        print "(while (< n 3000) [n := (+ n 1)] [s := (mod (+ (* s 75) 74) 65537)] [k := (mod s 5)]"
        print "[s := (mod (+ (* s 75) 74) 65537)] [self <= [:m k n]]"
        print "(if (= 0 (mod s (+ k 2))) (print (match k"
        for (k = 0; k < 4; k++) print "(=> " k " (wait-for (=> [:m " k " i] i)))"
        print "(=> _ (wait-for (=> [:m 4 i] i) (=> [:m 1 i] i))))))))"
        print "(script (=> [:m _ i] (print i)))] (new c 0)"
        for (n = 1; n <= 3000; n++) {
            k = queue[n] = random(5)
            if (random(k + 2)) continue
            for (i = 1; queue[i] != k && !(k == 4 && queue[i] == 1); i++) continue
            print i >"expected"
            queue[i] = -1
        }
        for (i = 1; i <= 3000; i++) if (queue[i] >= 0) print i >"expected"
    }' >p.abcl
    expect_many 3000 expected
    for level in -O0 -O1; do
        run 0 env TYCO_GC_STRESS= tyco $level p.abcl
        cmp expected stdout || fail "seed $seed gives other messages with $level"
    done
done
