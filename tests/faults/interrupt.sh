#!/bin/sh
# A signal ends either command at once. It is SIGTERM here, since shells start background jobs
# with SIGINT ignored; neither command tells the two apart.
. "$top_srcdir/tests/lib.sh"

# killed PID: ends the job, which must die of the signal.
killed() {
    kill "$1"
    status=0
    wait "$1" || status=$?
    [ "$status" -gt 128 ] || fail "status $status"
}

mkfifo source.tyco output
mkdir folder
echo old >folder/p.tyb
tyco-compile -o folder/p.tyb source.tyco &
exec 3>source.tyco
echo 'io!puti[1] |' >&3
killed $!
exec 3>&-
expect_lines folder/p.tyb old
[ "$(ls -A folder)" = p.tyb ] || fail "a scratch file is left"

# What a busy program has printed is out before the signal comes.
echo 'def Spin() = Spin[] in io!puts["early"] | Spin[]' | tyco-compile -
tyco-machine a.tyb >output &
read -r line <output
killed $!
[ "$line" = early ] || fail "read '$line'"
