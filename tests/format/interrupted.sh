#!/bin/sh
# When writing fails or the command is killed, the file is whole and has nothing beside it.
. "$top_srcdir/tests/lib.sh"

mkdir src
repeat_lines 2000 '' 'io!puti[ %d ] |' inaction >src/long.tyco
cp src/long.tyco before
is_intact() {
    cmp src/long.tyco before
    ls -A src >left
    expect_lines left long.tyco
}

run 2 sh -c 'ulimit -f 8; exec tyco-format src'
expect_text stderr 'cannot write src/long.tyco: File too large'
is_intact

[ "$(uname)" = Linux ] || exit 0
${CC:-cc} -shared -fPIC -o disk.so "$top_srcdir/tests/faults/data/disk.c"
# on_disk STATUS FAULT
on_disk() {
    run "$1" env DISK_FAULT="$2" LD_PRELOAD="$PWD/disk.so" \
        ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0" tyco-format src
}
on_disk 2 broken
is_intact

on_disk 137 killed
# Some file systems have no files without a name.
if grep -q '^sync .tyco-' stderr; then rm src/.tyco-*; fi
is_intact
