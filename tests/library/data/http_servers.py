"""Servers for the client in fetch.tyco, which reads what to ask from its input."""
import http.server
import socket
import subprocess
import threading
from pathlib import Path

client = subprocess.Popen(["tyco", "fetch.tyco"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True)
listener = socket.create_server(("127.0.0.1", 0))
listener.settimeout(30)
HOST = f"127.0.0.1:{listener.getsockname()[1]}"
URL = f"http://{HOST}"


def ask(url=URL, method="GET", name="B", value="c", timeout=30000):
    print(method, url, name, value, timeout, sep="\n", file=client.stdin, flush=True)


def expect(wanted):
    got = client.stdout.readline().rstrip("\n")
    assert got == wanted if "|" in wanted else wanted in got, (got[:100], wanted[:100])


def serve(response, wanted, ends=False, **request):
    """Unless it `ends`, the connection stays open until the client has answered and closed it."""
    ask(**request)
    with listener.accept()[0] as peer:
        peer.settimeout(30)
        head = b""
        while b"\r\n\r\n" not in head:
            byte = peer.recv(1)
            assert byte, head
            head += byte
        try:
            peer.sendall(response)
            if ends:
                peer.shutdown(socket.SHUT_WR)
        except OSError:
            pass
        expect(wanted)
        try:
            while peer.recv(1 << 20):
                pass
        except ConnectionError:
            pass
    return head.decode()


OK = b"HTTP/1.1 200 OK\r\n"
EMPTY = OK + b"Content-Length: 0\r\n\r\n"
CHUNKED = OK + b"Transfer-Encoding: chunked\r\n\r\n"

assert serve(EMPTY, "200||", url=URL.upper() + "?a#b") == (
    f"GET /?a HTTP/1.1\r\nHost: {HOST}\r\nB: c\r\nConnection: close\r\n\r\n")
assert serve(EMPTY, "200||", method="POST", name="host") == (
    "POST / HTTP/1.1\r\nhost: c\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
assert "chunked" not in serve(EMPTY, "200||", name="Transfer-Encoding", value="chunked")

serve(OK + b"Content-Length: 2, 2\r\nA: 1\r\na: 2\r\n\r\nabextra", "200|1, 2|ab")
serve(CHUNKED + b"1;x=y\r\na\r\nA\r\n0123456789\r\n0\r\nA: t\r\n\r\n", "200||a0123456789")
serve(OK + b"Content-Length: 1\r\n" + CHUNKED[len(OK):] + b"2\r\nab\r\n0\r\n\r\n", "200||ab")
serve(b"HTTP/1.0 404\nA:\n 1\n \t2\n\n" + b"x" * 100_000, "404|1 2|" + "x" * 100_000, ends=True)
serve(b"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 \r\nA: 1\r\n\r\n" + EMPTY, "200||")
serve(OK + b"Content-Length: 999999\r\n\r\n", "200||", method="HEAD")
for status in (204, 304):
    serve(b"HTTP/1.1 %d x\r\nContent-Length: 5\r\n\r\n" % status, f"{status}||")
serve(b"HTTP/1.1 413 x\r\nContent-Length: 2\r\n\r\nno", "413||no", method="PUT")

for cut in (b"", b"HTTP/1.1 2", OK, OK + b"Content-Length: 2\r\n\r\na", CHUNKED + b"1\r\na\r\n"):
    serve(cut, "closed before the end", ends=True)
for silent in (b"", OK + b"\r\nab"):
    serve(silent, "No complete response came within 1000 ms", timeout=1000)
for large in (OK + b"Content-Length: 100001\r\n\r\n", CHUNKED + b"fffff\r\n",
              OK + b"\r\n" + b"x" * 100_001):
    serve(large, "The body is larger than 100000 bytes")
for first in (b"SSH-2.0", b"HTTP/2.0 200 OK", b"HTTP/1.1 20", b"HTTP/1.1 099", b"x" * 70_000):
    serve(first + b"\r\n", "status line")
serve(b"HTTP/1.1 101 x\r\n\r\n", "another protocol")
serve(OK + b"Content-Length: 1, 2\r\n\r\n", "not one number")
serve(OK + b"Transfer-Encoding: gzip\r\n\r\n", "other than chunked")
serve(OK + b"A : b\r\n\r\n", "A header is malformed")
serve(OK + b"A: b\r\n" * 101, "more than 100 headers")
serve(CHUNKED + b"1\na\n", "size is malformed")

# None of these may connect.
for request, why in [
    ({"url": f"HTTPS://{HOST}"}, "https is not supported"), ({"url": HOST}, "start with http://"),
    ({"url": f"http://u:p@{HOST}"}, "Authorization"), ({"url": "http:///"}, "valid host"),
    ({"url": "http://127.0.0.1:99999"}, "valid host"), ({"url": URL + "/a b"}, "percent-encoded"),
    ({"url": URL + "/?a\rb"}, "percent-encoded"), ({"method": "GET /"}, "not a token"),
    ({"name": "A%0D%0AB"}, "not a token"), ({"value": "a%0AB: c"}, "control character"),
    ({"name": "Host", "value": "a/b"}, "valid Host"),
]:
    ask(**request)
    expect(why)
listener.setblocking(False)
try:
    raise AssertionError(listener.accept())
except BlockingIOError:
    pass

with socket.socket() as unready:
    unready.bind(("127.0.0.1", 0))
    ask(f"http://127.0.0.1:{unready.getsockname()[1]}")
    expect("refused")

Path("a b").write_text("from a file")
python = http.server.HTTPServer(("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler)
threading.Thread(target=python.serve_forever, daemon=True).start()
ask(f"http://127.0.0.1:{python.server_port}/a%20b")
expect("200||from a file")

# Nothing is left that would keep the program from ending.
client.stdin.close()
assert client.wait(20) == 0
