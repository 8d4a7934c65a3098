#!/bin/sh
# Terminate reaches a program that awaits a signal, at any site, and ends one that does not.
. "$top_srcdir/tests/lib.sh"

cat >server.tyco <<'END'
import "stream" import "system" import "tcp"
def Hear(out) = out![branch AwaitSignal[] into { terminate() = "terminate", interrupt() = "", hangup() = "" }]
in let ok(listener) = Listen["localhost", 1] in let ok(socket) = Accept[listener] in
new heard (spawn Hear[heard]) | (heard?(name) = Post[socket, name ^ "\n"]) |
let ok(_) = ReadAll[socket] in inaction
END
cat >test.tyco <<'END'
import "stream" import "tcp" import "time" import "world"
def Next(socket) => branch ReadLine[socket] into { line(text) = text, end() = "end", error(why) = why }
in let ok() = Boot["a", "server.tyco", []] in Sleep[1000];
let ok(socket) = Connect["a", 1] in Sleep[1000];
Terminate["a"]; io!puts[Next[socket]]; Sleep[1000]; Terminate["a"]; io!puts[Next[socket]]
END
for _ in with-a-site without; do
    for seed in 1 2 3 4 5; do
        run 0 tyco --simulate=1 --seed=$seed test.tyco
        expect_lines stdout terminate end
    done
    sed 's/spawn //' server.tyco >plain.tyco
    mv plain.tyco server.tyco
done
