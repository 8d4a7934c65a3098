#!/bin/sh
# An instantiation or object that is written early can still take over the frame.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 0 <<'END'
def Count(n, out) = if n > 0 then Count[n - 1, out] | (if n < 0 then out![n]) else out![n]
in new out Count[1000000, out] | out?(n) = io!puti[n]
END
allocates_little

program 1 <<'END'
new c (c?(n) = io!puti[n]) | c![1]
END
becomes ' place ' 1 0

program first <<'END'
new c (c?() = io!puts["first"]) | (if true then c?() = io!puts["second"]) | c![]
END
becomes ' place ' 2 1
