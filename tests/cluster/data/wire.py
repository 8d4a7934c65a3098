"""One end of a session, as tyco-wire(7) describes it."""
import struct
from dataclasses import dataclass

from nats import Client

HEAD = struct.Struct("<BB32s32sQQQI")
FROM_CALLER, OPENS, ENDS, HAS_DATA = 1, 2, 4, 16
IMPORT, EXPORTED, ABSENT, SEND, RETURN, WAIT, GRANT, CANCEL, PROBE, DONE, RELEASE = range(11)
FALSE, TRUE, INTEGER, FLOAT, STRING, NUMBERED, ARRAY, AGAIN, CHANNEL, RETURNED = range(10)
COPIES = 12
VARIANT, RECORD, DICT, SET = range(10, 14)
HOST = b"f" * 32

# A kind, and the arguments of each field.
Node = tuple[str, dict[bytes, list[int]]]


def numbers(*values: int) -> bytes:
    out = bytearray()
    for value in values:
        while value > 127:
            out.append(value & 127 | 128)
            value >>= 7
        out.append(value)
    return bytes(out)


def text(load: bytes) -> bytes:
    return numbers(len(load)) + load


def read_table(table: bytes) -> list[Node]:
    return [(line[:1].decode(),
             {name: [int(n) for n in arguments.split(b",") if n]
              for name, arguments in (field.split(b":") for field in line.split(b" ")[1:])})
            for line in table.splitlines()]


@dataclass
class Reader:
    rest: bytes

    def take(self, count: int) -> bytes:
        assert count <= len(self.rest), "the server's record is cut short"
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def number(self) -> int:
        byte = self.take(1)[0]
        return byte if byte < 128 else byte - 128 + (self.number() << 7)

    def text(self) -> bytes:
        return self.take(self.number())

    def channel(self) -> int | None:
        """Reads a value, and returns its number if it is a channel."""
        tag = self.number()
        number = self.number() if tag not in (FALSE, TRUE, FLOAT) else 0
        self.take(8 if tag == FLOAT else number if tag in (STRING, NUMBERED) else 0)
        if tag == RETURNED:
            self.number()
        return number if tag in (CHANNEL, RETURNED) else None


@dataclass
class Session:
    client: Client
    server: str
    name: bytes
    flags: int
    sent: int = 0
    received: int = 0
    unread: bytes = b""
    has_ended: bool = False

    def packet(self, load: bytes, flags: int = 0) -> bytes:
        return HEAD.pack(1, self.flags | flags, self.name, HOST, self.sent, self.received,
                         self.received + (1 << 21), 10000) + load

    def write(self, load: bytes, flags: int = 0) -> None:
        self.client.publish(self.server, self.packet(load, flags))
        self.sent += len(load)

    def send(self, *records: bytes) -> None:
        self.write(b"".join(struct.pack("<I", len(record)) + record for record in records))

    def take(self, packet: bytes) -> list[Reader]:
        """Returns the records that the packet completes."""
        _, flags, _, _, offset, _, _, _ = HEAD.unpack_from(packet)
        self.has_ended |= bool(flags & ENDS)
        self.flags &= ~OPENS
        if offset <= self.received and len(packet) > HEAD.size:
            fresh = packet[HEAD.size + self.received - offset:]
            self.unread += fresh
            self.received += len(fresh)
            self.write(b"")
        records = []
        while len(self.unread) >= (end := 4 + int.from_bytes(self.unread[:4], "little")):
            records.append(Reader(self.unread[4:end]))
            self.unread = self.unread[end:]
        return records
