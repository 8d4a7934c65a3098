#!/bin/sh
# The pairs of examples/protocols/: each faulty one has its fault, which replays, and each mended one
# has none.
. "$top_srcdir/tests/lib.sh"
cp "$top_srcdir"/examples/protocols/*.tyco .

# pair FAULTY MENDED INVARIANT
pair() {
    run 3 tyco --explore --first "$1"
    expect_text stdout "$3"
    replay=$(sed -n 's/^  replay: tyco //p' stdout | sed -n 1p)
    # shellcheck disable=SC2086 # the schedule and the file
    run 1 tyco $replay
    expect_text stderr "$3"
    run 0 tyco --explore "$2"
    expect_text stdout "The search is complete"
    ! grep -i never stdout || fail "$2 has a condition that is never true"
}

pair ./paxos-faulty.tyco ./paxos-mended.tyco "only one value is chosen"
pair ./election-faulty.tyco ./election-mended.tyco "a term has at most one leader"
pair ./lease-faulty.tyco ./lease-mended.tyco "no update is lost"

run 3 tyco --explore --fifo --refines=window-spec.tyco ./window-faulty.tyco
expect_text stdout 'cannot begin with: "one", "two", "three", "one"'
run 0 tyco --explore --fifo --refines=window-spec.tyco ./window-mended.tyco
run 3 tyco --explore --fifo ./window-faulty.tyco
expect_text stdout "more words come out than went in"

run 0 tyco --explore "$top_srcdir/examples/replicas.tyco"
expect_text stdout "east has tea, west has coffee"
expect_text stdout "4 outcomes"
