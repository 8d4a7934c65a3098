"""Runs three nodes of the compiled examples/raft, and uses and abuses them."""
import random
import socket
import subprocess
import sys
import time

listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
ports = [listener.getsockname()[1] for listener in listeners]
for listener in listeners:
    listener.close()
nodes = {}


def command(index):
    return ["tyco-machine", sys.argv[1], f"data{index}", str(index), "--tick=30", "--snapshot=8",
            *(f"127.0.0.1:{port}" for port in ports)]


def start(index):
    nodes[index] = subprocess.Popen(command(index), stdout=subprocess.DEVNULL)


def kill(index):
    assert nodes[index].poll() is None, f"node {index} has died"
    nodes[index].kill()
    nodes.pop(index).wait()


def spell(*words):
    parts = (b"$%d\r\n%s\r\n" % (len(word), word) for word in words)
    return b"*%d\r\n" % len(words) + b"".join(parts)


def talk(index, text):
    """All that the node says to this text, or nothing if it is not there or hangs up."""
    try:
        with socket.create_connection(("127.0.0.1", ports[index]), 10) as link:
            link.sendall(text)
            link.shutdown(socket.SHUT_WR)
            return link.makefile("rb").read()
    except OSError:
        return b""


def insist(index, *words, errors=(b"-TRYAGAIN", b"-TIMEOUT")):
    for _ in range(400):
        answer = talk(index, spell(*words))
        if answer and not answer.startswith(errors):
            return answer
        time.sleep(0.05)
    sys.exit(f"node {index} does not answer {words}")


def holds(index, key, value):
    answer = insist(index, b"GET", key)
    assert answer == b"$%d\r\n%s\r\n" % (len(value), value), (index, key, answer[:80])


def refuses(index, why):
    ended = subprocess.run(command(index), capture_output=True, timeout=20)
    assert ended.returncode == 1 and why in ended.stderr, ended


try:
    start(0)
    assert insist(0, b"GET", b"k", errors=()).startswith(b"-TRYAGAIN")
    refuses(0, b"cannot use data0")
    start(1)

    # The third node comes so late that it needs a snapshot.
    data = {b"": b"", bytes(range(256)): b"\r\n3:GET\0", b"large": b"x" * 200_000}
    data.update({b"key%d" % n: b"%d" % n for n in range(30)})
    for n, (key, value) in enumerate(data.items()):
        assert insist(n % 2, b"set", key, value) == b"+OK\r\n"
    start(2)
    holds(2, b"key29", b"29")
    assert insist(2, b"DEL", b"key0", b"key0", b"key1", b"absent") in (b":2\r\n", b":0\r\n")
    del data[b"key0"], data[b"key1"]
    assert insist(1, b"GET", b"key1") == b"$-1\r\n"

    chance = random.Random(1)
    pieces = [b"*", b"$", b"\r\n", b"\n", b"-1", b"0", b"1", b"2", b"4611686018427387903",
              b" ", b"GET", b"\xff",
              b"PEER ", b"*2\r\n", b"$3\r\n", b"3:", b"*0\r\n"]
    for n in range(300):
        talk(n % 3, b"".join(chance.choices(pieces, k=chance.randrange(1, 12))))
    assert talk(0, b"*1\r\n$4611686018427387903\r\n").startswith(b"-ERR Protocol error")
    assert talk(0, b"SET k\r\nPING\r\n").endswith(b"arguments\r\n+PONG\r\n")

    # The power fails in the middle of a write. Any two nodes have everything between them.
    wrong_sum = b"#23 1\n8:snapshot4:99993:9990:"
    for index, tail in enumerate([b"\0" * 700, b"#90 12345\n5:entry", wrong_sum]):
        kill(index)
        with open(f"data{index}/log", "ab") as log:
            log.write(tail)
    start(1)
    start(2)
    for key, value in data.items():
        holds(2, key, value)
    for index in 1, 2:
        nodes[index].terminate()
        assert nodes.pop(index).wait(20) == 0

    # Damage in the middle of a log is no torn write.
    with open("data0/log", "wb") as log:
        log.write(b"#1 0\nx#1 377\nx")
    refuses(0, b"the log is damaged at byte 0")
finally:
    for node in nodes.values():
        node.kill()
