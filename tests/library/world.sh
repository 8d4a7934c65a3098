#!/bin/sh
# What each definition of the world module does to the programs of a host.
. "$top_srcdir/tests/lib.sh"

mkdir folder
cat >folder/clock.tyco <<'END'
import "random" import "stream" import "system" import "tcp" import "time"
def Serve(l) = let ok(s) = Accept[l] else Fail["no"] in let some(word) = Argument[1] else Fail["no"] in
  Post[s, "\(word ^ "") \(Below[1000000] + 0)\n\(Now[] + 0)\n"] | Serve[l]
in let ok(l) = Listen["0.0.0.0", 80] else Fail["no"] in Serve[l]
END
tyco-compile -o folder/clock.tyb folder/clock.tyco

# scenario TEXT: a test that has booted the clock on the host a.
scenario() {
    cat >folder/test.tyco <<END
import "check" import "random" import "stream" import "string" import "system" import "tcp"
import "time" import "world"
def Line(s) => let line(text) = ReadLine[s] else Panic["no"] in text
and Dial() => let ok(s) = Connect["a", 80] else Panic["no"] in s
and Time() => let s = Dial[] in let _ = Line[s] in let some(n) = ToInt[Line[s]] else Panic["no"] in n
and IsUp() => branch Connect["a", 80] into { ok(_) = true, error(_) = false }
and Start() => let ok() = Boot["a", "${program:-clock.tyco}", ["hello"]] else Panic["no"] in Sleep[1000]
in Start[]; $1 Exit[0]
END
}

holds() {
    scenario "$1"
    run 0 tyco --simulate=40 folder/test.tyco
}

holds 'Crash["a"]; Assert[not IsUp[], "up"]; Start[]; Assert[IsUp[], "down"];'
holds 'Terminate["a"]; Assert[not IsUp[], "up"];'
holds 'let t = Now[] in Pause["a", 5000]; Assert[Now[] < t + 100, "late"]; Assert[Time[] >= t + 5000, "early"];'
holds 'Pause["a", 500000]; Crash["a"]; let t = Now[] in Start[]; Assert[Time[] < t + 5000, "paused"];'
holds 'let t = Now[] in Pause["test", 5000]; Sleep[0]; Assert[Now[] >= t + 5000, "early"];'
holds 'Skew["a", 70000]; Skew["a", -10000]; let d = Time[] - Now[] in Assert[d > 58000 and d <= 60000, "skew"];'
holds 'Delay[300, 300]; let t = Now[] in Assert[Time[] >= t + 300, "early"];'
holds 'let t = Now[] in Partition[["x", "a"], ["test"]]; (Sleep[3000]; Heal[]; inaction) | Assert[Time[] >= t + 3000, "early"];'
program=clock.tyb
holds 'Assert[IsUp[], "down"];'
unset program

# The test draws from the seed, and a booted program as it would for real.
scenario 'io!puts[Line[Dial[]]]; io!puti[Below[1000000]];'
tyco --simulate=1 --seed=1 folder/test.tyco >one
tyco --simulate=1 --seed=2 folder/test.tyco >two
echo 'import "random" io!puts["hello \(Below[1000000] + 0)"]' >real.tyco
real=$(tyco real.tyco)
expect_text one "$real"
expect_text two "$real"
! cmp -s one two || fail 'two seeds draw alike'

# A program may crash its own host, and may boot others.
echo 'import "system" import "time" import "world" let ok() = Boot["a", "clock.tyco", ["x"]] else Fail["no"] in Sleep[5000]; Crash["a"]; Sleep[1]; io!puti[1 / 0]' >folder/rash.tyco
program=rash.tyco
holds 'Assert[IsUp[], "down"]; Sleep[9000]; Assert[not IsUp[], "up"];'

# A program that ends waits for its peer to take what it has written, while the world goes on.
cat >folder/parting.tyco <<'END'
import "stream" import "string" import "system" import "tcp"
let ok(l) = Listen["0.0.0.0", 80] else Fail["no"] in let ok(s) = Accept[l] else Fail["no"] in
let ok() = Write[s, Repeat["x", 20000]] else Fail["no"] in Exit[0]
END
program=parting.tyco
holds 'let s = Dial[] in Post[s, "unread"] | Sleep[100]; let data(_) = ReadExactly[s, 20000] else Fail["lost"] in'
