"""Slow and malformed clients of examples/http.tyco. The second port's server has no patience."""
import email.utils
import http.client
import re
import socket
import sys
import time

PATIENT, HASTY = map(int, sys.argv[1:])
GET = b"GET / HTTP/1.1\r\nHost: h\r\n"
POST = b"POST /echo HTTP/1.1\r\nHost: h\r\n"
CHUNKED = POST + b"Transfer-Encoding: chunked\r\n\r\n"


def start(text: bytes, port: int = PATIENT) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", port), timeout=30)
    client.sendall(text)
    return client


def rest(client: socket.socket) -> bytes:
    """All that comes before the server closes the connection."""
    with client:
        return client.makefile("rb").read()


def statuses(client: socket.socket) -> list[int]:
    return [int(status) for status in re.findall(rb"HTTP/1.1 (\d+)", rest(client))]


slow = start(GET)
LAST = GET + b"Connection: Close\r\n\r\n"
three = GET + b"\r\n\r\n" + POST + b"content-length: 2\r\n\r\nab" + LAST
assert statuses(start(three)) == [200] * 3
assert statuses(start(b"GET / HTTP/1.0\r\n\r\n" * 2)) == [200]
assert rest(start(b"HEAD / HTTP/1.0\r\n\r\n")).endswith(b"16\r\nConnection: close\r\n\r\n")
assert b"\r\n\r\n0123456789!HTTP" in rest(
    start(CHUNKED + b"A;x=y\r\n0123456789\r\n1\r\n!\r\n0\r\nTrailer: t\r\n\r\n" + LAST))


def line(text: bytes) -> bytes:
    return text + b"\r\nHost: h\r\n\r\n"


def host(name: bytes) -> bytes:
    return b"GET / HTTP/1.1\r\nHost: %s\r\n\r\n" % name


def sized(length: bytes) -> bytes:
    return POST + b"Content-Length: %s\r\n\r\nab" % length


def coded(codings: bytes) -> bytes:
    return POST + b"Transfer-Encoding: %s\r\n\r\n0\r\n\r\n" % codings


def chunk(size: bytes) -> bytes:
    return CHUNKED + size + b"\r\nab\r\n0\r\n\r\n"


GOOD = [
    *map(line, [b"GET http://a HTTP/1.1", b"GET HTTP://a:1/?b HTTP/1.1", b"GET /?{%} HTTP/1.1",
                b"GET http://[::1]?b HTTP/1.1", b"OPTIONS * HTTP/1.1", b"GET / HTTP/1.9",
                b"GET /?" + b"a" * 8000 + b" HTTP/1.1"]),
    *map(host, [b"", b"a.b:80", b"[::1]:80", b"a:", b"\t%41 "]),
    *map(sized, [b"2", b"0" * 40 + b"2", b"2, 2", b"2\r\nContent-Length: 02"]),
    *map(coded, [b"Chunked", b", chunked ,"]),
    *map(chunk, [b"0" * 40 + b"2", b"2;a", b'2 ; a = "\\";" ;b=c']),
    b"\n\r\nGET / HTTP/1.1\nHost: h\n\n", GET + b"A:\r\nB: \xff\t\r\n\r\n",
    b"GET / HTTP/1.0\r\nConnection: a, Keep-Alive\r\nExpect: 100-continue\r\n\r\n",
    CHUNKED + b"0\r\nConnection: close\r\n\r\n",
]
BAD = {
    400: [
        b"nonsense\r\n", b"GET /\r\n", b"x" * 2_000_000, b"GET / HTTP/1.1\r\n\r\n",
        *map(line, [b"\xff\0 / HTTP/1.1", b"GET  / HTTP/1.1", b"GET / HTTP/1.1 ", b"GET / http/1.1",
                    b"GET / HTTP/1.10", b"GET / HTTP/1", b"\rGET / HTTP/1.1", b"GET\t/ HTTP/1.1",
                    b"GET / HTTP/1.1\r", b"GET / HTTP/1.1\r\n A: b"]),
        *(line(b"GET %s HTTP/1.1" % target) for target in [
            b"", b"a", b"*", b"a:80", b"/a#b", b"/%z", b"/\x7f", b"/?\xff", b"/a\rb", b"/\\",
            b"http:///", b"http://u@a/", b"http://a:b/", b"http:/a"]),
        *map(line, [b"CONNECT / HTTP/1.1", b"CONNECT a HTTP/1.1", b"OPTIONS *a HTTP/1.1"]),
        *map(host, [b"a b", b"a/b", b"u@a", b"a:b", b"a:1:2", b"[a", b"[::1]a", b"h\r\nHost: h",
                    b"\r\nHost:"]),
        b"GET http://a/ HTTP/1.1\r\n\r\n", b"GET / HTTP/1.0\r\nHost: a\r\nHost: b\r\n\r\n",
        *(GET + field + b"\r\n\r\n" for field in [
            b"no colon", b"Name : value", b": a", b"A: b\rc", b"A: \0", b"A: b\r\n c", b"A: b\v"]),
        *map(sized, [b"-1", b"", b"+2", b"0x2", b"2 2", b"2,", b"1, 2", b"1\r\nContent-Length: 2",
                     b"1\r\nTransfer-Encoding: chunked", b"none\r\nTransfer-Encoding: chunked"]),
        *map(coded, [b"", b"gzip", b"chunked, gzip", b"chunked, chunked", b"chunked;a", b"xchunked",
                     b"chunked\r\nTransfer-Encoding: identity"]),
        coded(b"chunked").replace(b"1.1", b"1.0"),
        *map(chunk, [b"", b"z", b"1", b"-2", b"0x2", b" 2", b"2 ", b"2;", b"2;a=", b'2;a="b',
                     b"2;a b", b"2;a\rb", b'2;a="\n"', b"2;" + b"a" * 9000]),
        *(CHUNKED + body for body in [b"1\na\r\n0\r\n\r\n", b"1\r\na\n0\r\n\r\n", b"0\n\r\n",
                                      b"0\r\n\n", b"0\r\nA: b\n\r\n", b"0\r\nA b\r\n\r\n"]),
    ],
    413: [sized(b"9" * 40), chunk(b"f" * 40), sized(b"9000000\r\nExpect: 100-continue"),
          sized(b"9000000") + b"x" * 8_999_998,
          CHUNKED + (b"100000\r\n" + b"x" * 0x100000 + b"\r\n") * 9],
    414: [line(b"GET /" + b"a" * size + b" HTTP/1.1") for size in (9000, 2_000_000)],
    417: [sized(b"2\r\nExpect: more")],
    421: [line(b"GET https://a/ HTTP/1.1")],
    431: [GET + b"A: b\r\n" * 200, GET + b"A: " + b"b" * 9000 + b"\r\n", GET + b"A" * 2_000_000,
          CHUNKED + b"0\r\n" + b"A: b\r\n" * 200],
    501: [coded(b"gzip, chunked"), line(b"CONNECT a:80 HTTP/1.1")],
    505: [line(b"GET / HTTP/2.0"), line(b"GET / HTTP/0.9")],
}
for good in GOOD:
    assert statuses(start(good + LAST)) == [200, 200], good[:100]
for status, requests in BAD.items():
    for bad in requests:
        assert statuses(start(bad + LAST)) == [status], bad[:100]
assert rest(start(b"HEAD / HTTP/1.1\r\n\r\n")).endswith(b"\r\n\r\n")

# Requests may be cut anywhere, and one that ends early is not carried out.
piecemeal = start(b"")
piecemeal.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
for byte in b"\r\n" + chunk(b"2;a") + sized(b"2") + LAST:
    piecemeal.sendall(bytes([byte]))
    time.sleep(0.001)
assert rest(piecemeal).count(b"\r\n\r\nabHTTP") == 2
for cut in (GET, sized(b"3"), CHUNKED + b"0\r\n"):
    client = start(cut)
    client.shutdown(socket.SHUT_WR)
    assert statuses(client) == [400], cut

waiting = start(POST + b"Expect: 100-Continue\r\nContent-Length: 2\r\n\r\n")
assert waiting.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
waiting.sendall(b"ab" + LAST)
assert statuses(waiting) == [200, 200]

# A client that reads nothing until it has sent far more than the sockets hold.
assert statuses(start((sized(b"100002") + b"x" * 100_000) * 300 + LAST)) == [200] * 301

python = http.client.HTTPConnection("127.0.0.1", PATIENT, timeout=30)
for method, body, answer in [("HEAD", None, b""),
                             ("POST", iter([b"[1", b"]"]), b'{"received":[1]}\n')]:
    python.request(method, "/json", body)
    response = python.getresponse()
    assert response.read() == answer
    date = email.utils.parsedate_to_datetime(response.headers["Date"])
    assert email.utils.format_datetime(date, usegmt=True) == response.headers["Date"]
    assert abs(date.timestamp() - time.time()) < 60

slow.sendall(b"Connection: close\r\n\r\n")
assert statuses(slow) == [200]

late = [start(text, HASTY) for text in (b"", b"GE", GET, POST + b"Content-Length: 5\r\n\r\nab")]
assert [statuses(client) for client in late] == [[], [408], [408], [408]]
