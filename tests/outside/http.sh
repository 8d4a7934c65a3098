#!/bin/sh
# examples/http.tyco, with curl and with raw sockets, on the loopback address.
. "$top_srcdir/tests/lib.sh"

for tool in python3 curl; do
    command -v $tool >/dev/null || skip "needs $tool"
done
run 2 tyco "$top_srcdir/examples/http.tyco" port
mkfifo ready
tyco --max-heap=200M "$top_srcdir/examples/http.tyco" 0 >ready 2>log &
patient=$!
trap 'kill $patient $!' EXIT
read -r line <ready
port=${line##* }
mkfifo hasty
tyco "$top_srcdir/examples/http.tyco" 0 200 >hasty &
read -r line <hasty

url=http://127.0.0.1:$port
fetch() {
    run 0 curl -q -sS --noproxy '*' "$@"
}

# The later requests make no new connection.
fetch -w '%{http_code} %{num_connects}\n' "$url/" "$url/json?a=1" "$url/missing"
expect_lines stdout 'Hello from TyCO' '200 1' '{"method":"GET","target":"/json?a=1"}' '200 0' \
    'Not found' '404 0'
fetch -w '%{content_type}\n' -d '[1, {"a": "\u00e9"}]' "$url/json"
expect_lines stdout '{"received":[1,{"a":"é"}]}' application/json
fetch -w '%{http_code}\n' -d '[1,' "$url/json"
expect_text stdout '{"error":"'
expect_text stdout 400
fetch -w '%{http_code}\n' -X DELETE "$url/"
expect_lines stdout 405

# A handler that fails gets a 500 and closes its own connection, and no other: the last request
# reuses the first's.
fetch -w '%{num_connects}\n' "$url/share?4" "$url/share?x"
expect_lines stdout 25 1 'Not a number' 0
run 0 curl -q -s --noproxy '*' -w '%{http_code} %{num_connects}\n' "$url/share?5" \
    "http://localhost:$port/share?0" "$url/share?10" --resolve "localhost:$port:127.0.0.1"
expect_lines stdout 20 '200 1' '500 Internal Server Error' '500 1' 10 '200 0'

python3 -c 'import sys; sys.stdout.buffer.write(bytes(range(256)) * 5000)' >body
for header in 'Expect: 100-continue' 'Transfer-Encoding: chunked'; do
    fetch -H "$header" --data-binary @body "$url/echo"
    cmp body stdout
done

python3 "$top_srcdir/tests/outside/data/http_clients.py" "$port" "${line##* }"
expect_text log 'run-time error: division by zero'
