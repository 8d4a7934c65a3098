#!/bin/sh
# A reader that goes away ends an endless program: quietly, or with an error if SIGPIPE is ignored.
. "$top_srcdir/tests/lib.sh"

echo 'def P(n) = io!puti[n] | P[n + 1] in P[1]' | tyco-compile -
{ tyco-machine a.tyb 2>stderr || echo $? >status; } | head -n 2 >stdout
expect_lines stdout 1 2
if [ "$(cat status)" -gt 128 ]; then
    expect_lines stderr
else # whatever started the tests ignores the signal
    expect_text stderr 'Broken pipe'
fi

trap '' PIPE
{ tyco-machine a.tyb 2>stderr || echo $? >status; } | head -n 1 >stdout
expect_lines status 1
expect_text stderr 'run-time error: cannot write to standard output: Broken pipe'
