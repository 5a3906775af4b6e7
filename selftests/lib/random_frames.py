# SPDX-License-Identifier: GPL-2.0
"""Seeded frames of every kind that the module reads, sound or damaged.

Addresses are those of router.py. Packets go to links 0 to 3, or to the FAR subnets.
"""
import random
import struct
from typing import Callable, NamedTuple

from . import frames, labels
from .chance import Chance
from .control import HELLO, NOBODY, Control, marked
from .frames import DF, FRAGMENT, MF, TCP, UDP, V4, V6, Family
from .labels import HEAD, HOP_BY_HOP, ONWARD, TAIL, Packet
from .switch import ALL, peer, station
from .taps import GSO_TCPV4, GSO_TCPV6, GSO_UDP_L4, NEEDS_CSUM, NO_OFFLOAD, VirtioHeader

FAR = range(90, 100)
LABELS = range(1, 17)
MAX_HOP_LIMIT = 6


class Frame(NamedTuple):
    data: bytes
    offload: bytes = NO_OFFLOAD


class RandomFrames(Chance):
    def __init__(self, seed: int, switch: str = NOBODY) -> None:
        self.rng, self.switch = random.Random(seed), switch
        self._transport = UDP, 0  # of the last packet, with its length

    def address(self, family: Family) -> str:
        rng = self.rng
        if self.sometimes(5):
            return family.addr(rng.randrange(4), rng.randint(1, 3))
        if self.sometimes(8):
            return family.group
        if self.sometimes(20):
            return rng.choice(["0.0.0.0", "127.0.0.1", "169.254.0.9", "255.255.255.255"]
                              if family is V4 else ["::", "::1", "fe80::9", "ff02::1"])
        return family.addr(rng.choice(FAR), 9)

    def transport(self) -> tuple[int, bytes]:
        rng = self.rng
        data = rng.randbytes(rng.choice([0, 8, 8, 20, 100, 700, 1300, 1440]))
        if self.sometimes(2):
            return UDP, struct.pack("!4H", rng.randrange(64), 9, 8 + len(data), 0) + data
        return TCP, struct.pack("!HHIIBBHI", rng.randrange(64), 9, 1, 1, 0x50, 0x10, 99, 0) + data

    def ipv4(self, src: str, dst: str, proto: int, payload: bytes, ttl: int) -> bytes:
        options = self.rng.choice([b"\1\1\1\0", b"\x07\x07\x04" + bytes(5), b"\x94\4\0\0",
                                   b"\x44\x0c\x05" + bytes(9), b"\x83\x07\x04" + bytes(5)])
        return V4.packet(src, dst, proto, payload, ttl=ttl, options=options * self.sometimes(5),
                         frag=self.rng.choice([DF, DF, 0, 0, 0, MF, 100, 0x1fff]))

    def ipv6(self, src: str, dst: str, proto: int, payload: bytes, ttl: int) -> bytes:
        for header, body in [(FRAGMENT, b"\0\1\0\0\0\7"), (60, b"\1\4\0\0\0\0"), (43, bytes(6)),
                             (HOP_BY_HOP, b"\x1e\2\1\2\1\0")]:
            if self.sometimes(8):
                proto, payload = header, bytes([proto, 0]) + body + payload
        return V6.packet(src, dst, proto, payload, ttl=ttl, label=self.rng.choice([0, 0xabcde]))

    def plain(self) -> bytes:
        family = self.rng.choice([V4, V6, V6])
        src = self.address(family) if self.sometimes(6) else family.addr(0, 2)
        proto, payload = self.transport()
        self._transport = proto, len(payload)
        return (self.ipv4 if family is V4 else self.ipv6)(
            src, self.address(family), proto, payload, self.rng.randint(1, MAX_HOP_LIMIT))

    def with_labels(self, data: bytes, count: int) -> bytes:
        packet = Packet(data)
        for _ in range(count):
            label = self.rng.choice(LABELS)
            tunnel = not labels.is_ipv6(packet.data) or self.sometimes(3)
            packet = packet.gpt(label) if tunnel else packet.push(label, self.sometimes(4))
        return packet.data

    def error(self) -> bytes:
        """About a plain packet, about a tunnel, or on its way onward along a path."""
        rng = self.rng
        quote = self.with_labels(self.plain(), rng.randrange(3))[:rng.choice([48, 130, 500])]
        family = V6 if labels.is_ipv6(quote) else V4
        dst = rng.choice([HEAD, HEAD, TAIL]) if family is V6 else self.address(V4)
        error = family.icmp(family.addr(1, 2), dst, rng.choice(
            [family.expired, family.too_big, family.no_route]), quote, ttl=MAX_HOP_LIMIT)
        if family is V6 and self.sometimes(2):
            return labels.with_label(labels.with_stack(error, [ONWARD]), rng.choice(LABELS))
        return error

    def packet(self) -> bytes:
        if self.sometimes(8):
            return self.error()
        return self.with_labels(self.plain(), self.rng.choice([0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 5]))

    def offload(self, frame: bytes) -> bytes:
        """Mostly the right one for the last packet."""
        rng, (proto, length) = self.rng, self._transport
        kind = GSO_UDP_L4 if proto == UDP else GSO_TCPV6 if frame[12] == 0x86 else GSO_TCPV4
        fields = [NEEDS_CSUM, rng.choice([0, kind, kind]), 0, rng.choice([60, 500, 1400]),
                  max(len(frame) - length, 0), 6 if proto == UDP else 16]
        if self.sometimes(3):
            index = rng.randrange(len(fields))
            fields[index] = rng.randrange([2, GSO_UDP_L4 + 1, 99, 99, 150, 99][index])
        return VirtioHeader(*fields).pack()

    def damaged(self, data: bytes) -> bytes:
        """The Ethernet addresses stay, and mostly an IPv4 header gets its checksum again."""
        rng, frame = self.rng, bytearray(data)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(12, min(len(frame), rng.choice([24, 70, 160])))
            frame[at] = rng.choice([0, 1, 255, labels.OPTION, rng.randrange(256),
                                    frame[at] ^ 1 << rng.randrange(8)])
        if self.sometimes(4):
            del frame[rng.randint(14, min(len(frame), 160)):]
        if frame[12:14] == b"\x08\0" and len(frame) > 34 and not self.sometimes(8):
            end = 14 + max(frame[14] & 15, 5) * 4
            frame[14:end] = frames.with_checksum(bytes(frame[14:end]), 10)
        return bytes(frame)

    def _framed(self, make: Callable[[], bytes]) -> Frame:
        data = make()
        offload = self.offload(data) if self.sometimes(4) else NO_OFFLOAD
        return Frame(self.damaged(data) if self.sometimes(3) else data, offload)

    def _ethernet(self, dst: str, src: str) -> bytes:
        packet = self.packet()
        family = V6 if labels.is_ipv6(packet) else V4
        if family.read(packet).dst == family.group:
            dst = family.group_mac(family.group)
        vlan = self.rng.choice([0, 5]) if self.sometimes(20) else -1
        return frames.ethernet(dst, src, packet, vlan)

    def routed(self, link: int, host: int = 1) -> Frame:
        """For the router that is that host of that link."""
        return self._framed(lambda: self._ethernet(frames.mac(link, host), frames.mac(link, 9)))

    def station(self) -> str:
        return station(self.rng.randrange(40))

    def control(self, port: int) -> bytes:
        rng = self.rng
        if self.sometimes(3):
            return Control(HELLO, peer(port), self.switch, origin=peer(port),
                           interval=rng.choice([10, 1000, 1000])).frame()
        return Control(rng.randint(1, 5), self.station(), self.station(), vlan=rng.choice([0, 5]),
                       origin=peer(rng.randrange(4)), sequence=rng.randrange(300),
                       hops=rng.choice([0, 1, 255])).frame()

    def bridged(self, port: int, device: str, from_switch: bool) -> Frame:
        """`device` is the address at which the switch routes."""
        def make() -> bytes:
            if self.sometimes(3 if from_switch else 100):
                return self.control(port)
            frame = self._ethernet(self.rng.choice([ALL, device, self.station(), self.station()]),
                                   self.station())
            return marked(frame, self.rng.randrange(300)) if self.sometimes(10) else frame
        return self._framed(make)

    def cuts(self, frame: bytes) -> list[int]:
        """Where the parts of a non-linear buffer end. The first has the Ethernet header."""
        places = range(14, min(len(frame), 200))
        return sorted(self.rng.sample(places, min(len(places), self.rng.randint(1, 4))))
