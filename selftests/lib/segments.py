# SPDX-License-Identifier: GPL-2.0
"""Builds and reads what a firewall looks into: ports, TCP's first segment, fragments and quotes."""
import struct
from typing import Any, NamedTuple

from .frames import FRAGMENT, MF, TCP, V4, V6, Family, with_checksum
from .labels import is_ipv6

SYN, RST = 2, 4


class Ends(NamedTuple):
    src: str
    dst: str
    sport: int
    dport: int

    def back(self) -> "Ends":
        return Ends(self.dst, self.src, self.dport, self.sport)


class Error(NamedTuple):
    """An ICMP error. `word` is the one after the checksum, which holds an MTU."""
    src: str
    dst: str
    kind: tuple[int, int]
    word: int
    about: Ends


def family_of(packet: bytes) -> Family:
    return V6 if is_ipv6(packet) else V4


def ends_of(packet: bytes) -> Ends:
    """The packet has no options. It may be cut short, as a quote is."""
    family = family_of(packet)
    size, end = family.bits // 8, family.header_len
    return Ends(family.text(packet[end - 2 * size:end - size]), family.text(packet[end - size:end]),
                *struct.unpack_from("!HH", packet, end))


def error_in(packet: bytes) -> Error:
    family = family_of(packet)
    kind, word, quote = family.read_icmp(packet)
    header = family.read(packet)
    return Error(header.src, header.dst, kind, word, ends_of(quote))


def syn(family: Family, ends: Ends, mss: int = 9000, **fields: Any) -> bytes:
    segment = struct.pack("!HHIIBBH4xBBH", ends.sport, ends.dport, 1, 0, 6 << 4, SYN, 1000,
                          2, 4, mss)
    prefix = family.pseudo_header(ends.src, ends.dst, TCP, len(segment))
    return family.packet(ends.src, ends.dst, TCP, with_checksum(segment, 16, prefix), **fields)


def fragments(packet: bytes, size: int, ident: int = 7, **fields: Any) -> list[bytes]:
    """Each carries `size` bytes of the packet's payload."""
    family = family_of(packet)
    src, dst, proto, ttl, payload = family.read(packet)
    pieces = [(start, payload[start:start + size], start + size < len(payload))
              for start in range(0, len(payload), size)]
    if family is V4:
        return [V4.packet(src, dst, proto, piece, ttl=ttl, ident=ident, frag=start // 8 | MF * more)
                for start, piece, more in pieces]
    return [V6.packet(src, dst, FRAGMENT, struct.pack("!BxHI", proto, start | more, ident) + piece,
                      ttl=ttl, **fields) for start, piece, more in pieces]


def payload_of(pieces: list[bytes]) -> bytes:
    """The fragments are in order."""
    return b"".join(piece[48 if is_ipv6(piece) else 20:] for piece in pieces)
