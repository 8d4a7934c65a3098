#!/bin/sh
# The program is run only once, since it waits five seconds to be cut off.
. "$top_srcdir/tests/lib.sh"

run 0 tyco "$top_srcdir/tests/library/pipeline-all.tyco"
sort stdout >sorted
expect_lines sorted 'cut off' echoed
