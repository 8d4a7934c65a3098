# shellcheck shell=sh
# For tests of the options that watch or steer a run.
. "$top_srcdir/tests/lib.sh"

# program: compiles standard input to p.tyb, without optimising.
program() {
    cat >p.tyco
    tyco-compile -O0 p.tyco
}

# outcomes STATUS [OPTION]...: explores, with the file `input` as standard input, and leaves each
# outcome, without its schedule, in the sorted file `found`.
outcomes() {
    outcomes_status=$1
    shift
    touch input
    run "$outcomes_status" tyco-machine --explore --json "$@" p.tyb <input
    sed -n 's/^  {"output": \(.*\), "schedule".*/\1/p' stdout | LC_ALL=C sort >found
}
