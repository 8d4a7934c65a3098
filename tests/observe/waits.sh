#!/bin/sh
# The explorer says who waits for whom, and a schedule alone gives the outcome that it has listed.
. "$top_srcdir/tests/observe/data/lib.sh"

# waits LINE... : the first outcome has these lines, and each outcome's replay agrees with it.
waits() {
    run 3 tyco-machine --explore p.tyb
    sed -n '/replay:/q; s/p\.tyco://g; s/^    //p' stdout | LC_ALL=C sort >said
    expect_lines said "$@"
    run 3 tyco-machine --explore --json p.tyb
    sed -n 's/^  \({.*\)/\1/p' stdout | sed 's/,$//; s/\]}$//; s/\], "endless": \[$//' >listed
    [ -s listed ] || fail "no outcomes"
    while read -r outcome; do
        schedule=$(printf '%s\n' "$outcome" | sed 's/.*"schedule": "\([^"]*\)".*/\1/')
        tyco-machine --json --replay="$schedule" p.tyb >replayed </dev/null || [ $? = 3 ]
        grep -qF "$outcome" replayed || fail "$outcome is replayed as $(cat replayed)"
    done <listed
}

program <<'END'
def Alice(a, b) = a?() = b![] | a?() = b![]
and Bob(a, b) = b?() = b?() = a![]
in new a, b a![] | Alice[a, b] | Bob[a, b]
END
waits 'Alice waits for Bob, which waits at 2:24' 'Bob waits for Alice, which waits at 1:33'

# Of two sends on one line, only one is the request.
program <<'END'
def Deaf(s) = s?{ask(r) = Deaf[s]} and Log(l) = l?{note(n) = Log[l]}
in new s, l Deaf[s] | Log[l] |
(let x = s!ask[] in io!puti[x]) | l!note[1]
END
waits 'main waits for s, which dropped the request that it took at 1:18'

# Semaphores taken in opposite orders: the library's, and then two of the program's own.
program <<'END'
import "sync"
def Client(x, y) =
  x!acquire[];
  y!acquire[];
  x!release[] | y!release[]
in let a = Semaphore[1] in let b = Semaphore[1] in
Client[a, b] | Client[b, a]
END
waits 'Client waits through semaphore#2 for Client#2, which waits at 4:3' \
    'Client#2 waits through semaphore for Client, which waits at 4:3'
program <<'END'
def Sem(acquire, release) = acquire?(r) = r![] | release?() = Sem[acquire, release]
and Client(x, xr, y, yr) =
  x![];
  y![];
  xr![] | yr![]
in new a, ar, b, br Sem[a, ar] | Sem[b, br] | Client[a, ar, b, br] | Client[b, br, a, ar]
END
waits 'Client waits through Sem#2 for Client#2, which waits at 4:3' \
    'Client#2 waits through Sem for Client, which waits at 4:3' \
    'Sem waits for Client, which waits at 4:3' 'Sem#2 waits for Client#2, which waits at 4:3'

program <<'END'
def Front(s, t) = s?{ask(r) = let x = t!ask[] in r![x + 1] | Front[s, t]}
and F(r) = inaction
in new s, t Front[s, t] | (let x = s!ask[] in io!puti[x]) | (let y = F[] in io!puti[y])
END
waits 'main waits because what main has called ends without answering, at 2:5' \
    'main waits for s, which waits at 1:31' \
    's waits because nobody took the request that s sent at 1:39'

program <<'END'
def Idle(s) = s?{ask(r) = Busy[s, r], go() = Idle[s]}
and Busy(s, r) = s?{ask(q) = q![] | Busy[s, r], go() = r![] | Idle[s]}
in new s Idle[s] | s!ask[]; io!puts["never"]
END
waits 'main waits for s, which keeps the request that it took at 1:18'

# Where a schedule stops a run that goes on, a call that is under way is not stuck.
program <<'END'
def Drop(r) = inaction
and Echo(s) = s?{ask(r) = r![] | Echo[s]}
and Ask(s) = s!ask[]; Ask[s]
in new s Echo[s] | Ask[s] | Drop[]; inaction
END
waits 'main waits because what main has called ends without answering, at 1:5'
for steps in 4 5 6 7 8; do
    run 0 tyco-machine --stuck --replay=ax$steps+ p.tyb
    sed -n 's/: stuck: .*//p' stderr >said
    expect_lines said p.tyco:4:29
done

# To compare a channel is not to send to it.
program <<'END'
def Same(x, y) = if x = y then io!puts["same"]
in new go, a, b, c go![] | go?() = (a?() = Same[b, c]) | (b?() = if a = c then io!puts["same"])
END
run 0 tyco-machine --explore p.tyb
