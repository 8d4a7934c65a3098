#!/bin/sh
# A lost reply is stuck even after its channel is freed; a waiting server is not.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
def Drop(r) = inaction
and Server(self) = self?{ ask(r) = r![1] | Server[self] }
and Many(n) = if n > 0 then (let x = Drop[] in io!puti[x]) | Many[n - 1]
in new s, unread, longhand Server[s] | Many[30000] | unread!note[1] |
Drop[longhand] | longhand?(y) = io!puti[y]
END
run 0 tyco-machine --stuck p.tyb
# shellcheck disable=SC2016 # the backquotes are text
LC_ALL=C sort stderr >sorted && expect_lines sorted \
    'p.tyco:3:30: stuck: `let x = Drop[]` still awaits its reply (30000 times)' \
    'p.tyco:4:54: never taken: the message `unread!note[...]`' \
    'p.tyco:5:18: stuck: `longhand?...` still awaits its reply'
