#!/bin/sh
# Every test, example and part of the library still compiles with the heads that --signatures prints.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
find "$top_srcdir/tests" "$top_srcdir/examples" "$top_srcdir/lib" -name '*.tyco' -type f \
    -exec python3 "$top_srcdir/tests/signatures/data/paste.py" {} + >counts ||
    fail "some signatures can't be pasted back"
expect_many 300 counts
at_least 800 "$(awk '{ sum += $1 } END { print sum }' counts)" "heads with annotations"
