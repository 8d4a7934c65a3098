#!/bin/sh
# `make fuzz` stops at the first seed that fails the target's checks, so each kind of seed must pass:
# programs, mistakes and library files.
. "$top_srcdir/tests/lib.sh"

# passes LANGUAGE FILE...
passes() {
    language=$1
    shift
    run 0 env FUZZ_LANGUAGE="$language" tyco-refuzz "$@"
    expect_lines stdout "$@"
}

passes tyco "$top_srcdir"/examples/*.tyco "$top_srcdir"/tests/mistakes/*.tyco "$top_srcdir"/lib/*.tyco
passes pict "$top_srcdir"/examples/*.pi "$top_srcdir"/lib/*.pi
passes abcl "$top_srcdir"/examples/*.abcl
