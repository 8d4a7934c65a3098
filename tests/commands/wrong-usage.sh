#!/bin/sh
# Wrong usage gives status 2 and a message on standard error.
. "$top_srcdir/tests/lib.sh"

echo 'io!puti[1]' >one.tyco
tyco-compile -o good.tyb one.tyco

refused() {
    run 2 "$@"
    expect_lines stdout
    expect_text stderr "$1"
}

refused tyco-compile
refused tyco-compile --nonsense one.tyco
refused tyco-compile one.tyco -o
refused tyco-compile one.tyco one.tyco
refused tyco-compile -x cobol one.tyco
expect_absent one.tyb

refused tyco-machine
refused tyco-machine --nonsense good.tyb
for size in '' lots -1 12Q 99999999999999999999G; do
    refused tyco-machine --max-heap="$size" good.tyb
done
