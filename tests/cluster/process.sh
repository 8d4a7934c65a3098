#!/bin/sh
# Joining changes nothing for the process: children get no socket, and SIGPIPE is left alone.
. "$top_srcdir/tests/cluster/data/lib.sh"

broker broker
program yes.tyco 'def Yes() = PrintLine["y"]; Yes[] in Yes[]'
cat >alone.tyco <<'END'
import "console"
def Yes() = PrintLine["y"]; Yes[] in Yes[]
END
for name in yes alone; do
    { status=0; tyco $name.tyco "$url" 2>$name.err || status=$?; echo $status >$name.status; } |
        head -n 1 >/dev/null
done
expect_lines yes.status "$(cat alone.status)"

[ -d /proc/self/fd ] || exit 0
relay relay 1000000
cat >sockets.tyco <<'END'
import "common" import "process" import "system"
def Look() = branch Run["sh", ["-c", "ls -l /proc/$$/fd | grep -v ' [012] -> ' | grep -c socket"]] into {
    error(why) = Fail[why], ok(_, count, _) = io!puts["ready with " ^ count] | Look[] }
in Join[]; Look[]
END
run 0 sh -c "ls -l /proc/\$\$/fd | grep -v ' [012] -> ' | grep -c socket || :"
inherited=$(cat stdout)

looks() {
    eventually has_lines sockets.out $(($(wc -l <sockets.out) + 6))
}

# Children start while it is connected, while it reconnects, and in the middle of a handshake.
serve sockets tyco sockets.tyco "$relayed"
for logins in 2 3; do
    tell relay error
    eventually has_count relay.out login $logins
    looks
done
tell relay stall
tell relay error
await relay.out stalled
looks
stop sockets
! grep ready sockets.out | grep -v "with $inherited\$" || fail "a child has inherited a socket"
