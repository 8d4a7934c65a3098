#!/bin/sh
# A definition that only waits is queued directly, unless it could overtake an object.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 7 <<'END'
def Cell(self, v) = self?(r) = r![v] | Cell[self, v + 1]
in new c Cell[c, 7] | let v = c![] in io!puti[v]
END
becomes ' place ' 0 1

program caller <<'END'
def Server(self) = self?() = io!puts["server"] | Server[self]
in new c, d d![c] | d?(same) = Server[same] | c![] | c?() = io!puts["caller"]
END
becomes ' place ' 0 0

# An object goes back before the call that its method makes.
program 7 <<'END'
def Down(n) => if n = 0 then 0 else 1 + Down[n - 1]
and Add(self, k) = self?(n, r) = Add[self, k] | let m = Down[n] in r![m + k]
in new c, kept kept![c] | Add[c, 2] | io!puti[c![io!geti[]]]
END
becomes ' place ' 0 2
