#!/bin/sh
# Many seeds: the lowest that fails, whatever the threads; --max-time; and Ctrl-C.
. "$top_srcdir/tests/lib.sh"

# Runs differ much in length, so that threads finish them out of order.
cat >rare.tyco <<'END'
import "check" import "random" import "time"
def Idle(n) => if n > 0 then Sleep[1]; Idle[n - 1]
in let fate = Below[12] in Idle[Below[3000]]; Assert[fate > 0, "unlucky"]; inaction
END
tyco-compile -o rare.tyb rare.tyco
for first in 1 40 80 120; do
    lowest=$first
    while tyco-machine --simulate=1 --seed=$lowest rare.tyb >/dev/null 2>&1; do
        lowest=$((lowest + 1))
        [ $lowest -lt $((first + 200)) ] || fail 'no seed fails'
    done
    for cores in 1 2 7; do
        run 3 tyco-machine --simulate --json --seed=$first --cores=$cores rare.tyb
        expect_text stdout "{\"runs\": $((lowest - first + 1)), \"seed\": $lowest, "
    done
done

echo 'import "time" Sleep[90_000]; inaction' >long.tyco
for time in 91 2m 1h 90100ms; do
    run 0 tyco --simulate=20 --max-time=$time long.tyco
done
for time in 89 1m 89999ms; do
    run 3 tyco --simulate=20 --max-time=$time long.tyco
done
echo 'def Spin(n) = Spin[n + 1] in Spin[0]' >spin.tyco
run 3 tyco --simulate --max-time=100ms spin.tyco

# Computing takes time, so a program that watches the clock sees it move.
echo 'import "time" def Watch() = if Elapsed[] < 5.0 then Watch[] else io!puts["moved"] in Watch[]' >watch.tyco
run 0 tyco --simulate=1 watch.tyco
expect_lines stdout moved

# The timers of sites are heeded too.
cat >sites.tyco <<'END'
import "check" import "time"
def Nap(done) = Sleep[5000]; done![]
in new done (spawn Nap[done]) | done?() = Assert[Elapsed[] >= 5000.0 and Elapsed[] < 5200.0, "late"]; inaction
END
run 0 tyco --simulate=100 sites.tyco

run 4 timeout --preserve-status -s INT 2 tyco --simulate=1000000000000 --json long.tyco
expect_text stdout '"seed": null'
