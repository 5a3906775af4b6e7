# SPDX-License-Identifier: GPL-2.0
"""OSPFv3 packets, written from the RFCs, for a neighbour that a test plays."""
import hmac
import struct
from ipaddress import ip_address
from typing import Iterator, NamedTuple

from .frames import with_checksum

OSPF, ALL_ROUTERS = 89, "ff02::5"
HELLO, DESCRIPTION, REQUEST, UPDATE, ACK = range(1, 6)
MASTER, MORE, INITIAL = 1, 2, 4
TE, MAX_AGE, FIRST, LAST = 0xa00a, 3600, 0x80000001, 0x7fffffff
ROUTER, LINK = 0x2001, 8
OPTIONS, AT_BIT = 0x13, 0x400
FLOW_LABELS = 32768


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


def with_sum(data: bytes, src: str, dst: str) -> bytes:
    pseudo = ip_address(src).packed + ip_address(dst).packed + struct.pack("!II", len(data), OSPF)
    return with_checksum(pseudo + data, len(pseudo) + 12)[len(pseudo):]


def signed(data: bytes, src: str, sequence: int, key: int, secret: bytes) -> bytes:
    """With the trailer of RFC 7166, for a secret of up to 30 bytes."""
    data += struct.pack("!HH2xHQ", 1, 48, key, sequence)
    filler = ip_address(src).packed + bytes.fromhex("878fe1f3") * 4
    return data + hmac.digest(secret + b"\0\1", data + filler, "sha256")


def hello(heard: int, interface: int = 1, options: int = OPTIONS) -> bytes:
    return struct.pack("!IIHH8xI", interface, options, 10, 40, heard)


def description(flags: int, sequence: int, *lsas: Lsa, options: int = OPTIONS) -> bytes:
    return struct.pack("!IHHI", options, 1500, flags, sequence) + headers(*lsas)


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


def router_links(router: int, *links: tuple[int, int, int], options: int = OPTIONS) -> Lsa:
    """Each link is its interface ID, the neighbour's, and the neighbour's router ID."""
    return Lsa(ROUTER, 0, router, struct.pack("!I", options) +
               b"".join(struct.pack("!BxHIII", 1, 1, *link) for link in links))


def link_tlvs(interface: int, router: int, metric: int = 1, flow_labels: bool = True,
              rate: float = 10e6) -> dict[int, bytes]:
    """The values of the sub-TLVs of a link to that interface of that router."""
    size = struct.pack("!f", rate / 8)
    return {1: b"\1", 18: struct.pack("!II", interface, router), 5: struct.pack("!I", metric),
            6: size, 7: size, 8: size * 8, **({FLOW_LABELS: b"\0\0\0\1"} if flow_labels else {})}


def te_link(router: int, number: int, tlvs: dict[int, bytes], more: bytes = b"") -> Lsa:
    return Lsa(TE, number, router, tlv(2, b"".join(tlv(*item) for item in tlvs.items()) + more))
