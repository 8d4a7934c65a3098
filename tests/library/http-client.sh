#!/bin/sh
# The HTTP client, with Python's server and with servers that say just what they are told to.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
cat >fetch.tyco <<'END'
import "http" as http
def Next() =
  let method = io!gets[] in
  let url = io!gets[] in
  let name = http.PercentDecode[io!gets[]] in
  let value = http.PercentDecode[io!gets[]] in
  let timeout = io!geti[] in
  branch http.Fetch[method, url, [#[name, value]], if method = "PUT" then Large["x", 25] else "",
                    [#timeout[timeout], #maxBody[100_000]]] into {
    error(why) = io!puts[why]; Next[],
    ok(response) = let a = branch response!header["a"] into { some(a) = a, none() = "" } in
                   io!puts["\(response!status[] + 0)|\(a)|\(response!body[])"]; Next[] }
and Large(text, doublings) => if doublings = 0 then text else Large[text ^ text, doublings - 1]
in Next[]
END
python3 "$top_srcdir/tests/library/data/http_servers.py"
