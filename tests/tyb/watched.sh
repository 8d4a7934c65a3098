#!/bin/sh
# Traces, --stuck and saved schedules come out as the release that wrote a version 1 file gave them.
# Each .seen file is that release's own record: after `$`, its options, and then what it printed.
# Never rewrite them.
. "$top_srcdir/tests/lib.sh"

# record SEEN COMMAND PROGRAM: runs the program again with each line of options.
record() {
    sed -n 's/^\$ //p' "$1" | while read -r options; do
        echo "\$ $options"
        # shellcheck disable=SC2086 # several options
        run 0 "$2" $options "$3" </dev/null
        sed 's/^/out: /' stdout
        # The records lack the name that a replay's trace adds to each step.
        sed -e '/^ *[0-9]/s/  by [^ ]*$//' -e 's/^/err: /' stderr
    done
}

# Only a replay keeps the steps of the released library, so any other trace is left out.
without_plain_traces() {
    awk '/^\$ / { keeps = /--replay/ || !imports } keeps || !/^err: +[0-9]/' imports="$(grep -c ^import "$source")"
}

# The frozen library has its forms spelt out, which moves its columns and rewords what is quoted.
# shellcheck disable=SC2016 # a trace quotes source between backticks
without_library_places() {
    sed -E 's/(sync|array)\.tyco:[0-9:]+/\1/g; s/`[^`]*` at (sync|array)$/\1/' "$1"
}

cp "$top_srcdir"/tests/tyb/data/watched/* .
for source in race.tyco pairs.pi boxes.abcl; do
    name=${source%.*}
    expect_text "$name.seen" '$ --replay=f'
    record "$name.seen" tyco-machine "$name.v1.tyb" >old
    diff -u "$name.seen" old || fail "$name.v1.tyb is watched differently"

    tyco-compile -O0 "$source"
    record "$name.seen" tyco-machine "$name.tyb" >new
    # A new file marks the library's code, which --stuck leaves out, and names the semaphore.
    without_library_places "$name.seen" | grep -v '^err: sync never taken' |
        sed 's/self!/semaphore!/; s/\[self\]/[semaphore]/' | without_plain_traces >expected
    without_library_places new | without_plain_traces | diff -u expected - ||
        fail "$source, compiled again, differs"

    record "$name.seen" tyco "$source" >direct
    grep -v '^err: ' "$name.seen" >expected
    grep -v '^err: ' direct | diff -u expected - || fail "$source, run directly, differs"
done
expect_text race.seen '$ --replay=u'
expect_text pairs.seen '$ --replay=u'
