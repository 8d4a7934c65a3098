#!/bin/sh
# Constants are computed, tests merge into jumps, and io is called directly.
. "$top_srcdir/tests/optimiser/data/lib.sh"

program 14 yes <<'END'
io!puti[2 + 3 * 4] | if not 1 > 2 and true then io!puts["yes"] else io!puts["no"]
END
becomes ' (add|mul|gt|eq|jeq) ' 6 0
becomes ' send ' 3 0
becomes '"no"' 1 0

program 6 6 <<'END'
let n = io!geti[] in if not 3 >= n then io!puti[n + 1] | io!puti[1 + n]
END
becomes ' add ' 2 1
becomes ' (ge|le|eq) ' 2 0
becomes ' jle +r., 3' 0 1
