#!/bin/sh
# With --fair-luck, only the endless runs in which every recurring draw goes each way count.
. "$top_srcdir/tests/observe/data/lib.sh"

# verdict STATUS: for the program on standard input, which starves a goal if luck may be unfair.
verdict() {
    program
    run 3 tyco-machine --explore p.tyb
    run "$1" tyco-machine --explore --fair-luck --no-reduction p.tyb
    run "$1" tyco-machine --explore --fair-luck p.tyb
}

# It takes three lucky draws in a row.
verdict 0 <<'END'
import "check" import "random"
def Try(g, n) = if n = 3 then g!reached[] else if Below[2] = 0 then Try[g, 0] else Try[g, n + 1]
in Try[Goal["through"], 0]
END

# Luck may lead to where no luck helps. The loop shows each way of the draw there.
verdict 3 <<'END'
import "check" import "random"
def Try(g) = if Below[2] = 0 then g!reached[] else Lost[g]
and Lost(g) = let n = Below[3] in io!puti[n]; if n = 3 then g!reached[] else Lost[g]
in Try[Goal["through"]]
END
schedule=$(sed -n 's/.*--replay=\([^ ]*\).*/\1/p' stdout | grep :)
for way in r0 r1 r2; do
    case ${schedule#*:} in *$way*) ;; *) fail "the loop of $schedule lacks $way" ;; esac
done
run 0 tyco-machine --stuck --replay="$schedule" p.tyb
expect_text stderr 'unmet goal: "through"'

# The scheduler is no luck: it can wait for the draw, and then deliver the wrong guess.
verdict 3 <<'END'
import "check" import "random"
def Round(g) = new guess, guessed, drawn
    guess![0] | guess![1] | (guess?(x) = guessed![x]) | Draw[drawn] |
    drawn?(y) = guessed?(x) = if x = y then g!reached[] else Round[g]
and Draw(drawn) = drawn![Below[2]]
in Round[Goal["guessed"]]
END

# But it can't see ahead.
verdict 0 <<'END'
import "check" import "random"
def Round(g) = new guess
    guess![0] | guess![1] | guess?(x) = if x = Below[2] then g!reached[] else Round[g]
in Round[Goal["guessed"]]
END

# A loss is luck too. Equal messages count as one here, so the sender need not wait.
verdict 0 <<'END'
import "check"
def Send(c) = c![] | Send[c]
and Take(c, g) = c?() = g!reached[] | Take[c, g]
in new c Lossy[c]; Duplicating[c]; Send[c] | Take[c, Goal["through"]]
END

# One of the values that are not tried might meet the goal.
program <<'END'
import "check" import "random"
def Try(g) = if Below[5000] = 7 then g!reached[] else Try[g]
in Try[Goal["seven"]]
END
run 4 tyco-machine --explore --fair-luck p.tyb
run 2 tyco-machine --fair-luck p.tyb
