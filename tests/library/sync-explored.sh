#!/bin/sh
# A Buffer is a queue in every run that --explore tries, and the schedules of earlier releases, which
# count steps inside the library, still replay.
. "$top_srcdir/tests/lib.sh"

cat >items.tyco <<'END'
import "sync"
let b = Buffer[3] in
def Put(n) = if n < 6 then b!put[n]; Put[n + 1]
and Get(n, sum) = if n = 0 then io!puti[sum] else let item = b!get[] in Get[n - 1, 10 * sum + item]
in Put[1] | Get[5, 0]
END
run 0 tyco --explore items.tyco
expect_text stdout '| 12345'
expect_text stdout '1 outcome, 0 stuck or failing. The search is complete.'

# The put that is released is the one whose item was taken. Either may come first.
cat >blocked.tyco <<'END'
import "sync"
let b = Buffer[0] in new done
def Put(n) = new r b!put[n, r] | Tell[r, n] and Tell(r, n) = r?() = done![n]
in Put[1] | Put[2] | let item = b!get[] in done?(n) = io!puti[10 * item + n]
END
run 0 tyco --explore blocked.tyco
grep '^  | ' stdout | sort >outputs
expect_lines outputs '  | 11' '  | 22'

# A loop through a Buffer has finitely many states.
echo 'import "sync" let b = Buffer[2] in def P() = b!put[1]; P[] and G() = let _ = b!get[] in G[] in P[] | G[]' >loop.tyco
run 0 tyco --explore loop.tyco
expect_text stdout 'The search is complete'

data=$top_srcdir/tests/library/data
expect_many 3 "$data/schedules"
while read -r program schedule output; do
    run 0 tyco --replay="$schedule" "$data/$program"
    expect_lines stdout "$output"
done <"$data/schedules"
