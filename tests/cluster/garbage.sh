#!/bin/sh
# A server gets back the memory and descriptors that its clients have dropped, although they
# allocate next to nothing.
. "$top_srcdir/tests/cluster/data/lib.sh"

unset TYCO_GC_STRESS
rounds=$((100 / divisor + 40))
broker broker
program server.tyco 'new server, answer
    server?*{ table(n) => let a = array.New[200000, n] in fun(i) => array.Get[a, i + 0] + 0,
              file() => branch Open["server.tyco"] into { error(why) = Panic[why],
                ok(f) = fun() => branch Close[f] into { ok() = 1, error(_) = 0 } },
              quit() = Exit[0] } |
    Export["server", server, answer] | Ready[answer]'
sed '1s/^/import "file" import "stream" /' server.tyco >edited && mv edited server.tyco
# It hands on the server's channels, and so holds them for as long as its own client does.
program relay.tyco 'branch Import["server"] into { error(why) = Fail[why], ok(server) = new relay, answer
    relay?*{ table(n) => let f = server!table[n + 0] in fun(i) => f![i + 0] + 0, quit() = server!quit[] } |
    Export["relay", relay, answer] | Ready[answer] }'

# client NAME STEP: takes the step many times, and has the server quit.
client() {
    program client.tyco "branch Import[\"$1\"] into { error(why) = Fail[why], ok(server) =
        def Loop(n) = if n = 0 then io!puts[\"done\"] | server!quit[] | Exit[0] else $2 in Loop[$rounds] }"
    run 0 tyco client.tyco "$url"
    expect_lines stdout "done"
    finish 0 server
}

use_table='let f = server!table[n] in if f![1] = n then Loop[n - 1]'
serve server tyco --max-heap=24M server.tyco "$url"
client server "$use_table"

serve server tyco --max-heap=24M server.tyco "$url"
serve relay tyco relay.tyco "$url"
client relay "$use_table"

serve server sh -c "ulimit -n 48; exec tyco server.tyco $url"
client server 'let _ = server!file[] in Loop[n - 1]'

# What a client does hold still counts.
serve server env TYCO_PEER_TIMEOUT=$patience tyco --max-heap=24M server.tyco "$url"
program hoarder.tyco 'branch Import["server"] into { error(why) = Fail[why], ok(server) =
    def Hoard(before) = let f = server!table[1] in Hoard[fun(i) => f![i] + before![i]]
    and Keep(last) = Hoard[last] in Keep[fun(i) => i + 0] }'
start hoarder tyco hoarder.tyco "$url"
finish 1 server
expect_text server.err 'the heap has outgrown its limit'
