#!/bin/sh
# A prompt is written before the machine waits. Otherwise this conversation never ends.
. "$top_srcdir/tests/lib.sh"

cat >talk.tyco <<'END'
io!puts["name"] | let s = io!gets[] in io!puts[s] | let n = io!geti[] in io!puti[n + 1]
END
mkfifo input output
for level in '' -O0; do
    tyco-compile ${level:+"$level"} talk.tyco
    tyco-machine talk.tyb <input >output &
    exec 3>input 4<output
    read -r line <&4
    [ "$line" = name ] || fail "read $line, expected name"
    echo Ada >&3
    read -r line <&4
    [ "$line" = Ada ] || fail "read $line, expected Ada"
    echo 41 >&3
    read -r line <&4
    [ "$line" = 42 ] || fail "read $line, expected 42"
    exec 3>&- 4<&-
    wait $!
done
