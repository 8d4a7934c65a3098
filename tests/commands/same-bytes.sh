#!/bin/sh
# The same source gives the same bytes wherever it is, and the same run each time.
. "$top_srcdir/tests/lib.sh"

runs=0
for source in "$top_srcdir"/examples/*.tyco; do
    cp "$source" .
    tyco-compile -o there.tyb "$source"
    tyco-compile -o here.tyb "${source##*/}"
    cmp here.tyb there.tyb
    ! grep -q "^-- tested by" "$source" || continue
    tyco-machine here.tyb >first
    tyco-machine here.tyb | cmp - first
    runs=$((runs + 1))
done
at_least 5 "$runs" "examples were run"
