#!/bin/sh
# Real signals reach those who await them, at any site and in executables, and otherwise end the
# program.
. "$top_srcdir/tests/lib.sh"

cat >hear.tyco <<'END'
import "system" import "time"

def Hear() =>
  branch AwaitSignal[] into { interrupt() = "interrupt", terminate() = "terminate", hangup() = "hangup" }
def Tell(out) = out![Hear[]]
def Round(number, done) =
  new near new far Tell[near] | (spawn Tell[far]) |
  Sleep[100]; io!puts["ready \(number + 0)"];
  near?(one) = far?(other) = io!puts["\(one ^ "") \(other ^ "")"]; done![]
in (Sleep[60000]; inaction) | Round[1]; Round[2]; Round[3]; io!puts["ready 4"]
END
sed 's/spawn //' hear.tyco >alone.tyco

await_line() {
    tries=0
    until grep -qs "$1" out; do
        [ $((tries += 1)) -lt 1500 ] || fail "no '$1' in: $(cat out)"
        sleep 0.02
    done
}

converse() {
    rm -f out
    "$@" >out &
    program=$!
    round=0
    for signal in HUP INT TERM TERM; do
        await_line "ready $((round += 1))"
        kill -"$signal" $program
    done
    status=0
    wait $program || status=$?
    [ $status -eq 143 ] || fail "$*: status $status after a signal that nobody awaits"
    expect_lines out 'ready 1' 'hangup hangup' 'ready 2' 'interrupt interrupt' \
        'ready 3' 'terminate terminate' 'ready 4'
}

converse tyco alone.tyco
converse tyco --cores=1 hear.tyco
converse tyco --cores=2 hear.tyco
converse env TYCO_GC_STRESS=1 tyco hear.tyco # a site that only awaits a signal is not freed
run 0 tyco-compile --native -o hear hear.tyco
converse ./hear

# A program that only computes hears it too, and one that only awaits it ends.
cat >busy.tyco <<'END'
import "system" import "time"
def Spin(n) = Spin[1 - n] in
(branch AwaitSignal[] into { terminate() = Exit[7], interrupt() = Exit[1], hangup() = Exit[1] }) |
Sleep[100]; io!puts["ready"] | Spin[0]
END
rm out
tyco busy.tyco >out &
await_line ready
kill -TERM $!
run 7 wait $!
sed 's/Spin\[0\]/inaction/' busy.tyco >idle.tyco
run 0 tyco idle.tyco
run 2 tyco --explore idle.tyco
