#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a packet that is the stack's pays for coming in by one of teplane's ports."""
import socket
import sys

import routing
import switching
from goals import Goals
from lib import frames
from lib.frames import V4, V6, Family
from rig import Forwarder, Rig, begin, race
from workload import FLOWS, flows, frame, via, workload

MOST = 150
LINK_GROUPS = {V4: "224.0.0.5", V6: "ff02::5"}


def delivered(rig: Rig) -> list[int]:
    names, values = (line.split() for line in rig.read("snmp").splitlines()[:2])
    ipv6 = {name: int(count) for name, count in map(str.split, rig.read("snmp6").splitlines())}
    return [int(values[names.index("InDelivers")]), ipv6["Ip6InDelivers"]]


def unlabelled(family: Family, destination: str) -> list[bytes]:
    return [family.udp(family.addr(0, 2), destination, 10000 + flow, 9, bytes(18))
            for flow in range(FLOWS)]


def own(family: Family, address: str, dev: str = "p0") -> Forwarder:
    def set_up(rig: Rig) -> None:
        group = address == LINK_GROUPS[family]
        if address != family.addr(0, 1):
            rig.ip("link set lo up", f"addr add {address} dev {dev}" + " autojoin" * group)
        rig.cleanup.enter_context(rig.socket(family.af, socket.SOCK_DGRAM)).bind(("", 9))
        mac = family.group_mac(address) if group else frames.mac(0, 1)
        rig.load = [frames.ethernet(mac, frames.mac(0, 2), packet)
                    for packet in unlabelled(family, address)]
        rig.count, rig.spread = lambda: delivered(rig), False
    return set_up


def connected(family: Family) -> Forwarder:
    def set_up(rig: Rig) -> None:
        rig.forward_by_kernel()
        rig.load, rig.spread = [*map(frame, unlabelled(family, family.addr(1, 2)))], False
    return set_up


def unclaimed(family: Family) -> Forwarder:
    """Each destination is beside one of teplane's prefixes, so the lookup goes all the way."""
    def set_up(rig: Rig) -> None:
        rig.forward_by_kernel()
        rig.ip(f"route add default {via(family, 0)}")
        claimed = {*workload(family).prefixes}
        length = 3 if family is V4 else 6
        beside = [bytearray(family.raw(prefix.partition("/")[0])) for prefix in sorted(claimed)]
        for raw in beside:
            raw[length - 1] ^= 1
        addresses = [address for address in (family.text(bytes(raw)) for raw in beside)
                     if f"{address}/{8 * length}" not in claimed]
        rig.load, rig.spread = [*map(frame, flows(family, addresses[:FLOWS]))], False
    return set_up


def with_ports(stack: Forwarder, role: str, default: bool) -> Forwarder:
    def set_up(rig: Rig) -> None:
        stack(rig)
        rig.start_teplane(role)
        rig.tectl("group add 1 dev p4", *(line for family in (V4, V6) for line in [
            *routing.routes(family, lambda _: "group 1"),
            *[f"route add {family.default} group 1"] * default]))
    return set_up


# The stack's side, the role of the port, and whether teplane has default routes.
CASES: dict[str, tuple[Forwarder, str, bool]] = {
    **{f"{family}, {name}": (stack, "routed", default) for family in (V4, V6)
       for name, stack, default in [
           ("to the router", own(family, family.addr(0, 1)), True),
           ("to its loopback address", own(family, family.addr(9, 1), "lo"), True),
           ("to a link-local group", own(family, LINK_GROUPS[family]), True),
           ("to a connected subnet", connected(family), True),
           ("with no route of ours", unclaimed(family), False)]},
    "IPv6, to its link-local address": (own(V6, "fe80::1"), "routed", True),
    "IPv6, to the router by a core port": (own(V6, V6.addr(0, 1)), "core", True),
    "MPLS": (switching.mpls(1, switching.mpls_hop), "routed", True),
}


def main() -> None:
    goals = Goals()
    begin()
    print(f"\n{'':36} {'alone':>7} {'by a port':>10}")
    for name, (stack, role, default) in CASES.items():
        if all(part in name for part in sys.argv[1:]):
            alone, ported = race([stack, with_ports(stack, role, default)])
            print(f"{name:36} {alone.total:7.0f} {ported.total:10.0f}")
            goals.at_most(name, round(ported.total - alone.total), MOST)
    goals.judge()


if __name__ == "__main__":
    main()
