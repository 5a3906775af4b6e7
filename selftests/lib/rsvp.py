# SPDX-License-Identifier: GPL-2.0
"""RSVP-TE messages over IPv6, written from RFC 2205 and 3209."""
import struct
from typing import Iterable, Iterator

from .frames import V6, with_checksum

RSVP, PATH, PATH_ERR = 46, 1, 3
ALERT = bytes([RSVP, 0, 5, 2, 0, 1, 1, 0])


def rsvp_object(kind: int, c_type: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 4)
    return struct.pack("!HBB", 4 + len(body), kind, c_type) + body


def message(kind: int, objects: bytes) -> bytes:
    return with_checksum(struct.pack("!BBHBxH", 0x10, kind, 0, 255, 8 + len(objects)) + objects, 2)


def router_hop(address: str) -> bytes:
    return bytes([2, 20]) + V6.raw(address) + bytes([128, 0])


def path_objects(hop: str, lsp_id: int = 0, route: Iterable[str] = ("fd00::2", "fd00::3"),
                 record: Iterable[str] = ("fd00::1",), l3pid: int = 0x86dd, rate: float = 0,
                 name: bytes = b"test", head: str = "fd00::1", more: bytes = b"") -> bytes:
    return b"".join([
        rsvp_object(1, 8, V6.raw("fd00::3") + struct.pack("!I16x", 77)),
        rsvp_object(3, 2, V6.raw(hop) + bytes(4)),
        rsvp_object(5, 1, struct.pack("!I", 30000)),
        rsvp_object(20, 1, b"".join(map(router_hop, route))),
        rsvp_object(19, 1, struct.pack("!I", l3pid)),
        rsvp_object(207, 7, bytes([7, 0, 4, len(name)]) + name), more,
        rsvp_object(11, 8, V6.raw(head) + struct.pack("!I", lsp_id)),
        rsvp_object(12, 2, struct.pack("!IIIfffII", 7, 1 << 24 | 6, 127 << 24 | 5, rate / 8, 1500,
                                       rate / 8, 40, 1500)),
        rsvp_object(21, 1, b"".join(map(router_hop, record)))])


def rsvp_of(frame: bytes) -> bytes:
    """The message in an Ethernet frame, if it has one."""
    if frame[12:14] != b"\x86\xdd":
        return b""
    if frame[20] == 0 and frame[54:62] == ALERT:
        return frame[62:]
    return frame[54:] if frame[20] == RSVP else b""


def objects_of(data: bytes) -> Iterator[tuple[int, bytes]]:
    data = data[8:]
    while data:
        length, kind = struct.unpack_from("!HB", data)
        yield kind, data[4:length]
        data = data[length:]


def errors_in(frames: Iterable[bytes]) -> dict[int, tuple[int, int]]:
    """Each PathErr's code and value, by its LSP ID."""
    errors = [dict(objects_of(data)) for data in map(rsvp_of, frames) if data[1] == PATH_ERR]
    return {int.from_bytes(error[11][16:], "big"):
            (error[6][17], int.from_bytes(error[6][18:], "big")) for error in errors}
