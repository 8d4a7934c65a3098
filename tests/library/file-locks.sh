#!/bin/sh
# A lock keeps out other programs until its holder ends, and a file can change sites while it is
# being synced.
. "$top_srcdir/tests/lib.sh"

cat >try.tyco <<'END'
import "file"
branch Lock["lock"] into { ok(_) = io!puts["free"], error(why) = io!puts[why] }
END
# It drops the handle, and then has dropped handles collected.
cat >holder.tyco <<'END'
import "file" import "time"
def Churn(n) => if n = 0 then ![] else branch Open["lock"] into { ok(_) = Churn[n - 1], error(_) = ![] }
in let ok(_) = Lock["lock"] in Churn[500]; io!puts["held"]; Sleep[60000];
END
tyco holder.tyco >out &
holder=$!
until grep -qs held out; do
    kill -0 $holder || fail "the holder has ended"
    sleep 0.02
done
run 0 tyco try.tyco
kill -KILL $holder
wait $holder || true
expect_lines stdout 'The file is locked already'
run 0 tyco try.tyco
expect_lines stdout free

cat >moves.tyco <<'END'
import "file" import "stream" import "time"

def Finish(file, done) = let ok() = Write[file, "b"] in let ok() = Sync[file] in let ok() = Close[file] in done![]
def Rounds(left) =
  if left = 0 then let ok(text) = ReadFile["log"] in io!puts[text]
  else
    let ok(file) = Extend["log"] in
    new synced new done
    Post[file, "a"] | (let ok() = Sync[file] in synced![]) |
    Sleep[0]; (spawn Finish[file, done]) | synced?() = done?() = Rounds[left - 1]
in Rounds[20]
END
run 0 tyco moves.tyco
expect_lines stdout abababababababababababababababababababab
