# shellcheck shell=sh
# What every test script starts with. A command that fails, outside `run`, fails the test.
set -eu

# Long tests divide their work by this. CI raises it for the slow, sanitized build.
divisor=${TEST_DIVISOR:-1}
long=$((200000 / divisor))
export divisor long

# fail MESSAGE
fail() {
    printf '%s\n' "$*" >&2
    exit 1
}

# skip REASON: ends a test that cannot run here.
skip() {
    printf '%s\n' "$*" >&2
    exit 77
}

# run STATUS COMMAND...: COMMAND must exit with STATUS. Leaves the files stdout and stderr.
run() {
    run_expected=$1
    shift
    run_status=0
    "$@" >stdout 2>stderr || run_status=$?
    if [ "$run_status" -ne "$run_expected" ]; then
        cat stdout stderr >&2
        fail "$*: status $run_status, expected $run_expected"
    fi
}

# expect_lines FILE [LINE]...: FILE holds exactly these lines, or nothing if there are none.
expect_lines() {
    expect_file=$1
    shift
    { [ $# -eq 0 ] || printf '%s\n' "$@"; } | diff -u - "$expect_file" >&2 ||
        fail "$expect_file is not as expected"
}

# expect_text FILE TEXT: some line of FILE holds TEXT.
expect_text() {
    grep -qF -e "$2" "$1" || fail "$1 lacks '$2'; it starts: $(head -n 20 "$1")"
}

# at_least MINIMUM COUNT WHAT: keeps a test from passing when it has compared too little. A minimum
# that is divided down to 0 still asks for one.
at_least() {
    [ "${2:-0}" -ge $(($1 > 0 ? $1 : 1)) ] || fail "only ${2:-0} $3, of at least $1"
}

# expect_many MINIMUM FILE: FILE has at least that many lines.
expect_many() {
    at_least "$1" "$(($(wc -l <"$2")))" "lines in $2"
}

# expect_absent FILE
expect_absent() {
    [ ! -e "$1" ] || fail "$1 should not exist"
}

# repeat_lines COUNT BEFORE LINE AFTER: prints LINE for each i from 1, between the other two. LINE is
# a format for i, i - 1, i - 1, i and i.
repeat_lines() {
    before=$2 line=$3 after=$4 awk -v count="$1" 'BEGIN {
        print ENVIRON["before"]
        for (i = 1; i <= count; i++) printf ENVIRON["line"] "\n", i, i - 1, i - 1, i, i
        print ENVIRON["after"]
    }'
}
