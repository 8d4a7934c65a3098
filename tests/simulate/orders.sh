#!/bin/sh
# Seeds soon show every order of processes and of sites, and keep the ordering promise.
. "$top_srcdir/tests/lib.sh"

# orders SEEDS COUNT [OPTION]: the program prints in just so many ways.
orders() {
    cat >a.tyco
    tyco-compile ${3:+"$3"} a.tyco
    for seed in $(seq "$1"); do
        tyco-machine --simulate=1 --seed="$seed" a.tyb 2>/dev/null | tr -d '\n'
        echo
    done | sort -u >seen
    [ "$(($(wc -l <seen)))" = "$2" ] || fail "not $2 orders: $(cat seen)"
}

say='def Say(n) = io!puti[n] in'
echo "$say Say[1] | Say[2]" | orders 12 2 -O0
echo "$say Say[1] | Say[2] | Say[3] | io!puti[0]" | orders 100 6 -O0
echo "$say spawn Say[1] | spawn Say[2]" | orders 12 2
count='def Count(k, n) = if n < 2 then io!puti[k] | Count[k, n + 1] else inaction in'
echo "$count Count[1, 0] | Count[2, 0]" | orders 150 6 -O0
echo "$count spawn Count[1, 0] | spawn Count[2, 0]" | orders 300 6
echo 'def Take(c) = c?(n) = io!puti[n] | Take[c] in new c Take[c] | c![1] | c![2] | c![3]' | orders 30 1

# Optimised code still loses an update, and a loop holds up nobody.
cat >a.tyco <<'END'
import "check" import "system"
def Cell(self, v) = self?{ get(r) = r![v] | Cell[self, v], set(w, r) = r![] | Cell[self, w] }
and Add(c, done) = c!set[c!get[] + 1, done]
and Spin() = Spin[]
in new c, done Cell[c, 0] | Add[c, done] | Add[c, done] | Spin[] |
done?() = done?() = Assert[c!get[] = 2, "lost"]; Exit[0]
END
for seed in $(seq 30); do
    tyco --simulate=1 --seed="$seed" a.tyco 2>/dev/null && echo 0 || echo $?
done | sort -u >seen
expect_lines seen 0 3
