"""Usage: relay.py PORT RATE. A link to the test's broker that carries so many bytes a second.

It prints its own port, and a line for each login and each stall. It obeys lines of input:
`mute` has the present connections carry nothing more, `error` sends them an error that no client
knows, `stall` has new ones hang where a TLS handshake would start, and `mend` ends that.
`refuse` turns one login away.
"""
import socket
import sys
import threading
import time
from contextlib import suppress

port, rate = map(int, sys.argv[1:])
present, muted = [], []
stalls, refuses = threading.Event(), threading.Event()


def say(line):
    sys.stdout.write(line + "\n")
    sys.stdout.flush()


def carry(source, sink):
    with suppress(OSError):
        while data := source.recv(rate // 50):
            if data.startswith(b"CONNECT"):
                say("login")
                if refuses.is_set():
                    refuses.clear()
                    source.sendall(b"-ERR 'Authorization Violation'\r\n")
                    break
            if source not in muted:
                sink.sendall(data)
                time.sleep(len(data) / rate)
    for end in source, sink:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)


def stall(near):
    with near, suppress(OSError):
        near.sendall(b'INFO {"tls_required":true,"max_payload":1048576}\r\n')
        while near.recv(4096):
            say("stalled")
    say("abandoned")


def accept(listener):
    while True:
        near = listener.accept()[0]
        if stalls.is_set():
            threading.Thread(target=stall, args=[near], daemon=True).start()
            continue
        far = socket.create_connection(("127.0.0.1", port))
        present.append((near, far))
        for pair in (near, far), (far, near):
            threading.Thread(target=carry, args=pair, daemon=True).start()


server = socket.create_server(("127.0.0.1", 0))
threading.Thread(target=accept, args=[server], daemon=True).start()
say(f"ready at {server.getsockname()[1]}")
for command in map(str.strip, sys.stdin):
    if command == "stall":
        stalls.set()
    if command == "refuse":
        refuses.set()
    if command == "mend":
        stalls.clear()
    for ends in list(present):
        if command == "mute":
            muted.extend(ends)
        if command == "error":
            with suppress(OSError):
                ends[0].sendall(b"-ERR 'Something New'\r\n")
    say("done")
