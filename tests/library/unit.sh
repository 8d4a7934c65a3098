#!/bin/sh
# The library's own tests pass under `tyco --test`, and those about waiting do so in every run.
. "$top_srcdir/tests/lib.sh"

# tests/run runs the same tests as programs, and that is enough under a stressed collector.
export TYCO_GC_STRESS=
unit=$top_srcdir/tests/library/unit

# passes MINIMUM OPTION FILE...: every test that the files define is found and passes.
passes() {
    minimum=$1 option=$2
    shift 2
    count=$(cat "$@" | grep -c '^def Test')
    at_least "$minimum" "$count" tests
    run 0 tyco --test --timeout=0 "$option" "$@"
    tail -n 1 stdout >last
    expect_lines last "$count passed, 0 failed"
}

passes 230 -O1 "$unit"/*.tyco
passes 230 -O0 "$unit"/*.tyco
passes 20 --explore "$unit/sync-test.tyco" "$unit/time-test.tyco" "$unit/check-test.tyco"
passes 25 --simulate=10 "$unit/sync-test.tyco" "$unit"/time-*.tyco "$unit/../world-test.tyco"
