# shellcheck shell=sh
# For the tests of check.tyco's definitions.
. "$top_srcdir/tests/observe/data/lib.sh"

# verdict STATUS [OPTION...]: every way of searching p.tyb gives that status, and each outcome
# replays. The last report is that of the default search.
verdict() {
    wanted=$1
    shift
    run "$((wanted ? wanted : 4))" tyco-machine --explore --random=300 "$@" p.tyb
    cp stdout reports
    run "$wanted" tyco-machine --explore --no-reduction "$@" p.tyb
    cat stdout >>reports
    run "$wanted" tyco-machine --explore "$@" p.tyb
    cat stdout >>reports
    awk '/run-time error/ { error = $0; sub(/^ */, "", error) }
         /--replay=/ { sub(/.*--replay=/, ""); print $1, error; error = "" }' reports |
        sort -u >replays
    while read -r schedule error; do
        status=0
        tyco-machine --replay="$schedule" p.tyb >/dev/null 2>replayed || status=$?
        if [ "$status" != "$((${#error} ? 1 : 0))" ] || [ "$(tail -n 1 replayed)" != "$error" ]; then
            fail "$schedule gives status $status and '$(cat replayed)', not '$error'"
        fi
    done <replays
}

# prints OUTPUTS [OPTION...]: these are all that p.tyb can print, each with its lines run together.
prints() {
    outputs=$1
    shift
    verdict 0 "$@"
    found=$(awk '/^  \| / { text = text $2 } /--replay=/ { print text ? text : "-"; text = "" }' \
        stdout | LC_ALL=C sort -u | xargs)
    [ "$found" = "$outputs" ] || fail "it can print '$found', not '$outputs'"
}

states() {
    sed -n 's/^\([0-9]*\) states*,.*/\1/p' stdout
}
