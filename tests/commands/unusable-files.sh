#!/bin/sh
# A file that cannot be read, written or loaded gives status 2 and is named.
. "$top_srcdir/tests/lib.sh"

echo 'io!puti[1]' >one.tyco
mkdir folder
: >empty.tyb
for file in missing.tyco folder; do
    run 2 tyco-compile "$file"
    expect_text stderr "$file"
done
for file in missing/one.tyb folder; do
    run 2 tyco-compile -o "$file" one.tyco
    expect_text stderr "$file"
done
for file in missing.tyb folder empty.tyb one.tyco; do
    run 2 tyco-machine "$file"
    expect_text stderr "$file"
done
