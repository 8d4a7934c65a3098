#!/bin/sh
# Within at another program's channel takes a message that is there, times out although that program
# is silent, and loses nothing.
. "$top_srcdir/tests/cluster/data/lib.sh"

broker broker
program keeper.tyco 'new box, answer Export["box", box, answer] | Ready[answer] | box![1]'
serve keeper tyco keeper.tyco "$url"
program taker.tyco 'def Take(box, time, r) =
      branch Within[time, box] into { ok(n) = io!puti[n] | r![], timeout() = io!puts["timeout"] | r![] }
    and Pause(r) = branch ReadLine[] into { line(_) = r![], end() = r![] }
    in branch Import["box"] into { error(why) = Fail[why], ok(box) =
      Take[box, 20000]; io!puts["ready"] | Pause[]; Take[box, 10]; Pause[]; box![2] | Take[box, 20000]; Exit[0] }'
mkfifo taker.in
serve taker env TYCO_PEER_TIMEOUT=1000000 tyco taker.tyco "$url"
signal STOP keeper
echo >taker.in
await taker.out timeout
signal CONT keeper
echo >taker.in
finish 0 taker
expect_lines taker.out 1 ready timeout 2
