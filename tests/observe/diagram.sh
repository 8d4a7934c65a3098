#!/bin/sh
# The chart has lanes, arrows and marks, keeps text as text, and cuts a long run.
. "$top_srcdir/tests/observe/data/lib.sh"

program <<'END'
def Server(self) = self?{ echo(s, r) = r![s] }
and Client(server) = let a = server!echo["</text>&"] in let b = server!echo[a] in io!puts[b]
in new server Client[server] | Server[server]
END
run 0 tyco-machine --diagram=p.svg p.tyb
sed -n 's/^<text[^>]*>\(.*\)<.text>$/\1/p' p.svg >texts
expect_lines texts Client server 'echo["&#60;/text&#62;&#38;"]' '["&#60;/text&#62;&#38;"]' \
    'echo[...] not taken' 'stuck: let b = server!echo[a]'
expect_text p.svg 'stroke-dasharray="6 4"'

echo 'def Count(n) = io!puti[100 / n] | Count[n - 1] in Count[100]' | program
run 1 tyco-machine --diagram=p.svg p.tyb
expect_text p.svg 'The run is cut here: 60 of its 100 messages are shown.'
expect_text p.svg 'error: division by zero'

run 2 tyco-machine --diagram=missing/p.svg p.tyb
expect_text stderr 'cannot write missing/p.svg'
