"""Clients of the chat server at the port given."""
import socket
import struct
import sys
import threading
from concurrent.futures import ThreadPoolExecutor


def connect():
    return socket.create_connection(("127.0.0.1", int(sys.argv[1])), timeout=50)


def expect(client, text):
    got = bytearray()
    while len(got) < len(text):
        more = client.recv(min(len(text) - len(got), 1 << 20))
        assert more, f"closed after {len(got)} bytes"
        got += more
    assert got == text, f"got {bytes(got[:60])!r}, not {text[:60]!r}"


def relay(speaker, listeners, text):
    speaker.sendall(text)
    for listener in listeners:
        expect(listener, text)


# Connections are accepted in order, so once the last is heard, all have joined.
clients = [connect() for _ in range(500)]
relay(clients[-1], clients[:-1], b"hello\n")
relay(clients[0], clients[1:], b"\xff %s \r\n\n")

# A line in pieces is relayed whole, after one that was completed meanwhile.
clients[1].sendall(b"in pie")
relay(clients[2], clients[:2] + clients[3:], b"between\n")
clients[1].sendall(b"ces\n")
for client in clients[:1] + clients[2:]:
    expect(client, b"in pieces\n")

# Most vanish, with a reset, and one in the middle of a line.
clients[3].sendall(b"unfinished")
for client in clients[3:]:
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()
speaker, reader, deaf = clients[:3]
relay(speaker, [reader], b"still here\n")

# One never reads, while far more is said than any buffer holds.
flood = b"".join(b"%d %s\n" % (n, b"x" * 1000) for n in range(30000))
sender = threading.Thread(target=speaker.sendall, args=(flood,), daemon=True)
sender.start()
expect(reader, flood)
sender.join()
relay(reader, [speaker], b"bye\n")

# Both speak at length before either listens.
speech = flood[:flood.index(b"\n", 15_000_000) + 1]


def converse(client):
    client.sendall(speech)
    expect(client, speech)


with ThreadPoolExecutor() as pool:
    list(pool.map(converse, [speaker, reader]))
