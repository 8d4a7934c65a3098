#!/bin/sh
# A schedule replays to the same outcome after the library has been reworded, with more steps or with
# fewer.
. "$top_srcdir/tests/lib.sh"

data=$top_srcdir/tests/observe/data
"$data/reword.sh" "$top_srcdir/lib" longer
replays=0

# ending COMMAND SCHEDULE PROGRAM: prints the status, the output and the faults of a replay.
ending() {
    status=0
    "$1" --stuck --replay="$2" "$3" 2>faults </dev/null || status=$?
    echo "status $status"
    grep -v 'never taken' faults || true
}

# carries_over FINDER OTHER PROGRAM [OPTION]: some of the schedules that the first finds.
carries_over() {
    "$1" --explore --json ${4:+"$4"} "$3" >found </dev/null || [ $? = 3 ] || fail "$3: $(cat found)"
    sed -n 's/.*"schedule": "\([^"]*\)".*/\1/p' found >schedules
    [ "$(wc -l <schedules)" -ge 1 ] || fail "$3 has no outcome"
    if grep -v '^[aq][a-z0-9.:]*+\{0,1\}$' schedules || grep '[hi]' schedules; then
        fail "$3: a schedule needs quoting, or counts the library's steps"
    fi
    awk -v count="$(wc -l <schedules)" 'NR % int(count / 4 + 1) == 0' schedules >sample
    while read -r schedule; do
        ending "$1" "$schedule" "$3" >before
        ending "$2" "$schedule" "$3" >after
        if grep 'status 2' before; then fail "$3: $schedule is refused"; fi
        diff -u before after || fail "$3: $schedule, which $1 has found, ends differently"
        replays=$((replays + 1))
    done <sample
}

for program in "$data"/reworded/*.tyco; do
    carries_over tyco longer/tyco "$program"
    carries_over longer/tyco tyco "$program" --fifo
done
at_least 30 $replays replays

# The compiler puts a primitive in place of a call of a definition that is no more than that. A loop
# may be turned into such a definition, or the other way round.
cat >draws.tyco <<'END'
import "random"
def Toss(name) = let side = Below[2] in io!puts[name] | io!puti[side]
in Toss["a"] | Toss["b"]
END
cat >>longer/tyco-library/random.tyco <<'END'
private def Count(n, reply) = if n = 0 then reply![0] else let less = Count[n - 1] in reply![less + 1]
def Below(bound) => Count[random_below[bound]]
END
sed -i.old '/^def Below(bound) => random_below/d; /^def Fraction/d' longer/tyco-library/random.tyco
carries_over tyco longer/tyco draws.tyco
carries_over longer/tyco tyco draws.tyco

# In the longer library a channel is made internal by a step of its own. That must not leak into the
# steps that the search tries in its place.
cat >internal.tyco <<'END'
import "check"
import "sync"
new a, b
let buffer = Buffer[2] in
def P0(v, x, y) =
  let v = buffer!get[] in let g1 = Goal["g1"] in let g2 = Goal["g2"] in
  x?() = (if v = 2 then x![]) | (if v = 0 then g2!reached[]) | g1!reached[] |
         x?() = let v = buffer!get[] in (if v = 2 then x![]) | P0[v, x, y]
and Spin() = Spin[]
in a![] | b![] | P0[1, b, a] | Spin[] | P0[0, a, b]
END
run 3 longer/tyco --explore --fifo internal.tyco
expect_text stdout 'goes on, with a reply lost'

# The rewording is one that would have spoilt a schedule that counts every step.
run 0 tyco --trace "$data/reworded/cell.tyco"
steps=$(wc -l <stderr)
run 0 longer/tyco --trace "$data/reworded/cell.tyco"
at_least $((steps + 10)) "$(wc -l <stderr)" 'steps in the reworded library'
