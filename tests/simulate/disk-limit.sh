#!/bin/sh
# A full disk refuses writes until there is room, and a lock goes with its program.
. "$top_srcdir/tests/lib.sh"

cat >full.tyco <<'END'
import "file" import "stream" import "world"
def Save(path, text) => branch WriteFile[path, text] into { ok() = "saved", error(why) = why }
in LimitDisk["test", 5]; io!puts[Save["a", "123"]]; io!puts[Save["b", "456"]];
let ok(text) = ReadFile["b"] in io!puts[text];
let ok() = Remove["a"] in io!puts[Save["b", "45678"]];
let ok(log) = Extend["b"] in
Post[log, "9"] | branch Sync[log] into { ok() = io!puts["synced"], error(why) = io!puts[why] }
END
run 0 tyco --simulate=1 full.tyco
expect_lines stdout saved 'No space left on device' 45 saved 'No space left on device'

cat >holder.tyco <<'END'
import "check" import "file" import "system" import "time"
let [wanted] = Arguments[] else Exit[1] in
let got = branch Lock["lock"] into { ok(_) = "free", error(_) = "held" } in
Assert[got = wanted, "the lock is " ^ got]; Sleep[100000];
END
cat >locks.tyco <<'END'
import "system" import "time" import "world"
def Start(host, wanted) => branch Boot[host, "holder.tyco", [wanted]] into { ok() = Sleep[1000], error(why) = Panic[why] }
in Start["a", "free"]; Start["a", "held"]; Start["b", "free"];
Terminate["a"]; Sleep[1000]; Start["a", "free"]; Crash["a"]; Start["a", "free"]; Start["a", "held"];
END
run 0 tyco --simulate=50 locks.tyco
sed 's/"b", "free"/"b", "held"/' locks.tyco >wrong.tyco
run 3 tyco --simulate=1 wrong.tyco
