# SPDX-License-Identifier: GPL-2.0
"""The flows and the prefixes that the forwarders share."""
import functools
import random

from lib import frames, router
from lib.frames import V4, Family
from rig import OUTS

FLOWS = 4096
PREFIXES = 10000


def frame(packet: bytes, ethertype: int = 0) -> bytes:
    return frames.ethernet(frames.mac(0, 1), frames.mac(0, 2), packet, ethertype=ethertype)


def flows(family: Family, destinations: list[str]) -> list[bytes]:
    """A UDP packet to each, with a flow label as from Linux."""
    return [family.udp(family.addr(0, 2), destination, 10000 + flow, 9, bytes(18),
                       label=1 + 255 * flow) for flow, destination in enumerate(destinations)]


def via(family: Family, number: int) -> str:
    """One of the four neighbours."""
    return router.via(family, OUTS[number % 4])


def next_hops(family: Family, count: int = 4) -> str:
    return " ".join(f"nexthop {via(family, number)}" for number in range(count))


class Workload:
    """Random /24 or /48 prefixes, and flows to some of them."""

    def __init__(self, family: Family) -> None:
        rng = random.Random(1)
        if family is V4:
            numbers = rng.sample(range(11 << 16, 127 << 16), PREFIXES)
            networks = [f"{n >> 16}.{n >> 8 & 255}.{n & 255}." for n in numbers]
            self.prefixes = [f"{network}0/24" for network in networks]
        else:
            numbers = rng.sample(range(0x2400 << 32, 0x2c00 << 32), PREFIXES)
            networks = [f"{n >> 32:x}:{n >> 16 & 65535:x}:{n & 65535:x}::" for n in numbers]
            self.prefixes = [f"{network}/48" for network in networks]
        self.packets = flows(family, [rng.choice(networks) + "9" for _ in range(FLOWS)])
        self.frames = [frame(packet) for packet in self.packets]


workload = functools.cache(Workload)
