#!/bin/sh
# Only an operation that is open can be completed.
. "$top_srcdir/tests/lib.sh"

# refused NUMBER MESSAGE
refused() {
    echo "import \"history\" let h = History[] in h!complete[h!invoke[1], 0]; h!complete[$1, 0];" >p.tyco
    run 1 tyco p.tyco
    expect_text stderr "p.tyco:1:"
    expect_text stderr "operation $1 of this history $2"
}
refused 0 'has completed already'
refused 1 'has not been invoked'
refused -1 'has not been invoked'
