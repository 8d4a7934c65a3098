#!/bin/sh
# Work goes on while a process waits for input, even with half a word read.
. "$top_srcdir/tests/lib.sh"

cat >talk.tyco <<'END'
def Work(n) = if n > 0 then Work[n - 1] else io!puts["worked"] in
let _ = io!gets[] in new r io!geti[r] | Work[1000000] | r?(n) = io!puti[n]
END
mkfifo input output
for level in '' -O0; do
    tyco-compile ${level:+"$level"} talk.tyco
    tyco-machine talk.tyb <input >output &
    exec 3>input 4<output
    printf 'go\n4' >&3
    read -r line <&4
    [ "$line" = worked ] || fail "read $line, expected worked"
    echo 2 >&3
    read -r line <&4
    [ "$line" = 42 ] || fail "read $line, expected 42"
    exec 3>&- 4<&-
    wait $!
done
