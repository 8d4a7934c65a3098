#!/bin/sh
# A receiver that sleeps between messages is still able to take them, so its sender is held back.
. "$top_srcdir/tests/lib.sh"

cat >p.tyco <<'END'
import "system" import "time"
def Source(c) = c![1] | Source[c]
and Sink(c, n) = if n = 0 then Exit[0] else c?(_) = Sleep[1]; Sink[c, n - 1]
in new c Source[c] | Sink[c, 200]
END
run 0 tyco --max-heap=4M p.tyco
