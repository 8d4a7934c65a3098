#!/bin/sh
# --trace=messages shows what passes between processes, and names each process once for all.
# shellcheck disable=SC2016 # the backquotes are text
. "$top_srcdir/tests/observe/data/lib.sh"

# told STATUS ARGUMENT...: leaves the lines of the trace, without numbers and places, in `told`.
told() {
    told_status=$1
    shift
    run "$told_status" tyco --trace=messages "$@"
    sed -n 's/  at [^ ]*//; s/^ *[0-9][0-9]*  //p' stderr >told
}

# Helpers act for the process that starts them, and a sequel keeps its name. Calls, functions and
# the library's steps have no line.
cat >p.tyco <<'END'
import "list" import "check"
def Voter(self, id) = self?{ ask(from) = from!yes[Length[Map[[id], fun(x) => x]]] | Voter[self, id] }
and Ask(voter, me) = voter!ask[me]
and Leader(term, voter) =
  new me def Count() = me?{ yes(n) = Assert[n = 2, "too few"]; } in Ask[voter, me] | Count[]
in new a Voter[a, 1] | Leader[7, a]
END
for how in --stuck --seed=3; do
    told 1 $how p.tyco
    expect_lines told 'Leader(7) -> Voter(a)  a!ask[me]' 'Voter(a) -> Leader(7)  me!yes[1]' 'Leader(7)  fails'
done
mv told expected
grep -q 'a!ask\[me\]  at p.tyco:3:22$' stderr
told 3 --explore --diagram=p.svg p.tyco
cmp told expected
grep -q '>Leader(7)<' p.svg
[ "$(grep -c 'font-weight="bold">[A-Za-z]*(' p.svg)" = 2 ]
told 1 "$(grep -o -e '--replay=[^ ]*' stdout)" p.tyco
cmp told expected

# What a call leaves behind is another process. Timers, goals and output are kept.
cat >p.tyco <<'END'
import "time" import "check"
def Counter(c) = c?{ next(r) = r![1] | Counter[c] }
and NewCounter(r) = new c r![c] | Counter[c]
and User(goal) = let c = NewCounter[] in let n = c!next[] in
  new never branch Within[1, never] into { ok(_) = inaction, timeout() = io!puti[n]; goal!reached[] }
in User[Goal["done"]]
END
told 0 p.tyco
expect_lines told 'main  sets goal "done"' 'User -> Counter(c)  c!next[]' \
    'Counter(c) -> User  [1]  answers `let n = c!next[]`' \
    'timer -> User  timeout[]  answers `branch Within[1, never]`' \
    'User  io!puti[1]' 'User -> goal "done"  goal!reached[]'

told 0 --replay="$(tyco --explore p.tyco | sed -n 's/.*--replay=\([^ ]*\).*/\1/p')" p.tyco
grep -q '^timer -> User ' told

# In a fault's steps, draws join the line before. Only a run that fails says so.
cat >p.tyco <<'END'
import "random" import "check"
def Dice(d, goal) = d?() = let a = Below[2] in let b = Below[3] in
  Assert[a + b < 3, "unlucky"]; if a + b > 0 then goal!reached[]
in new d Dice[d, Goal["lucky"]] | d![]
END
told 3 --explore p.tyco
grep -qx 'main -> Dice(d)  d!\[\]  then draws 1, 2' told
grep -qx 'main -> Dice(d)  d!\[\]  then draws 0, 0' told
[ "$(grep -c fails told)" = 1 ]

# Processes that would have one name are numbered, across sites too.
cat >p.tyco <<'END'
def Say(c) = c![1]
and Hear(c) = c?(_) = c?(_) = inaction
in new c spawn Say[c] | spawn Say[c] | Hear[c]
END
told 0 p.tyco
sort -o told told
grep -qx 'Say#2 -> Hear(c)  c!\[1\]' told
grep -qx 'Say -> Hear(c)  c!\[1\]' told

cat >p.pi <<'END'
val [put puts] = (newEventChan |Int|)
def slot [] = sync!(=> puts \n = printi!n)
run (slot![] | put!4)
END
told 0 p.pi
expect_lines told 'main -> slot  event!4' 'slot  prints "4"'

cat >p.abcl <<'END'
[interface echo-o [:say int (@ int)]]
[class echo echo-o () (script (==> [:say n] !n))]
(print [(new echo) <== [:say 1]])
END
told 0 p.abcl
expect_lines told 'main -> echo  echo![:say 1 (reply)]' \
    'echo -> main  1  answers `[(new echo) <== [:say 1]]`' 'main  prints "1"'

run 2 tyco --trace=all p.tyco
grep -q "trace takes messages" stderr
