#!/bin/sh
# The world module and the options of a simulation, wrongly used.
. "$top_srcdir/tests/lib.sh"

for call in 'Boot["a", "b", []]' 'Crash["a"]' 'Terminate["a"]' 'Pause["a", 1]' 'Partition[[], []]' \
    'Heal[]' 'Delay[1, 2]' 'Skew["a", 1]' 'LimitDisk["a", 1]'; do
    case $call in
    Boot*) echo "import \"world\" let ok() = $call in inaction" ;;
    *) echo "import \"world\" $call; inaction" ;;
    esac >a.tyco
    run 1 tyco a.tyco
    expect_text stderr "run-time error: ${call%%\[*} works only in a simulation; run this with --simulate"
    expect_text stderr a.tyco:1:
done

# fails CALL MESSAGE
fails() {
    printf 'import "time" import "world" %s; Sleep[1]; inaction\n' "$1" >a.tyco
    run 3 tyco --simulate a.tyco
    cat stdout stderr >report
    expect_text report "$2"
}
fails 'Crash["test"]' "the test's own host cannot be crashed"
fails 'Terminate["test"]' 'the test is ended by SIGTERM'
fails 'Crash[""]' 'the name of a host cannot be empty'
fails 'Partition[["a\x00b"], ["c"]]' 'or hold a zero byte'
fails 'Pause["a", -1]' 'Pause needs at least 0 milliseconds, not -1'
fails 'Delay[5, 4]' 'needs at least 5 milliseconds, not 4'
fails 'LimitDisk["a", -1]' 'LimitDisk needs at least 0 bytes'

# cannot_boot FILE MESSAGE
cannot_boot() {
    printf 'import "world" let error(why) = Boot["a", "%s", []] else inaction in io!puts[why]\n' "$1" >a.tyco
    run 0 tyco --simulate=1 a.tyco
    expect_text stdout "$2"
    run 0 tyco --simulate=20 a.tyco
}
echo 'io!puti[true]' >wrong.tyco
echo nonsense >wrong.tyb
cannot_boot absent.tyco 'cannot read absent.tyco: No such file'
cannot_boot wrong.tyco 'wrong.tyco:1:'
cannot_boot wrong.tyb 'wrong.tyb: '
cannot_boot 'a\x00b' 'cannot hold a zero byte'

echo 'import "process" let error(why) = Start["true", []] else inaction in io!puts[why]' >a.tyco
run 0 tyco --simulate=1 a.tyco
expect_text stdout 'starts no child process'

for options in --simulate=0 --simulate=x --max-time=5 '--simulate --max-time=0' \
    '--simulate --max-time=5y' '--simulate --max-time=99999999999999999999' '--simulate --explore' \
    '--simulate --native' '--simulate --stuck' '--simulate --fifo'; do
    # shellcheck disable=SC2086
    run 2 tyco $options a.tyco
done
