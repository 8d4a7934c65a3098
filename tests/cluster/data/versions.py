"""Usage: versions.py PORT SEED. Talks to shop.tyco in each version, with bad data too."""
import random
import sys

import wire
from nats import Client
from wire import AGAIN, CHANNEL, DICT, INTEGER, RECORD, SET, STRING, VARIANT
from wire import Reader, Session, numbers, text

client = Client(int(sys.argv[1]), "tyco.1.host." + wire.HOST.decode(), "found")
client.publish("tyco.1.name.x" + b"lists".hex(), b"", "found")
server = "tyco.1.host." + client.receive()[1].decode()
REPLY = numbers(CHANNEL, 1)


class Caller:
    def __init__(self, name: bytes, flags: int) -> None:
        self.session = Session(client, server, name * 32, wire.FROM_CALLER | wire.OPENS | flags)
        self.records: list[Reader] = []
        self.kinds: set[int] = set()

    def next(self, kind: int) -> Reader:
        while True:
            while not self.records:
                packet = client.receive()[1]
                if packet[2:34] == self.session.name:
                    self.records = self.session.take(packet)
                    assert not self.session.has_ended
            record = self.records.pop(0)
            self.kinds.add(found := record.number())
            if found == kind:
                return record

    def fetch(self, name: bytes) -> tuple[bytes, bytes, int]:
        """Imports, and returns the table, the type and the channel."""
        self.session.send(numbers(wire.IMPORT, 0) + text(name))
        answer = self.next(wire.EXPORTED)
        _, table, shown, _, channel = (answer.number(), answer.text(), answer.text(),
                                       answer.number(), answer.channel())
        assert channel is not None
        return table, shown, channel

    def send(self, channel: int, label: bytes, count: int, values: bytes) -> None:
        self.session.send(numbers(wire.SEND, channel) + text(label) + numbers(count) + values)

    def answer(self) -> tuple[int, bytes, bytes]:
        """The channel, the label and the values of the next message."""
        record = self.next(wire.SEND)
        return record.number(), record.text(), record.rest

    def count_answers(self, shop: int, messages: list[tuple[bytes, int, bytes]]) -> int:
        """Sends them in batches, and after each waits for the answer to a good one."""
        count = 0
        for start in range(0, len(messages), 50):
            for message in messages[start:start + 50]:
                self.send(shop, *message)
            self.send(shop, b"depth", 2, variant(b"leaf", 0) + numbers(CHANNEL, 99))
            while self.answer()[0] != 99:
                count += 1
        return count


def variant(label: bytes, count: int) -> bytes:
    return numbers(VARIANT, 0, count) + text(label)


def record(*names: bytes) -> bytes:
    return numbers(RECORD, 0, len(names)) + b"".join(map(text, names))


def integer(number: int) -> bytes:
    return numbers(INTEGER, 2 * number)


def speak_version_1() -> None:
    old = Caller(b"1", 0)
    table, _, lists = old.fetch(b"lists")
    assert all(kind in "ibsfavoc" for kind, _ in wire.read_table(table)), table
    old.send(lists, b"pair", 2, integer(5) + REPLY)
    values = Reader(old.answer()[2])
    pair = values.channel() if values.number() == 1 else None
    assert pair is not None, "a tuple must come as a channel"
    old.send(pair, b"val", 1, REPLY)
    assert old.answer()[2].startswith(numbers(2) + integer(5) + numbers(CHANNEL))

    # A variant takes no other label, though its type may be open, even once an object waits at it.
    old.send(pair, b"strange", 1, integer(1))
    old.send(lists, b"sum", 2, numbers(CHANNEL, 2) + REPLY)
    for cell, label, items in [(2, b"cons", integer(4) + numbers(CHANNEL, 3)), (3, b"nil", b"")]:
        asked, _, question = old.answer()
        reply = Reader(question[1:]).channel()
        assert asked == cell and reply is not None
        old.send(reply, label, 2 if items else 0, items)
    assert old.answer() == (1, b"val", numbers(1) + integer(4))

    table, shown, _ = old.fetch(b"shop")
    assert table == b"c\n" and b"speaks only version 1" in shown, shown
    assert wire.COPIES not in old.kinds


def speak_version_2() -> None:
    new = Caller(b"2", wire.HAS_DATA)
    _, _, lists = new.fetch(b"lists")
    assert wire.COPIES in new.kinds
    new.session.send(numbers(wire.COPIES, 1, 0) + text(b"nil"))
    new.send(lists, b"pair", 2, integer(5) + REPLY)
    assert new.answer()[2].startswith(
        numbers(1) + variant(b"val", 2) + integer(5) + variant(b"cons", 2) +
        integer(1) + numbers(VARIANT, 2) + integer(2) + numbers(CHANNEL))

    _, _, shop = new.fetch(b"shop")
    word = numbers(STRING) + text(b"a")
    empty = numbers(DICT, 0)
    for label, count, values in [
            (b"depth", 2, variant(b"node", 2) + REPLY + numbers(AGAIN, 0, AGAIN, 0)),
            (b"depth", 2, variant(b"twig", 0) + REPLY),
            (b"depth", 2, variant(b"leaf", 1) + REPLY + word),
            (b"depth", 2, numbers(VARIANT, 1) + REPLY),
            (b"kind", 2, variant(b"known", 1) + REPLY + word),
            (b"name", 2, record(b"age") + REPLY + word),
            (b"name", 2, record(b"name", b"age") + REPLY + word + word),
            (b"order", 2, record(b"count", b"item") + REPLY + integer(1) + word),
            (b"stock", 3, empty + numbers(SET, 2) + REPLY + integer(3) + integer(3)),
            (b"stock", 3, empty + numbers(AGAIN, 0) + REPLY)]:
        new.send(shop, label, count, values)
    new.send(shop, b"stock", 3, empty + numbers(SET, 2) + REPLY + integer(1) + integer(3))
    assert new.answer()[2].startswith(numbers(2, DICT, 1, wire.TRUE))

    # Whatever is made of good messages by changing a few bytes, the server goes on.
    random.seed(int(sys.argv[2]))
    good = [(b"kind", 2, variant(b"odd", 2) + REPLY + record(b"a", b"b") + numbers(SET, 2) +
             numbers(AGAIN, 2, CHANNEL, 5) + integer(1) + integer(2)),
            (b"depth", 2, variant(b"node", 2) + REPLY + variant(b"leaf", 0) + numbers(AGAIN, 1)),
            (b"echo", 2, variant(b"odd", 3) + REPLY + numbers(wire.ARRAY, 1, DICT, 1, CHANNEL, 6) +
             numbers(AGAIN, 0) + variant(b"nil", 0) + numbers(wire.RETURNED, 7, shop)),
            (b"name", 2, record(b"a", b"name") + REPLY + numbers(wire.ARRAY, 1) + word +
             numbers(AGAIN, 0)),
            (b"stock", 3, numbers(DICT, 1, SET, 1) + REPLY + variant(b"val", 2) + integer(7) +
             integer(3) + integer(1) + word)]
    messages = []
    for _ in range(3000):
        label, count, values = random.choice(good)
        changed = bytearray(values)
        for _ in range(random.randint(0, 2)):
            changed[random.randrange(len(changed))] = random.randrange(14)
        messages.append((label, count, bytes(changed)))
    assert new.count_answers(shop, messages) > 1000

    # Labels that the server lacks use up its room in the end, but those of its types need none.
    messages = [(b"kind", 2, variant(b"l%d" % n, 0) + REPLY) for n in range(2500)]
    assert 1000 < new.count_answers(shop, messages) < 2000


speak_version_1()
speak_version_2()
