#!/bin/sh
# A rejected program makes no file and leaves an existing one alone.
. "$top_srcdir/tests/lib.sh"

mkdir source
for program in '"unclosed' 'io!puti[' 'nobody![]' 'io!puti[true]'; do
    echo "$program" >source/bad.tyco
    run 1 tyco-compile source/bad.tyco
    ls -A source >files
    expect_lines files bad.tyco

    echo precious >source/bad.tyb
    run 1 tyco-compile source/bad.tyco
    expect_lines source/bad.tyb precious
    rm source/bad.tyb
done
