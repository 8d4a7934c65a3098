#!/bin/sh
# Finitely many states are explored completely, and a cut-off search never says so.
. "$top_srcdir/tests/observe/data/lib.sh"

echo 'def Loop() = new c c![c] | io!puts["again"] | c?(_) = new junk junk![] | Loop[] in Loop[]' | program
outcomes 0
expect_text stdout '"complete": true'
expect_lines found

echo 'def Drop(r) = inaction and Loop() = Loop[] in Loop[] | let x = Drop[] in io!puti[x]' | program
outcomes 3
expect_text stdout '"outcomes": [], "endless": ['
expect_lines found '"", "stuck": ["p.tyco:1:56"]'
run 0 tyco-machine --replay="$(sed -n 's/.*"schedule": "\([^"]*\)".*/\1/p' stdout)" p.tyb

echo 'def Count(n) = io!puti[n] | Count[n + 1] in Count[0]' | program
for limit in --max-states=500 --max-heap=64K; do
    outcomes 4 $limit
    expect_text stdout '"complete": false'
    run 4 tyco-machine --explore $limit p.tyb
    expect_text stdout "raise it with ${limit%=*}"
done

# Few states, but no end of outputs.
program <<'END'
def Ask(c) = c?{ more() = io!puts["x"] | c!more[] | Ask[c], stop() = inaction }
in new c Ask[c] | c!more[] | c!stop[]
END
run 4 tyco-machine --explore p.tyb
expect_text stdout 'the outputs are endless'

# Two endless loops of independent steps cost little, though each round leaves garbage.
program <<'END'
import "check"
def Work(v) = let g = Goal["g"] in g!reached[] | let h = Goal["h"] in h!reached[] | Work[(v + 1) % 3]
in Work[0] | Work[0]
END
run 0 tyco-machine --explore --max-states=20000 p.tyb
