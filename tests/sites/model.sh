#!/bin/sh
# Seeded runs of the real sites, with Stop and failure, are all among the explorer's outcomes.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
run 0 python3 -B "$top_srcdir/tests/sites/data/model.py" 1 $((100 / divisor))
at_least $((70 / divisor)) "$(sed -n 's/ programs compared$//p' stdout)" "programs compared"
at_least $((15 / divisor)) "$(sed -n 's/ with a guarded site$//p' stdout)" "with a guarded site"
run 0 python3 -B "$top_srcdir/tests/sites/data/links.py" 1 $((60 / divisor))
at_least $((30 / divisor)) "$(sed -n 's/ programs compared$//p' stdout)" "programs with links"
