# SPDX-License-Identifier: GPL-2.0
"""OSPFv3 packets, written from the RFCs, for a neighbour that a test plays."""
import struct
from ipaddress import ip_address
from typing import Iterator, NamedTuple

HELLO, DESCRIPTION, REQUEST, UPDATE, ACK = range(1, 6)
MASTER, MORE, INITIAL = 1, 2, 4
TE, MAX_AGE, FIRST, LAST = 0xa00a, 3600, 0x80000001, 0x7fffffff
OPTIONS = 0x13


class Lsa(NamedTuple):
    kind: int
    id: int
    router: int
    body: bytes = b""
    sequence: int = FIRST
    age: int = 0

    def pack(self) -> bytes:
        start = struct.pack("!HHIII", self.age, self.kind, self.id, self.router, self.sequence)
        end = struct.pack("!H", 20 + len(self.body)) + self.body
        octets = (start + bytes(2) + end)[2:]
        plain = sum(octets)
        # 256 ** n is 1 + 255 * n, modulo 255 squared.
        weighted = (int.from_bytes(octets, "big") - plain) % 255 ** 2 // 255 + plain
        first = ((len(end) + 1) * plain - weighted) % 255 or 255
        return start + bytes([first, (-plain - first) % 255 or 255]) + end


def packet(kind: int, router: int, body: bytes) -> bytes:
    """Without its checksum."""
    return struct.pack("!BBHI8x", 3, kind, 16 + len(body), router) + body


def hello(heard: int) -> bytes:
    return struct.pack("!IIHH8xI", 1, OPTIONS, 10, 40, heard)


def description(flags: int, sequence: int, *lsas: Lsa) -> bytes:
    return struct.pack("!IHHI", OPTIONS, 1500, flags, sequence) + headers(*lsas)


def headers(*lsas: Lsa) -> bytes:
    return b"".join(lsa.pack()[:20] for lsa in lsas)


def update(*lsas: Lsa) -> bytes:
    return struct.pack("!I", len(lsas)) + b"".join(lsa.pack() for lsa in lsas)


def lsas_of(body: bytes) -> Iterator[Lsa]:
    """Those of an update."""
    at = 4
    while at < len(body):
        age, kind, number, router, sequence, size = struct.unpack_from("!HHIII2xH", body, at)
        yield Lsa(kind, number, router, body[at + 20:at + size], sequence, age)
        at += size


def tlv(kind: int, value: bytes) -> bytes:
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def router_address(router: int, address: str, sequence: int = FIRST, age: int = 0) -> Lsa:
    return Lsa(TE, 0, router, tlv(3, ip_address(address).packed), sequence, age)
