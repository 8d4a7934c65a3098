#!/bin/sh
# --stuck lists the goals that are still open, at the program's own calls.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
import "check"
def Open(text) = let g = Goal[text] in inaction
and Meet(n) = if n > 0 then let g = Goal["met"] in g!reached[] | Meet[n - 1]
in Meet[300000] | Open["eat\n"] | Open["sl" ^ "eep"] | Open["eat\n"]
END
run 0 env TYCO_GC_STRESS= tyco-machine --stuck --max-heap=8M p.tyb
expect_lines stderr 'p.tyco:2:26: unmet goal: "eat\n" (2 times)' 'p.tyco:2:26: unmet goal: "sleep"'

# A goal is met once `reached` is sent, even if the program ends before it is taken.
program <<'END'
import "check" import "system"
let a = Goal["a"] in let b = Goal["b"] in a!reached[] | Exit[7]
END
for option in --stuck --replay=u0x6; do
    run 7 tyco-machine --stuck $option p.tyb
    grep goal stderr >goals
    expect_lines goals 'p.tyco:2:30: unmet goal: "b"'
done

# If the program could go on, a goal that may yet be met is not listed.
program <<'END'
import "check"
def Later(g) = g!reached[]
in let a = Goal["a"] in let b = Goal["b"] in Later[a]
END
run 0 tyco-machine --stuck --replay=u0x5+ p.tyb
expect_lines stderr 'p.tyco:3:33: unmet goal: "b"'

program <<'END'
import "check" import "site"
def Work(r) = let g = Goal["in the site"] in r![]
in let s = NewSite[] in new r (spawn Work[r] at s) | r?() = Stop[s]; let g = Goal["main"] in inaction
END
run 0 tyco-machine --stuck p.tyb
expect_lines stderr 'p.tyco:2:23: unmet goal: "in the site"' 'p.tyco:3:78: unmet goal: "main"'

# Goals keep the reduction in a program that can exit, and the exit still races with them.
program <<'END'
import "check" import "system"
def Count(n, goal) = if n = 0 then goal!reached[] else Pause[n, goal]
and Pause(n, goal) = new c c![] | c?() = Count[n - 1, goal]
and Quit() = Exit[0]
in let g = Goal["one"] in let h = Goal["two"] in Count[20, g] | Count[20, h] | Quit[]
END
run 3 tyco-machine --explore --max-states=100 p.tyb
expect_text stdout 'unmet goal: "one"'
expect_text stdout 'unmet goal: "two"'
expect_text stdout 'ends normally'
expect_text stdout 'The search is complete'
