# SPDX-License-Identifier: GPL-2.0
"""RSVP-TE messages over IPv6, written from RFC 2205, 2210, 2961, 3209, 3473 and 3477."""
import hmac
import socket
import struct
from typing import Iterable, Optional

from .frames import V6, with_checksum

RSVP = 46
PATH, RESV, PATH_ERR, RESV_ERR, PATH_TEAR, RESV_TEAR, ACK, HELLO = 1, 2, 3, 4, 5, 6, 13, 20
ALERT = bytes([RSVP, 0, 5, 2, 0, 1, 1, 0])
# The classes of objects.
SESSION, HOP, INTEGRITY, TIME_VALUES, ERROR, STYLE, FLOWSPEC, FILTER = 1, 3, 4, 5, 6, 8, 9, 10
SENDER, TSPEC, ADSPEC, POLICY, LABEL, LABEL_REQUEST, EXPLICIT = 11, 12, 13, 14, 16, 19, 20
RECORDED, GREETING, MESSAGE_ID, MESSAGE_ACK, RECOVERY_LABEL = 21, 22, 23, 24, 34
RESTART, ATTRIBUTE = 131, 207
FIXED_FILTER, SHARED_EXPLICIT, WILDCARD = 0x0a, 0x12, 0x11
IN_PLACE, STATE_REMOVED = 1, 4
EPOCH = 0xabcdef


def rsvp_object(kind: int, c_type: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 4)
    return struct.pack("!HBB", 4 + len(body), kind, c_type) + body


def word(kind: int, value: int, c_type: int = 1) -> bytes:
    return rsvp_object(kind, c_type, struct.pack("!I", value))


def message(kind: int, objects: bytes) -> bytes:
    return with_checksum(struct.pack("!BBHBxH", 0x10, kind, 0, 255, 8 + len(objects)) + objects, 2)


def signed(kind: int, objects: bytes, key_id: int, sequence: int, secret: bytes) -> bytes:
    """With HMAC-SHA-256, and no checksum."""
    data = message(kind, rsvp_object(INTEGRITY, 1, struct.pack("!QQ32x", key_id, sequence)) +
                   objects)
    data = data[:2] + bytes(2) + data[4:]
    return data[:28] + hmac.digest(secret, data, "sha256") + data[60:]


def session(tail: str, tunnel: int = 77, extended: bytes = bytes(16)) -> bytes:
    return rsvp_object(SESSION, 8, V6.raw(tail) + struct.pack("!I", tunnel) + extended)


def hop(address: str, handle: int = 0) -> bytes:
    return rsvp_object(HOP, 2, V6.raw(address) + struct.pack("!I", handle))


def sender(head: str, lsp_id: int, kind: int = SENDER) -> bytes:
    return rsvp_object(kind, 8, V6.raw(head) + struct.pack("!I", lsp_id))


def bucket(rate: float, kind: int = TSPEC, size: float = 1500, largest: int = 1500) -> bytes:
    """A SENDER_TSPEC, or a FLOWSPEC for controlled load."""
    return rsvp_object(kind, 2, struct.pack("!IIIfffII", 7, (1 if kind == TSPEC else 5) << 24 | 6,
                                            127 << 24 | 5, rate / 8, size, rate / 8, 40, largest))


def adspec(hops: int, rate: float, mtu: int, more: bytes = b"") -> bytes:
    general = struct.pack("!IIIIfIIII", 1 << 24 | 8, 4 << 24 | 1, hops, 6 << 24 | 1, rate / 8,
                          8 << 24 | 1, 0, 10 << 24 | 1, mtu)
    return rsvp_object(ADSPEC, 2, struct.pack("!I", len(general + more) // 4) + general + more)


def attribute(name: bytes = b"test", flags: int = 6, priorities: tuple[int, int] = (7, 0),
              affinities: Optional[tuple[int, int, int]] = None) -> bytes:
    start = struct.pack("!III", *affinities) if affinities else b""
    return rsvp_object(ATTRIBUTE, 1 if start else 7,
                       start + bytes([*priorities, flags, len(name)]) + name)


def error(node: str, code: int, value: int, flags: int = 0) -> bytes:
    return rsvp_object(ERROR, 2, V6.raw(node) + struct.pack("!BBH", flags, code, value))


def message_id(number: int, epoch: int = EPOCH, wants_ack: bool = True) -> bytes:
    return rsvp_object(MESSAGE_ID, 1, struct.pack("!II", wants_ack << 24 | epoch, number))


def greeting(instance: int, far: int, is_request: bool = True,
             recovery: Optional[float] = None) -> bytes:
    """With a `recovery` time in seconds, it has a RESTART_CAP."""
    capability = b"" if recovery is None else rsvp_object(
        RESTART, 1, struct.pack("!II", 0xffffffff, round(recovery * 1000)))
    return rsvp_object(GREETING, 2 - is_request, struct.pack("!II", instance, far)) + capability


def router_hop(address: str, length: int = 128, loose: bool = False) -> bytes:
    return bytes([2 | loose << 7, 20]) + V6.raw(address) + bytes([length, 0])


def link_hop(router: int, interface: int) -> bytes:
    return struct.pack("!BB2xII", 4, 12, router, interface)


def label_hop(label: int) -> bytes:
    return struct.pack("!BBBBI", 3, 8, 1, 1, label)


def route(kind: int, *hops: bytes) -> bytes:
    return rsvp_object(kind, 1, b"".join(hops))


def path_parts(via: str, lsp_id: int = 1, head: str = "fd00::1", tail: str = "fd00::3",
               rate: float = 0, hops: Iterable[str] = ("fd00::2", "fd00::3")) -> dict[int, bytes]:
    """The objects of a Path, by their classes, for a test to change some."""
    return {SESSION: session(tail), HOP: hop(via), TIME_VALUES: word(TIME_VALUES, 30000),
            EXPLICIT: route(EXPLICIT, *map(router_hop, hops)),
            LABEL_REQUEST: word(LABEL_REQUEST, 0x86dd), ATTRIBUTE: attribute(),
            SENDER: sender(head, lsp_id), TSPEC: bucket(rate),
            RECORDED: route(RECORDED, router_hop(head))}


def joined(parts: dict[int, bytes]) -> bytes:
    return b"".join(parts.values())


def rsvp_of(frame: bytes) -> bytes:
    """The message in an Ethernet frame, if it has one."""
    if frame[12:14] != b"\x86\xdd":
        return b""
    if frame[20] == 0 and frame[54:62] == ALERT:
        return frame[62:]
    return frame[54:] if frame[20] == RSVP else b""


class Message:
    """One that has been received. Indexed by a class, it gives the first such object, or b""."""

    def __init__(self, data: bytes, time: float = 0, dst: str = "") -> None:
        assert len(data) == int.from_bytes(data[6:8], "big")
        assert with_checksum(data[:2] + bytes(2) + data[4:], 2) == data or data[2:4] == b"\xff\xff"
        self.data, self.kind, self.time, self.dst = data, data[1], time, dst
        self.objects: list[bytes] = []
        data = data[8:]
        while data:
            size = int.from_bytes(data[:2], "big")
            self.objects.append(data[:size])
            data = data[size:]

    def __repr__(self) -> str:
        return f"<type {self.kind} at {self.time}: {[part[2] for part in self.objects]}>"

    def __getitem__(self, kind: int) -> bytes:
        return next(iter(self.all(kind)), b"")

    def all(self, kind: int) -> list[bytes]:
        return [part for part in self.objects if part[2] == kind]

    def words(self, kind: int) -> tuple[int, ...]:
        return struct.unpack(f"!{len(self[kind]) // 4 - 1}I", self[kind][4:])

    def lsp_id(self) -> int:
        return self.words(SENDER if self[SENDER] else FILTER)[-1]

    def error(self) -> tuple[int, int]:
        """Its code and its value."""
        return self[ERROR][21], self.words(ERROR)[4] & 0xffff

    def error_node(self) -> str:
        return socket.inet_ntop(socket.AF_INET6, self[ERROR][4:20])

    def labels(self) -> dict[int, int]:
        """By LSP ID."""
        return {int.from_bytes(name[-2:], "big"): int.from_bytes(label[4:], "big")
                for name, label in zip(self.all(FILTER), self.all(LABEL))}
