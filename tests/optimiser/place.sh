#!/bin/sh
# A definition that only waits is queued directly, unless it could overtake an object.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 7 <<'END'
def Cell(self, v) = self?(r) = r![v] | Cell[self, v]
in new c Cell[c, 7] | let v = c![] in io!puti[v]
END
becomes ' place ' 0 1

program caller <<'END'
def Server(self) = self?() = io!puts["server"] | Server[self]
in new c, d d![c] | d?(same) = Server[same] | c![] | c?() = io!puts["caller"]
END
becomes ' place ' 0 0
