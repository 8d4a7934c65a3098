"""Clients of examples/kv.tyco that redis-cli cannot play: split, malformed and deaf ones."""
import socket
import sys


def connect() -> socket.socket:
    return socket.create_connection(("127.0.0.1", int(sys.argv[1])), timeout=30)


def exchange(*pieces: bytes) -> bytes:
    with connect() as client:
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for piece in pieces:
            client.sendall(piece)
        client.shutdown(socket.SHUT_WR)
        return client.makefile("rb").read()


def command(*words: bytes) -> bytes:
    return b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(w), w) for w in words)


stalled = connect()
stalled.sendall(b"PING\r\n*2\r\n$3\r\nGET\r\n$5\r\nab")
assert stalled.recv(7) == b"+PONG\r\n"  # an answer does not wait for the next command's end

assert exchange(b"set a 1\r\n\r\n*0\r\n  incr   a\nget a\r\n") == b"+OK\r\n:2\r\n$1\r\n2\r\n"
both = command(b"SET", b"", b"") + command(b"GET", b"")
assert exchange(*(bytes([byte]) for byte in both)) == b"+OK\r\n$0\r\n\r\n"
assert exchange(b"INCR c\r\n" * 3000) == b"".join(b":%d\r\n" % n for n in range(1, 3001))

for bad in (b"*x", b"*-5", b"*99999999999999999999", b"*1\r\n:1", b"*1\r\n$-1", b"*1\r\n",
            b"*1\r\n$4611686018427387903", b"*1\r\n$1\r\nab", b"*12\n", b"*10001"):
    answer = exchange(bad + b"\r\nPING\r\n")
    assert answer.startswith(b"-ERR Protocol error") and answer.count(b"\n") == 1, (bad, answer)
assert exchange(command(b"a\r\n+OK")) == b"-ERR unknown command\r\n"
assert exchange(b"x" * 2_000_000).startswith(b"-ERR Protocol error")

big = bytes(range(256)) * 8192
stored = exchange(command(b"SET", b"big", big), b"GET big\r\n")
assert stored == b"+OK\r\n$%d\r\n%s\r\n" % (len(big), big)

# These read nothing until they have sent far more than the sockets hold, and are owed as much.
for size in (900, 50_000):
    value, times = b"v" * size, 25_000_000 // size
    answers = exchange((command(b"SET", b"k", value) + b"GET k\r\n") * times)
    assert answers == b"+OK\r\n$%d\r\n%s\r\n" % (size, value) * times

# It asks for ten times the heap's limit, and reads nothing.
deaf = connect()
deaf.sendall(b"GET big\r\n" * 1000)
for _ in range(20):
    assert exchange(b"GET a\r\n") == b"$1\r\n2\r\n"
deaf.close()
assert exchange(b"PING\r\n") == b"+PONG\r\n"
