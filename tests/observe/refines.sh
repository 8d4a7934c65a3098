#!/bin/sh
# --refines compares the lines that a program can begin with and those of its specification.
. "$top_srcdir/tests/observe/data/lib.sh"

refines() { # STATUS PROGRAM SPECIFICATION [OPTION...]
    wanted=$1 own=$2 specification=$3
    shift 3
    run "$wanted" tyco --explore --refines="$specification" "$@" "$own"
}

echo 'def Say(s) = io!puts[s] in Say["a"] | Say["b"]' >either.tyco
echo 'io!puts["a"]; io!puts["b"]' >ordered.tyco
refines 0 ordered.tyco either.tyco
refines 3 either.tyco ordered.tyco
expect_text stdout 'ordered.tyco cannot begin with: "b"'
run 0 tyco --replay="$(sed -n '/cannot begin/{n;s/.*--replay=\([^ ]*\).*/\1/p;}' stdout)" either.tyco
[ "$(head -n 1 stdout)" = b ] || fail "the replay does not print the line"

# The specification's choice may show only later, and both may loop for ever.
cat >early.tyco <<'END'
import "random"
def Loop() = if Below[2] = 0 then (io!puts["x"]; io!puts["a"]; Loop[])
    else (io!puts["x"]; io!puts["b"]; Loop[])
in Loop[]
END
cat >late.tyco <<'END'
import "random"
def Loop() = io!puts["x"]; Choose[]
and Choose() = io!puts[if Below[2] = 0 then "a" else "b"]; Loop[]
in Loop[]
END
refines 0 late.tyco early.tyco
refines 0 early.tyco late.tyco

# The fewest lines are shown, not the fewest steps.
cat >slow.tyco <<'END'
import "random"
def Wait(n) = if n = 0 then io!puts["z"] else if Below[2] = 0 then Wait[n - 1] else Wait[n]
in if Below[2] = 0 then io!puts["x\na\nz"] else Wait[9]
END
refines 3 slow.tyco late.tyco --json
expect_text stdout '"unrefined": ["z"]'

# Pieces make no difference. A line that is never finished is none, unless the run ends.
printf '%s\n' 'import "console" def Rest() = Print["\nb"]; in Print["a"]; Rest[]' >pieces.tyco
printf '%s\n' 'import "console" def Spin() = Spin[] in Print["a\nq"]; Spin[]' >unfinished.tyco
printf '%s\n' 'import "console" Print["a\nq"];' >ended.tyco
refines 0 pieces.tyco ordered.tyco
refines 0 ordered.tyco pieces.tyco
refines 0 unfinished.tyco ordered.tyco
refines 3 ended.tyco ordered.tyco
refines 3 ended.tyco unfinished.tyco

# A specification with endlessly many states allows what it is seen to print, and accuses nobody
# once it is cut off. A program that is cut off may still be found at fault.
echo 'def Count(n) = io!puti[n]; Count[n + 1] in Count[0]' >count.tyco
echo 'io!puti[0]; io!puti[1]' >two.tyco
cat >any.tyco <<'END'
import "random"
def Count(n) = if Below[2] = 0 then io!puti[n] else Count[n + 1] in Count[0]
END
echo 'io!puti[900]' >far.tyco
refines 0 two.tyco count.tyco
refines 3 count.tyco two.tyco --max-states=100
refines 4 count.tyco count.tyco --max-states=100
refines 4 far.tyco any.tyco --max-states=100
expect_text stdout 'the search of the specification was cut off'
refines 0 far.tyco any.tyco --max-states=10000
echo 'import "random" io!puti[Below[5000]]' >wide.tyco
refines 4 far.tyco wide.tyco

# Both get the same input, and the specification's own failure is no fault.
echo 'let s = io!gets[] in io!puts[s]' >echo.tyco
echo 'let s = io!gets[] in io!puts[s]; io!puti[1 / 0]' >failing.tyco
echo a >input
refines 0 echo.tyco failing.tyco <input
refines 0 echo.tyco ordered.tyco <input

# Other languages, compiled files, and those that are of no use.
echo 'run print!"a"' >a.pi
refines 0 echo.tyco a.pi <input
refines 3 ordered.tyco a.pi
run 0 tyco-compile -O0 either.tyco
run 0 tyco-compile -O0 ordered.tyco
run 3 tyco-machine --explore --refines=ordered.tyb either.tyb
run 0 tyco-compile ordered.tyco
refines 2 either.tyco ordered.tyb
expect_text stderr 'compile it with -O0'
refines 2 either.tyco missing.tyco
expect_text stderr 'cannot read missing.tyco'
echo 'io!puts[' >broken.tyco
refines 2 either.tyco broken.tyco
expect_text stderr 'the specification is rejected: broken.tyco:'
echo 'import "file" let ok(_) = ReadFile["a"] in inaction' >outside.tyco
refines 2 either.tyco outside.tyco
expect_text stderr 'refines=outside.tyco: '
run 2 tyco --refines=either.tyco either.tyco
