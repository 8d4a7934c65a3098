#!/bin/sh
# With --links, what one site sends another is delayed, but in order.
. "$top_srcdir/tests/observe/data/lib.sh"

# outputs [OUTPUT]...: are those of the program on standard input, and each of them replays.
outputs() {
    program
    for option in --no-reduction --links; do
        outcomes 0 --links $option
        sed 's/^"\([^"]*\)".*/\1/; s/\\n//g' found >printed
        expect_lines printed "$@"
    done
    sed -n 's/.*"schedule": "\([^"]*\)".*/\1/p' stdout >schedules
    while read -r schedule; do
        tyco-machine --replay="$schedule" --trace p.tyb 2>trace | tr -d '\n'
        echo
    done <schedules | LC_ALL=C sort >replayed
    expect_lines replayed "$@"
}

outputs 12 <<'END'
def Source(c) = c![1] | c![2]
in new c spawn Source[c] | c?(x) = io!puti[x]; c?(y) = io!puti[y]
END

# A third site may overtake, which --fifo alone does not allow.
outputs 12 21 <<'END'
def Relay(c) = c![2]
and Source(c) = c![1] | spawn Relay[c]
in new c spawn Source[c] | c?(x) = io!puti[x]; c?(y) = io!puti[y]
END

# An object that waits afar is in line with the messages of its site.
outputs a <<'END'
def Far(c, d) = (c?() = io!puts["a"]) | d![]
in new c, d spawn Far[c, d] | d?() = c![] | c?() = io!puts["b"]
END

# The news of a failure follows what the site has sent.
outputs sent <<'END'
import "site"
def Fail(c, n) = c!["sent"] | io!puti[1 / n]
in let s = NewSite[] in new c spawn Fail[c, 0] at s |
branch Watch[s] into { failed(_) = c!["failed"] | c?(x) = io!puts[x], stopped() = inaction }
END

# A link is owed its turn, though it keeps growing, and a loop through links is finite.
program <<'END'
import "check"
def Echo(c) = c?(r) = r![] | Echo[c]
and Start(r) = new c r![c] | Echo[c]
and Ping(c) = new r c![r] | r?() = Ping[c]
and Far(d) = d![]
in let g = Goal["arrives"] in let c = spawn Start[] in new d
Ping[c] | spawn Far[d] | d?() = g!reached[]
END
run 0 tyco-machine --explore --links p.tyb

# Within takes a message that was there already. One that comes too late goes back, perhaps
# after the next has been taken.
outputs 1 <<'END'
import "time"
def Far(c) = branch Within[0, c] into { ok(n) = io!puti[n], timeout() = io!puts["late"] }
in new c c![1] | spawn Far[c]
END
outputs 1 2 ok <<'END'
import "time"
def Far(c, d) = branch Within[0, c] into { ok(_) = d![false], timeout() = d![true] }
and Send(c) = c![1] | c![2]
in new c, d spawn Far[c, d] | spawn Send[c] | d?(late) = if late then (c?(n) = io!puti[n]) else io!puts["ok"]
END
run 2 tyco-machine --links p.tyb
run 0 tyco --li p.tyco
