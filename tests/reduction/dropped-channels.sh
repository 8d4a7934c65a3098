#!/bin/sh
# An unreachable channel is garbage, along with the messages and objects that wait on it.
. "$top_srcdir/tests/lib.sh"

cat >drop.tyco <<'END'
def Loop(n) =
  if n = 0 then io!puts["done"]
  else new c, d (c?(x) = d![x] | c![n]) | d![n] | Loop[n - 1]
in Loop[200000]
END
for level in -O0 -O1; do
    tyco-compile "$level" drop.tyco
    run 0 tyco-machine --max-heap=1M drop.tyb
    expect_lines stdout "done"
done
