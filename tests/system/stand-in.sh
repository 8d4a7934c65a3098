#!/bin/sh
# Programs run on a `struct system` that is not the real one: see stand-in.c. The times are exact,
# since the clock is made up.
. "$top_srcdir/tests/lib.sh"

command -v tyco-stand-in >/dev/null || skip "tyco-stand-in is built by make check"

cat >common.tyco <<'END'
import "file"
import "stream"
import "system"
import "tcp"
import "time"

-- Sends a line back after a day, having written it to the file.
def Echo(listener) =
  branch Accept[listener] into { error(why) = Fail[why], ok(socket) =
  branch ReadLine[socket] into { error(why) = Fail[why], end() = Fail["ended"], line(line) =
  Sleep[86400000];
  branch WriteFile["notes", line] into { error(why) = Fail[why], ok() = Post[socket, "\(line)!\n"] }}}

def Call(port, reply) =
  branch Connect["made.up.invalid", port] into { error(why) = Fail[why], ok(socket) =
  Deadline[socket, 5000];
  branch ReadLine[socket] into { line(line) = Fail[line], end() = Fail["ended"], error(why) =
  io!puts["\(Now[]): \(why)"];
  NoDeadline[socket];
  Post[socket, "\(io!gets[])\n"] |
  branch ReadLine[socket] into { error(why) = Fail[why], end() = Fail["ended"], line(line) =
  branch ReadFile["notes"] into { error(why) = Fail[why], ok(text) =
  io!puts["\(Now[]): \(line) \(text)"];
  reply![] }}}}
END

cat >alone.tyco <<'END'
import "common"
import "system"
import "tcp"

branch Listen["made.up.invalid", 0] into { error(why) = Fail[why], ok(listener) =
  Echo[listener] | (
  Call[Port[listener]];
  branch Connect["localhost", 1] into { ok(_) = Fail["connected"], error(why) =
  io!puts[why];
  branch Variable["HOME"] into { none() = inaction, some(home) = io!puts[home] }})}
END
run 0 tyco-stand-in "$(cat alone.tyco)"
expect_lines stdout '6000: The deadline has passed' '86406000: typed! typed' 'No such host' nowhere \
    'file: typed'
expect_lines stderr

# The listener moves to another site, and so the relay waits for it.
cat >sites.tyco <<'END'
import "common"
import "system"
import "tcp"

branch Listen["made.up.invalid", 0] into { error(why) = Fail[why], ok(listener) =
  let port = Port[listener] in
  spawn Echo[listener] | (Call[port]; inaction) }
END
run 0 tyco-stand-in "$(cat sites.tyco)"
expect_lines stdout '6000: The deadline has passed' '86406000: typed! typed' 'file: typed'
expect_lines stderr

# The program imports from itself, through the broker. Its session outlasts a minute's silence only
# if the broker's ticks reach it, and the last message is confirmed while the machine is freed.
cat >joined.tyco <<'END'
import "cluster"
import "system"
import "time"

def Doubler(self) = self?{ double(n, reply) = reply![2 * n] | Doubler[self], last() = inaction }
in new doubler Doubler[doubler] | (
  branch JoinCluster["nats://made.up.invalid"] into { error(why) = Fail[why], ok() =
  branch Export["doubler", doubler] into { error(why) = Fail[why], ok() =
  branch Import["doubler"] into { error(why) = Fail[why], ok(far) =
  Sleep[60000];
  io!puti[Now[] / 1000];
  io!puti[far!double[21]];
  far!last[] | Exit[0] }}})
END
run 0 tyco-stand-in "$(cat joined.tyco)"
expect_lines stdout 61 42 'file: '
expect_lines stderr

expect_absent notes
