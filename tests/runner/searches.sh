#!/bin/sh
# A test must pass in every explored or simulated run, and the command that is printed repeats it.
. "$top_srcdir/tests/lib.sh"

file="it's a \$race.tyco"
cat >"$file" <<'END'
import "check" import "sync" import "system"
def Bump(cell, done) = cell!set[cell!get[] + 1]; done![]
def TestRace(reply) = let cell = Cell[0] in
  new done Bump[cell, done] | Bump[cell, done] | done?() = done?() = Expect[cell!get[], 2, reply]
def TestRaceless() => Sometimes[false, "idle"]; Expect[1 + 1, 2]
def TestSilent(reply) = inaction
def TestExit(reply) = Exit[0]
def TestGoal() => let goal = Goal["never"] in 1
END
for how in --explore --simulate=50; do
    run 1 tyco --test --timeout=0 $how "$file"
    expect_text stdout '1 passed, 4 failed'
    expect_text stdout '    Never true: '
    expect_text stdout ':4:70: run-time error: expected 2, but got 1'
    awk '/^(ok|FAIL)/ { wanted = 1 } wanted && sub(/^ *re(play|peat): /, "") { last = $0 }
         /^(ok|FAIL|[0-9])/ && last { print last; last = "" }' stdout >commands
    expect_many 4 commands
    while read -r command; do
        for more in '' --trace; do
            run 1 sh -c "$command $more"
            expect_text stdout '0 passed, 1 failed'
            cat stdout >>"replayed$how"
        done
    done <commands
    for fault in 'expected 2, but got 1' 'nothing more can happen' 'exits with status 0' never; do
        expect_text "replayed$how" "$fault"
    done
done
expect_text replayed--explore 'Bump['

echo 'def Count(c, n) = c![n] | c?(m) = Count[c, m + 1]
def TestEndless(reply) = new c Count[c, 0] | reply![]' >endless.tyco
run 1 tyco --test --explore --no-reduction --max-states=20 --timeout=0 endless.tyco
expect_text stdout 'The search is incomplete'

# command/trial.c knows two lines by their text. It drops the note of its own call, also from a
# replay, and keeps only the `Sometimes` that never held from a search that has passed.
cat >texts.tyco <<'END'
import "check"
def Inverse(n) => 1 / n
def TestZero() => Expect[1 + Inverse[0], 1]
def TestIdle() => Sometimes[false, "idle"]; Expect[1, 1]
END
for how in --explore --simulate=2; do
    run 1 tyco --test $how texts.tyco
    expect_text stdout '    Never true: '
    [ $how != --explore ] || replay=$(sed -n 's/^ *replay: //p' stdout)
done
for command in 'tyco --test texts.tyco' "$replay"; do
    run 1 sh -c "$command"
    grep ': note: ' stdout >notes
    expect_lines notes '    texts.tyco:3:30: note: called from here'
done
