# SPDX-License-Identifier: GPL-2.0
"""One router with every role, and an entry for every way that a packet can take.

    routed --- p0 [     ] p1, p2, p3 === core     p3 and p4 have small MTUs.
    routed --- p4 [ te0 ] p5, p6 --- hosts
                  [     ] p7, p8 --- switches

Its taps take offloads, and a write in parts makes a non-linear buffer.
"""
import contextlib
import errno
import os
from typing import Iterator, Sequence

from . import frames
from .frames import V4, V6, Family
from .labels import HEAD, gpt
from .random_frames import FAR, LABELS, Frame, RandomFrames
from .router import Router, Sent, via
from .taps import IFF_NAPI, IFF_NAPI_FRAGS, IFF_VNET_HDR, NO_OFFLOAD

ROUTED, BRIDGED, SWITCHES = range(5), range(5, 9), (7, 8)
DEVICE_LINK = 9


def _label_targets() -> list[str]:
    core, small, edge = via(V6, 2), via(V6, 3), via(V6, 4)
    return ["pop", "decap", "pop", "decap", f"pop {core}", f"pop pop {edge}", f"decap {edge}",
            f"swap 2 {small}", f"swap 3 push 4 {core}", f"{gpt(5)} {small}", "swap 11 push 1 pop",
            "group 1", "group 2", "notify",
            f"algo replicate nexthop pop nexthop decap nexthop swap 1 {core} nexthop group 1"]


def _route_targets(family: Family) -> list[str]:
    push = "push 7" if family is V6 else gpt(7)
    return [via(family, 4), via(family, 3), f"{push} {via(V6, 3)}", f"{push} push 8 {via(V6, 2)}",
            f"{gpt(10)} push 1 pop", "group 1", "group 2", "blackhole", "notify", "group 3"]


class Junction(Router):
    """Where it is `steady`, the way of a packet does not depend on those before it."""
    tap_flags = IFF_VNET_HDR | IFF_NAPI | IFF_NAPI_FRAGS

    def __init__(self, steady: bool = False) -> None:
        super().__init__(len(ROUTED) + len(BRIDGED) - 1)
        try:
            self._configure(steady)
        except BaseException:
            self.delete()
            raise

    def _configure(self, steady: bool) -> None:
        self.mac = frames.mac(DEVICE_LINK, 1)
        self.ip("link set p3 mtu 1280", "link set p4 mtu 1300", f"link set te0 address {self.mac}",
                f"addr add {HEAD}/128 dev lo", f"addr add {V6.group}/128 dev p0 autojoin",
                *(family.addr_add(DEVICE_LINK, 1, "te0") for family in (V4, V6)))
        pair = f"nexthop {via(V4, 2)} rate 1mbit nexthop {via(V6, 4)} rate 1mbit"
        moody = ["resilient", "round-robin", "random", "adaptive", "lcm", "spill"]
        self.tectl(
            *(f"port set p{port} role core" for port in (1, 2, 3)),
            *(f"port set p{port} role bridged" for port in BRIDGED),
            f"group add 1 algo hrw {pair}", f"group add 2 algo replicate {pair} nexthop group 1",
            *(f"group add {id} algo {algo} {pair}" for id, algo in enumerate(moody, 10)),
            "group add 3 " + (pair if steady else " ".join([
                *(f"nexthop group {id}" for id in range(10, 10 + len(moody))),
                f"nexthop via {V4.addr(2, 3)} dev p2 nexthop dev p3 nexthop dev te0"])),
            *(f"label add {label} {target}" for label, target in zip(LABELS, _label_targets())),
            *(line for family in (V4, V6) for line in [
                *(f"route add {family.subnet(link)} {target}"
                  for link, target in zip(FAR, _route_targets(family))),
                f"route add {family.subnet(FAR[0])} from {family.subnet(1)} iif p0 group 2",
                f"route add {family.subnet(0)} {via(family, 0)}",
                f"route add {family.group} algo replicate nexthop dev p4 nexthop {gpt(3)} dev p2"
                + " nexthop dev te0" * (not steady)]))

    def __enter__(self) -> "Junction":
        return self

    def stop_gro(self) -> None:
        """It pulls the headers that it reads into the linear part."""
        self.run("sh", "-ec", ";".join(f"ethtool -K p{port} gro off"
                                       for port in range(len(self.taps))))

    def random_frames(self, seed: int, count: int,
                      ports: Sequence[int]) -> Iterator[tuple[int, Frame, list[int]]]:
        """Each with a port, and the places at which to cut it."""
        source = RandomFrames(seed, self.show("device")[0]["switch"])
        for _ in range(count):
            port = source.rng.choice(ports)
            frame = source.routed(port) if port in ROUTED else \
                source.bridged(port, self.mac, port in SWITCHES)
            yield port, frame, source.cuts(frame.data)

    def inject(self, port: int, frame: Frame, cuts: Sequence[int] = ()) -> None:
        """The tap itself refuses some offloads."""
        parts = [frame.data[start:end] for start, end in zip([0, *cuts], [*cuts, len(frame.data)])]
        try:
            os.writev(self.taps[port], [frame.offload + parts[0], *parts[1:]])
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOMEM):
                raise

    def drain(self) -> list[Sent]:
        sent = []
        for port, tap in enumerate(self.taps):
            with contextlib.suppress(BlockingIOError):
                while True:
                    sent.append(Sent(port, os.read(tap, 10000)[len(NO_OFFLOAD):]))
        return sent
