# SPDX-License-Identifier: GPL-2.0
"""One router whose ports are tap devices: a write is a frame in, a read a frame out.

    link 0 --- p0 [ te0 ] p1 .. pN --- links 1 .. N

On link L the router is host 1 and its neighbour is host 2. Link 99 is far away.
A write returns once the frame has been handled, so counters are exact after it.
"""
import os
import select
import struct
import time
from typing import Any, Iterable, NamedTuple, Optional

from . import frames
from .frames import V4, V6, Family
from .ksft import PATIENCE, equal
from .taps import Tapped

FAR = 99
BATCH = 400  # fits in a tap's queue


class Sent(NamedTuple):
    port: int
    frame: bytes

    @property
    def packet(self) -> bytes:
        return self.frame[14:]


def is_for_wide_group(frame: bytes) -> bool:
    if frame[12:14] == b"\x86\xdd":
        return frame[38] == 0xff and frame[39] & 15 > 2
    return frame[12:14] == b"\x08\0" and frame[30] >> 4 == 14 and frame[30:33] != b"\xe0\0\0"


def is_link_chatter(frame: bytes) -> bool:
    """Broadcast, link-local multicast, ARP and neighbour discovery."""
    return bool(frame[0] & 1 and not is_for_wide_group(frame)) or frame[12:14] == b"\x08\x06" or \
        (frame[12:14] == b"\x86\xdd" and frame[20] == 58 and 133 <= frame[54] <= 137)


def via(family: Family, port: int) -> str:
    return f"via {family.addr(port, 2)} dev p{port}"


def members(family: Family, ports: Iterable[int], weights: Iterable[int] = ()) -> str:
    weight = iter(weights)
    return " ".join(f"nexthop {via(family, port)} weight {next(weight, 1)}" for port in ports)


def flows(family: Family, count: int, first: int = 0, link: int = FAR) -> list[bytes]:
    """UDP packets to one host that differ in their ports alone. They have no checksum."""
    head = family.udp(family.addr(0, 2), family.addr(link, 9))[:family.header_len]
    return [head + struct.pack("!4H4x", 1024 + n % 60000, 9 + n // 60000, 12, 0)
            for n in range(first, first + count)]


class Router(Tapped):
    def __init__(self, outs: int = 4, static_neighbours: bool = True) -> None:
        super().__init__()
        try:
            self._build(outs, static_neighbours)
        except BaseException:
            self.delete()
            raise

    def _build(self, outs: int, static_neighbours: bool) -> None:
        self.add_taps(outs + 1)
        lines = ["link set lo up"]
        for i in range(outs + 1):
            lines.append(f"link set p{i} address {frames.mac(i, 1)} up")
            for family in V4, V6:
                lines.append(family.addr_add(i, 1, f"p{i}"))
                if static_neighbours or not i:
                    lines.append(f"neigh add {family.addr(i, 2)} dev p{i} "
                                 f"lladdr {frames.mac(i, 2)}")
        self.ip(*lines)
        self.tectl("device add te0 hash-seed 1", *(f"port add p{i}" for i in range(outs + 1)))

    def __enter__(self) -> "Router":
        return self

    def core(self, *ports: int) -> "Router":
        self.tectl(*(f"port set p{port} role core" for port in ports))
        return self

    def write(self, packets: Iterable[bytes], port: int = 0, **header: Any) -> None:
        head = b""
        for packet in packets:
            head = head or frames.ethernet(frames.mac(port, 1), frames.mac(port, 2), packet,
                                           **header)[:-len(packet)]
            os.write(self.taps[port], head + packet)

    def read(self, expect: int = 0) -> list[Sent]:
        """What the router has sent, once that is at least `expect` frames."""
        deadline = time.monotonic() + PATIENCE
        sent: list[Sent] = []
        while True:
            wait = max(0.0, deadline - time.monotonic()) if len(sent) < expect else 0
            ready = select.select(self.taps, [], [], wait)[0]
            if not ready:
                assert len(sent) >= expect, f"{len(sent)} of {expect} frames were sent"
                return sent
            for fd in ready:
                port = self.taps.index(fd)
                try:
                    while frame := os.read(fd, 2048 + 8192):
                        if not is_link_chatter(frame):
                            sent.append(Sent(port, frame))
                except BlockingIOError:
                    pass

    def exchange(self, packet: bytes, expect: int = 1, port: int = 0, **header: Any) -> list[Sent]:
        self.write([packet], port, **header)
        sent = self.read(expect)
        equal(len(sent), expect, f"frames sent, {sent}")
        return sent

    def port_of(self, packet: bytes, port: int = 0, **header: Any) -> Optional[int]:
        """Where the packet was forwarded to, if anywhere."""
        self.write([packet], port, **header)
        return next((s.port for s in self.read() if s.packet[-8:] == packet[-8:]
                     and len(s.packet) == len(packet)), None)

    def paths(self, packets: list[bytes]) -> list[int]:
        """The port that each packet left by. They differ in their last 12 bytes; none is lost."""
        ports: dict[bytes, int] = {}
        for start in range(0, len(packets), BATCH):
            batch = packets[start:start + BATCH]
            self.write(batch)
            ports.update((s.frame[-12:], s.port) for s in self.read(len(batch)))
        return [ports[packet[-12:]] for packet in packets]
