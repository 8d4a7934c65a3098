#!/bin/sh
# Arrays, random numbers, sleeping and exiting are modelled; the outside world is refused by name.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
import "array" import "random" import "system" import "time"
let a = New[1, 0] in new done
def Add(k) = Sleep[3600000]; let n = Get[a, 0] in let zero = Below[1] in Set[a, 0, n + k + zero]; done![]
in Add[1] | Add[2] | done?() = done?() = let n = Get[a, 0] in Exit[n]
END
outcomes 3
expect_lines found '"", "status": 1, "stuck": []' '"", "status": 2, "stuck": []' '"", "status": 3, "stuck": []'

echo 'import "file" branch Create["made"] into { ok(_) = inaction, error(_) = inaction }' >file.tyco
for option in --explore --replay=u0; do
    run 2 tyco $option file.tyco
    expect_text stderr Create
    expect_absent made
done
run 0 tyco --trace file.tyco
[ -f made ] || fail "a watched run is a real one"

# The command that is printed does replay, however the files are named.
mkdir 'my lib'
echo 'def Hang(r) = inaction' >'my lib/hang.tyco'
echo 'import "hang" io!puts["x"]; Hang[]; inaction' >"it's.tyco"
run 3 tyco --explore -I 'my lib' "it's.tyco" 'an argument'
run 0 sh -c "$(sed -n 's/^  replay: //p' stdout)"
expect_lines stdout x
