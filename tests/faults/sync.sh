#!/bin/sh
# A file that is written whole is synced before it takes its name, and its folder after.
. "$top_srcdir/tests/lib.sh"

[ "$(uname)" = Linux ] || skip "needs LD_PRELOAD and /proc"
${CC:-cc} -shared -fPIC -o disk.so "$top_srcdir/tests/faults/data/disk.c"

# on_disk STATUS FAULT COMMAND...
on_disk() {
    status=$1 fault=$2
    shift 2
    run "$status" env DISK_FAULT="$fault" LD_PRELOAD="$PWD/disk.so" \
        ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0" "$@"
}

# syncs NAME COMMAND...: the last thing that the command writes is out/NAME.
syncs() {
    name=$1
    shift
    on_disk 0 none "$@"
    tail -n 3 stderr | sed -E 's/^sync (.tyco-|#).*/sync scratch/' >calls
    expect_lines calls 'sync scratch' "rename $name" 'sync out'
}

mkdir out
echo 'io!puti[1]' >out/a.tyco
ln -s out/target link
syncs a.tyb tyco-compile out/a.tyco
syncs a.tyb tyco-compile -o out/a.tyb out/a.tyco
syncs target tyco-compile -o link out/a.tyco
syncs a.c tyco-compile --emit-c out/a.tyco
syncs a tyco-compile --native out/a.tyco
syncs a.svg tyco --diagram=out/a.svg out/a.tyco

echo old >out/kept
on_disk 2 broken tyco-compile -o out/kept out/a.tyco
expect_text stderr 'cannot write out/kept: Input/output error'
expect_lines out/kept old
find out -name '.tyco-*' >left
expect_lines left

on_disk 0 unsupported tyco-compile -o out/kept out/a.tyco
cmp out/kept out/a.tyb
