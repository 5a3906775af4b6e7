# SPDX-License-Identifier: GPL-2.0
"""Three forwarders that must treat a packet alike, so that one test serves them all.

    linux     the kernel's own forwarding, with no teplane device
    own       teplane's own routes, with "netfilter on"
    mirrored  the kernel's routes under "follow-kernel on", with netfilter at its default

Under the last two the kernel's forwarding is off, so only teplane can have carried a packet.
"""
from typing import Any, Iterable, Mapping

from .frames import V4, V6
from .netns import Netns
from .network import Network
from .router import FAR, Router, via

TEPLANE = ("own", "mirrored")
FORWARDERS = ("linux", *TEPLANE)
# A second link that is far away.
YONDER = 98


def kernel_forwards(ns: Netns, on: bool = True) -> None:
    ns.sysctl({"net.ipv4.ip_forward": int(on), "net.ipv6.conf.all.forwarding": int(on)})


def start(ns: Netns, forwarder: str, connected: Iterable[str]) -> None:
    """The namespace has te0 and its ports. `connected` has a route for each of their subnets."""
    if forwarder == "linux":
        ns.ip("link del te0")
        ns.sysctl({"net.ipv4.icmp_ratelimit": 0, "net.ipv6.icmp.ratelimit": 0})
        kernel_forwards(ns)
    elif forwarder == "own":
        ns.tectl("device set netfilter on", *(f"route add {route}" for route in connected))
    else:
        ns.tectl("device set follow-kernel on")
        catch_up(ns)


def catch_up(ns: Netns) -> None:
    """A listing makes the mirror take in the kernel's changes."""
    ns.tectl("route show")


def set_routes(ns: Netns, forwarder: str, *routes: str, table: str = "") -> None:
    """The routes use only the words that ip and tectl share. `table` is in the words of ip."""
    if forwarder == "own":
        ns.tectl(*(f"route replace {route}" for route in routes))
        return
    ns.ip(*(f"route replace {table} {route}" for route in routes))
    if forwarder == "mirrored":
        catch_up(ns)


def sent_by_teplane(ns: Netns) -> dict[str, int]:
    return {port["iface"]: port["tx-packets"] for port in ns.show("port")}


class TapRouter(Router):
    """Link FAR is beyond p1, and link YONDER beyond p2."""

    def __init__(self, forwarder: str) -> None:
        self.forwarder = forwarder
        super().__init__(2)

    def _build(self, outs: int, static_neighbours: bool) -> None:
        super()._build(outs, static_neighbours)
        start(self, self.forwarder, (f"{family.subnet(port)} dev p{port}"
                                     for family in (V4, V6) for port in range(outs + 1)))
        self.set_routes(*(f"{family.subnet(link)} {via(family, port)}" for family in (V4, V6)
                          for link, port in [(FAR, 1), (YONDER, 2)]))

    def __enter__(self) -> "TapRouter":
        return self

    def set_routes(self, *routes: str) -> None:
        set_routes(self, self.forwarder, *routes)


class Routed(Network):
    """Each host has a default route by its first link."""

    def __init__(self, links: Iterable[tuple[str, str]], forwarders: Mapping[str, str],
                 **options: Any) -> None:
        super().__init__(links, forwarders, **options)
        self.forwarders = forwarders

    def configure(self) -> None:
        for name, ns in self.nodes.items():
            peers = self.peers(name)
            if name in self.forwarders:
                start(ns, self.forwarders[name],
                      (f"{family.subnet(self.link(name, peer))} dev {peer}"
                       for family in (V4, V6) for peer in peers))
            else:
                ns.ip(*(f"route add default {self.via(f, name, peers[0])}" for f in (V4, V6)))
