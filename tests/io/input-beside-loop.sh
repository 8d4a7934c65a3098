#!/bin/sh
# Input that comes late is served, and its prompt shown, while another process never rests.
. "$top_srcdir/tests/lib.sh"

cat >talk.tyco <<'END'
def Spin(a) = a?{ again() = a!again[] | Spin[a], stop(s) = io!puts[s] } in
new a Spin[a] | a!again[] | io!puts["ready"] | let s = io!gets[] in a!stop[s]
END
mkfifo input output
for level in '' -O0; do
    tyco-compile ${level:+"$level"} talk.tyco
    tyco-machine talk.tyb <input >output &
    exec 3>input 4<output
    read -r line <&4
    [ "$line" = ready ] || fail "read $line, expected ready"
    echo stopped >&3
    read -r line <&4
    [ "$line" = stopped ] || fail "read $line, expected stopped"
    exec 3>&- 4<&-
    wait $!
done
