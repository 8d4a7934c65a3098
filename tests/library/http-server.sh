#!/bin/sh
# Handlers that go wrong, the server's settings, and what its connections give back.
. "$top_srcdir/tests/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
cat >server.tyco <<'END'
import "http" as http
import "site"
import "tcp"
import "time"

def Forever(reply) = Forever[reply]
and Route(request, site) =>
  let path = request!path[] in
  let text = http.PercentDecode[request!query[]] in
  if path = "/name" then http.Response[200, [#[text, "a"]], ""]
  else if path = "/value" then http.Response[200, [#["A", text]], ""]
  else if path = "/close" then http.Response[200, [#["Connection", "close"]], ""]
  else if path = "/interim" then http.Text[100, ""]
  else if path = "/fail" then http.Text[1 / 0, ""]
  else if path = "/stop" then Stop[site]; http.Text[200, ""]
  else if path = "/loop" then Forever[]
  else if path = "/sleep" then Sleep[1_000_000]; http.Text[200, ""]
  else http.Text[200, branch request!header["host"] into { some(host) = host, none() = "" }]
in branch Listen["127.0.0.1", 0] into {
  error(why) = io!puts[why],
  ok(listener) = io!puti[Port[listener]] |
    http.ServeWith[listener, [#maxBody[3], #handlerTimeout[1000]],
                   fun(request, site) => spawn Route[request, site] at site]; }
END
mkfifo ready
tyco server.tyco >ready 2>log &
trap 'kill $!' EXIT
read -r port <ready

python3 - "$port" $! <<'END'
import os, re, socket, struct, sys, time

def start(target, more=b"\r\n"):
    client = socket.create_connection(("127.0.0.1", int(sys.argv[1])), timeout=30)
    client.sendall(b"GET %s HTTP/1.1\r\nHost: h\r\n%s" % (target, more) +
                   b"GET http://last/ HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n")
    return client

def answer(client):
    with client:
        return client.makefile("rb").read()

def expect(client, *statuses):
    text = answer(client)
    assert tuple(map(int, re.findall(rb"HTTP/1.1 (\d+)", text))) == statuses, text
    assert b"Split" not in text

def descriptors():
    folder = f"/proc/{sys.argv[2]}/fd"
    return len(os.listdir(folder)) if os.path.exists(folder) else 0

assert answer(start(b"/")).endswith(b"\r\n\r\nlast")
before = descriptors()
late = [start(b"/loop"), start(b"/sleep")]
for target in (b"/name?", b"/name?A%0D%0ASplit", b"/name?Split:", b"/value?a%0D%0ASplit:b",
               b"/value?%0ASplit", b"/value?%0DSplit", b"/value?%00", b"/interim", b"/fail", b"/stop"):
    expect(start(target), 500)
expect(start(b"/value?a%09%FF"), 200, 200)
expect(start(b"/close"), 200)
expect(start(b"/", b"Content-Length: 3\r\n\r\nabc"), 200, 200)
expect(start(b"/", b"Content-Length: 4\r\n\r\nabcd"), 413)
for target in (b"/", b"/fail", b"/sleep") * 10:
    with start(target) as client:
        client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
for client in late:
    expect(client, 503)

for _ in range(300):
    if descriptors() <= before:
        break
    time.sleep(0.1)
assert descriptors() <= before
END
expect_text log 'http: GET /name: The header name "A%0D%0ASplit" is not a token'
expect_text log 'http: GET /value: The value of the header A holds a control character'
expect_text log 'http: GET /interim: The status 100 is not from 200 to 599'
expect_text log 'http: GET /loop: No response after 1000 ms'
expect_text log 'server.tyco:14:43: run-time error: division by zero'

# Dates, at the edges of months and leap years.
python3 - <<'END' >dates
import email.utils
times = [day * 86400 + day * 7919 % 86400 for day in [*range(10900, 11400), *range(47400, 47600)]]
open("seconds", "w").write("\n".join(map(str, times + [-1])) + "\n")
print("\n".join(email.utils.formatdate(time, usegmt=True) for time in times))
END
echo 'import "http/syntax"
def Next() = let time = io!geti[] in if time >= 0 then io!puts[Date[time]]; Next[] in Next[]' >dates.tyco
tyco dates.tyco <seconds | diff dates -
