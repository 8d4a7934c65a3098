# shellcheck shell=sh
# What the tests with a broker start with. All that they start is killed when they end.
. "$top_srcdir/tests/lib.sh"

PATH=$PATH:/usr/sbin
command -v nats-server >/dev/null || skip "needs nats-server"
unset NATS_CA NATS_CERT NATS_KEY NATS_CREDS TYCO_PEER_TIMEOUT
data=$top_srcdir/tests/cluster/data
# A TYCO_PEER_TIMEOUT that is short, but that a busy machine does not reach by chance.
patience=$((divisor > 1 ? 2000 : 1000))
export patience
cp "$data"/*.tyco .

stop_all() {
    for file in *.pid; do
        [ ! -f "$file" ] || stop "${file%.pid}"
    done
}
trap 'stop_all; [ ! -s reports ] || fail "$(cat reports)"' EXIT
trap 'exit 1' HUP INT TERM

# start NAME COMMAND...: runs it in the background, into NAME.out and NAME.err. Its input is the
# pipe NAME.in, if there is one.
start() {
    started=$1 input=$1.in
    shift
    [ -p "$input" ] || input=/dev/null
    : >"$started.out"
    : >"$started.err"
    "$@" <>"$input" >>"$started.out" 2>>"$started.err" &
    echo $! >"$started.pid"
}

# signal SIGNAL NAME
signal() {
    kill -s "$1" "$(cat "$2.pid")"
}

# stop NAME: kills it. It then has no status to show a sanitizer's report by, so that is kept.
stop() {
    signal KILL "$1" 2>/dev/null || :
    wait "$(cat "$1.pid")" 2>/dev/null || :
    rm "$1.pid"
    grep -a -A 40 'Sanitizer\|runtime error' "$1.err" >>reports || :
}

give_up() {
    tail -n 12 ./*.out ./*.err >&2
    fail "$1"
}

# eventually COMMAND...: waits until it succeeds.
eventually() {
    until_time=$(($(date +%s) + 30))
    until "$@"; do
        [ "$(date +%s)" -lt "$until_time" ] || give_up "waited in vain for: $*"
        sleep 0.02
    done
}

# await FILE TEXT
await() {
    eventually grep -qF -e "$2" "$1"
}

has_ended() {
    ! signal 0 "$1" 2>/dev/null
}

# finish STATUS NAME: it must end by itself, with that status.
finish() {
    eventually has_ended "$2"
    finished=0
    wait "$(cat "$2.pid")" || finished=$?
    rm "$2.pid"
    [ "$finished" -eq "$1" ] || give_up "$2: status $finished, expected $1"
}

# broker NAME [OPTION]...: starts one on a free port, or on the one that -p gives. Sets $port and $url.
broker() {
    broker_name=$1
    shift
    start "$broker_name" nats-server -a 127.0.0.1 -p -1 "$@"
    await "$broker_name.err" 'Server is ready'
    port=$(sed -n 's/.*Listening for client connections on 127.0.0.1://p' "$broker_name.err")
    url=nats://127.0.0.1:${port:?}
    tyco join.tyco "$url" >joined 2>&1 || :
    ! grep -q 'cannot load\|without the NATS' joined || skip "needs the NATS client"
}

# serve NAME COMMAND...: starts a program, and waits until it says that it is ready.
serve() {
    start "$@"
    eventually is_ready "$1"
}

is_ready() {
    ! has_ended "$1" || give_up "$1 has ended"
    grep -q ready "$1.out"
}

# program FILE LINE...: writes a program that joins the broker at its first argument, and goes on.
program() {
    program_file=$1
    shift
    printf '%s\n' 'import "cluster" import "site" import "system" import "time" import "console"' \
        'import "string" as text import "array" as array import "common"' 'Join[];' "$@" >"$program_file"
}

has_lines() {
    [ "$(wc -l <"$1")" -ge "$2" ]
}

# start_stream URL: has sender.tyco send to the counter until end_stream.
start_stream() {
    [ -p sender.in ] || mkfifo sender.in
    start sender tyco sender.tyco "$1"
    flows
}

# Waits until the counter has had more than can have been on its way.
flows() {
    eventually has_lines counter.out $(($(wc -l <counter.out) + 5))
}

end_stream() {
    echo >sender.in
    finish 0 sender
    expect_lines sender.out 'all have arrived'
    expect_lines sender.err
    expect_lines counter.err
}

# relay NAME RATE: starts relay.py in front of the last broker. Sets $relayed, its URL.
relay() {
    command -v python3 >/dev/null || skip "needs python3"
    mkfifo "$1.in"
    serve "$1" python3 "$data/relay.py" "$port" "$2"
    relayed=nats://127.0.0.1:$(sed -n 's/ready at //p' "$1.out")
    export relayed
}

# has_count FILE TEXT COUNT: whether at least so many lines hold the text.
has_count() {
    [ "$(grep -cF -e "$2" "$1")" -ge "$3" ]
}

# tell RELAY COMMAND
tell() {
    told=$(grep -c 'done' "$1.out") || :
    echo "$2" >"$1.in"
    eventually has_count "$1.out" 'done' $((told + 1))
}

# can_call URL: whether the counter answers.
can_call() {
    tyco caller.tyco "$1" >called 2>&1
}
