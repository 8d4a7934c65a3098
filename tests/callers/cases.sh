#!/bin/sh
# A run-time error is followed by the calls that await it, however the program is run.
. "$top_srcdir/tests/lib.sh"

modes='-O0 -O1'
echo word >input

# names FILE [PLACE]...: the program on standard input fails with notes at just those places. A
# place may end in ", N times".
names() {
    file=$1
    shift
    cat >"$file"
    for place; do
        echo "$file:$place" | sed 's/^[^,]*/&: note: called from here/'
    done >expected
    for mode in $modes stored; do
        if [ "$mode" = stored ]; then
            tyco-compile -o stored.tyb "$file"
            run 1 tyco-machine stored.tyb <input
        else
            run 1 tyco "$mode" "$file" <input
        fi
        head -n 1 stderr | grep -q ': run-time error: ' || fail "$file, $mode: $(cat stderr)"
        sed 1d stderr | diff -u expected - >&2 || fail "$file has other callers with $mode"
    done
}

# The library's own lines are left out, and so is a call that has returned.
names inlined.tyco 4:18 5:42 <<'END'
import "array"
def At(a, i) => Get[a, i] + 0
in def One(a) => At[a, 0] + At[a, 1]
in def Two(a) => At[a, 5] + 1
in let a = New[2, 0] in io!puti[One[a] + Two[a]]
END

# Repeats are folded, and a tail call has no note.
names mutual.tyco '2:15, 50000 times' '1:41, 50000 times' 4:12 <<'END'
def Even(n) => if n = 0 then 1 / n else Odd[n - 1] + 1
and Odd(n) => Even[n - 1] + 2
and Tail(n) => Even[n]
in io!puti[Tail[100000]]
END

# The base case of this recursion is tested before each call.
names peeled.tyco '1:36, 7 times' 2:12 <<'END'
def Fib(n) => if n < 2 then n else Fib[n - 1] + Fib[n - 2] + 1 / (n - 2)
in io!puti[Fib[9]]
END

# The reply is kept for a failure that will never answer it.
names failing.tyco 4:49 '4:36, 2 times' 5:12 <<'END'
import "primitive"
def Word(n) => if n = 0 then "bad" else Word[n - 1] ^ "!"
and Check(n, r) = if n > 2 then (let w = Word[n] in fail[w]; inaction) else r![n]
and Sum(n) => if n = 0 then 0 else Sum[n - 1] + Check[n]
in io!puti[Sum[5]]
END

# An assertion is reported at its call, which gets no note besides.
names asserted.tyco 3:21 4:23 <<'END'
import "check"
def Positive(n, r) = Assert[n > 0, "positive"]; r![n]
and Twice(n) => 2 * Positive[n]
in io!puti[Twice[1] + Twice[0]]
END

# A method has callers, as a definition has.
names method.tyco 2:22 3:43 <<'END'
def Cell(self, v) = self?{ share(n, r) = r![v / n] | Cell[self, v] }
and Ask(c, n) => 1 + c!share[n]
in new c Cell[c, 6] | io!puti[Ask[c, 2] + Ask[c, 0]]
END

# A function is called by the library.
names function.tyco 3:43 3:22 4:12 <<'END'
import "list"
def Inverse(n) => 100 / n
and All(l) => Length[Map[l, fun(x) => 1 + Inverse[x]]]
in io!puti[All[[1, 2, 0]]]
END

# An inner loop owes the reply of the definition around it. Two calls share one wait.
names captured.tyco 4:21 5:12 <<'END'
def Sum(n, r) =
  def Loop(i, s) = if i < 0 then r![s] else Loop[i - 1, s + n / i]
  in Loop[n, 0]
and Pick(n) => 1 + (if n > 3 then Sum[n] else Sum[n + 1])
in io!puti[Pick[3]]
END

# Nothing awaits a process that was given no reply.
names loose.tyco <<'END'
def Loose(n) = io!puti[1 / n]
and Start(n, r) = Loose[n] | r![n]
in io!puti[Start[0]]
END

# The callers are in other sites, of which one is still running.
names busy.tyco 2:19 3:26 5:29 <<'END'
def Inverse(n) => 100 / n
and Far(n) => 1 + Inverse[n]
and Near(n, r) = let x = spawn Far[n] in r![x + 1]
and Spin(n) = if n > 0 then Spin[n - 1]
in Spin[10000000] | let y = spawn Near[0] in io!puti[y]
END

# The failure is in the main site, and its caller is not.
names served.tyco 2:22 <<'END'
def Cell(self, v) = self?{ share(n, r) = r![v / n] | Cell[self, v] }
and Ask(c, n) => 1 + c!share[n]
in new c Cell[c, 6] | let y = spawn Ask[c, 0] in io!puti[y]
END

# A recursion goes through thirty sites.
names sites.tyco '3:20, 30 times' '2:59, 30 times' 4:12 <<'END'
def Inverse(n) => 100 / n
and Ping(n, r) = if n = 0 then Inverse[n, r] else let x = spawn Pong[n - 1] in r![x + 1]
and Pong(n) => 1 + Ping[n]
in io!puti[Ping[30]]
END

# A part of an expression comes before the call that gives its value, which has no note.
names part.tyco 4:12 <<'END'
def Id(n) => n
and Half(n) => 1 + (if Id[n] / n > 0 then Id[n] else 0)
and Whole(n) => Half[n]
in io!puti[Whole[0]]
END

# After twenty places, the rest are counted.
{
    echo 'def F0(n) => 1 / n'
    for i in $(seq 30); do echo "and F$i(n) => 1 + F$((i - 1))[n]"; done
    echo 'in io!puti[F30[0]]'
} >long.tyco
for mode in $modes; do
    run 1 tyco "$mode" long.tyco
    [ "$(wc -l <stderr)" -eq 21 ] || fail "$(cat stderr)"
    expect_text stderr 'long.tyco:21:19: note: called from here, and from 11 more further out'
done

# Bad input fails a request, which may be served at once, or later, or by another site.
names input.tyco 2:21 3:12 <<'END'
def Read() => 1 + io!geti[]
and Twice(n) => n * Read[]
in io!puti[Twice[2]]
END
for mode in $modes; do
    { sleep 0.1 && echo word; } | tyco "$mode" input.tyco 2>&1 | sed 1d | diff -u expected - >&2 ||
        fail "late input has other callers with $mode"
done

names far.tyco 2:21 3:12 <<'END'
def Read() => 1 + io!geti[]
and Twice(n) => n * Read[]
in io!puti[spawn Twice[2]]
END

# A run that is watched or replayed names the same callers. A search names none.
for file in inlined peeled failing asserted method function captured part input far; do
    run 1 tyco $file.tyco <input
    mv stderr expected
    run 3 tyco --explore $file.tyco <input
    ! grep 'called from' stdout stderr || fail "the search of $file names callers"
    schedule=$(grep -o -m 1 -e '--replay=[^ ]*' stdout)
    for options in --seed=1 --trace "$schedule" "$schedule --trace"; do
        # shellcheck disable=SC2086
        run 1 tyco $options $file.tyco <input
        grep "^$file.tyco:" stderr | diff -u expected - >&2 ||
            fail "$file has other callers with $options"
    done
done
