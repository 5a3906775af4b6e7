# SPDX-License-Identifier: GPL-2.0
"""teplane's tables and the kernel's, at any size."""
import random
from typing import Callable, Iterable, NamedTuple

import bridging
import prefixes
import switching
from lib.frames import V4, V6, Family
from lib.labels import MAX_LABEL, labelled
from meter import Effort, batches, effort
from rig import Rig
from workload import FLOWS, flows, frame, next_hops, via, workload


class Table(NamedTuple):
    """It is set up and empty, and the rig has frames for it."""
    fill: Callable[[], Effort]
    show: str  # prints a line for each entry
    flush: str


Maker = Callable[[Rig, int], Table]


def filled_by(rig: Rig, tool: str, start: str, entries: Iterable[object],
              end: str) -> Callable[[], Effort]:
    command = batches(tool, [f"{start} {entry} {end}" for entry in entries])
    return lambda: effort(rig, command)


def route_entries(rig: Rig, family: Family, size: int) -> list[str]:
    """Each flow goes to a random address of a random prefix."""
    entries = prefixes.path(family.version, size).read_text().split()
    rng = random.Random(1)
    addresses = []
    for prefix in rng.sample(entries, FLOWS):
        network, length = prefix.split("/")
        number = int.from_bytes(family.raw(network), "big")
        number |= rng.getrandbits(family.bits - int(length))
        addresses.append(family.text(number.to_bytes(family.bits // 8, "big")))
    rig.load = [*map(frame, flows(family, addresses))]
    return entries


def kernel_routes(family: Family, shared: bool = True) -> Maker:
    def make(rig: Rig, size: int) -> Table:
        rig.forward_by_kernel()
        rig.sysctl({"net.ipv4.nexthop_compat_mode": 0, "net.ipv6.route.max_size": 2 * size})
        rig.ip(*(f"nexthop add id {1 + n} {via(family, n)}" for n in range(4)),
               "nexthop add id 5 group 1/2/3/4")
        rig.spread = shared
        ip, entries = f"ip -{family.version}", route_entries(rig, family, size)
        return Table(filled_by(rig, ip, "route add", entries,
                               "nhid 5" if shared else via(family, 0)),
                     f"{ip} route show proto boot", f"{ip} route flush proto boot")
    return make


def routes(family: Family, shared: bool = True) -> Maker:
    def make(rig: Rig, size: int) -> Table:
        rig.start_teplane()
        rig.tectl(f"group add 1 {next_hops(family)}")
        rig.spread = shared
        return Table(filled_by(rig, "tectl", "route add", route_entries(rig, family, size),
                               "group 1" if shared else via(family, 0)),
                     "tectl route show", "tectl route flush")
    return make


def label_entries(rig: Rig, size: int, packet: Callable[[bytes, int], bytes]) -> range:
    """MPLS reserves the first 16, so those come last."""
    first = min(16, MAX_LABEL + 1 - size)
    labels = range(first, first + size)
    rig.load = [packet(*pair) for pair in
                zip(workload(V6).packets, random.Random(3).choices(labels, k=FLOWS))]
    rig.spread = False
    return labels


def mpls_labels(rig: Rig, size: int) -> Table:
    switching.start_mpls(rig)
    entries = label_entries(rig, size, lambda packet, n: switching.shimmed(packet, [n]))
    fill = filled_by(rig, "ip -M", "route add", entries, f"as 17 {switching.mpls_hop(0)}")

    def grow_and_fill() -> Effort:
        rig.sysctl({"net.mpls.platform_labels": min(16 + size, MAX_LABEL)})
        return fill()
    rig.sysctl({"net.mpls.platform_labels": 0})
    return Table(grow_and_fill, "ip -M route show", "ip -M route flush proto boot")


def labels(shared: bool) -> Maker:
    def make(rig: Rig, size: int) -> Table:
        hop = f"swap 17 {via(V6, 0)}"
        rig.start_teplane("core", "core")
        rig.tectl(f"group add 1 {hop}")
        entries = label_entries(rig, size, lambda packet, n: frame(labelled(packet, f"push {n}")))
        return Table(filled_by(rig, "tectl", "label add", entries, "group 1" if shared else hop),
                     "tectl label show", "tectl label flush")
    return make


def learning(rig: Rig, size: int) -> Callable[[], Effort]:
    """Loading is the flood of a frame from each station."""
    lan = bridging.Lan(size)
    rig.load = lan.flows()
    return lambda: Effort(lan.announce(rig) * size)


def bridge_stations(rig: Rig, size: int) -> Table:
    bridging.linux_bridge(rig)
    return Table(learning(rig, size), "bridge fdb show br br0 dynamic",
                 "ip link set br0 type bridge fdb_flush")


def stations(rig: Rig, size: int) -> Table:
    bridging.arp_path(rig)
    return Table(learning(rig, size), "tectl station show", "tectl station flush")


class Kind(NamedTuple):
    sizes: list[int]
    makers: dict[str, Maker]  # the first is the peer


KINDS = {
    **{f"{family} routes": Kind(prefixes.SIZES[family.version],
                                {"kernel": kernel_routes(family), "teplane": routes(family)})
       for family in (V4, V6)},
    "IPv4, with no group": Kind(prefixes.SIZES[4][:2], {"kernel": kernel_routes(V4, False),
                                                        "teplane": routes(V4, False)}),
    "labels": Kind([10_000, 100_000, 1_000_000], {"MPLS": mpls_labels, "teplane": labels(True),
                                                  "with no group": labels(False)}),
    "stations": Kind([1_000, 65_536], {"bridge": bridge_stations, "teplane": stations}),
}
