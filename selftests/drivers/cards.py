#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Routed, labelled and bridged TCP over the drivers of real network cards.

    h1 --- r1 --- r2 --- h2

Each link is a cable between two cards. TEPLANE_CABLES names three, as in "eth0-eth1 eth2-eth3
eth4-eth5"; the cards lose their addresses. In QEMU, each cable joins an e1000e to a virtio-net
card. So each router receives by one driver and sends by the other, in both directions.
"""
import os
import subprocess

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import Skip, each, equal, keep, wait_for
from lib.labels import gpt
from lib.network import Network
from lib.traffic import checksum_errors, transfer

CABLES = [cable.split("-") for cable in os.environ.get("TEPLANE_CABLES", "").split()]
LINKS = [("h1", "r1"), ("r1", "r2"), ("r2", "h2")]
SIZE = 1 << 20


class Cabled(Network):
    def __init__(self, inner_role="routed"):
        if len(CABLES) != len(LINKS):
            raise Skip("needs three cables between cards, named in TEPLANE_CABLES")
        ksft.need("ethtool")
        super().__init__(LINKS, ["r1", "r2"], inner_role)

    def join(self):
        ends = [(card, node, peer) for cable, link in zip(CABLES, LINKS)
                for card, node, peer in zip(cable, link, link[::-1])]
        subprocess.run(["ip", "-b", "-"], text=True, check=True, input="".join(
            f"link set dev {card} netns {self[node].name} name {peer}\n"
            for card, node, peer in ends))
        for card, node, peer in ends:
            self._stack.callback(self[node].ip,
                                 f"link set dev {peer} netns {os.getpid()} name {card}")
            # QEMU's e1000e garbles IPv6 TSO, under plain Linux too.
            if "e1000e" in self[node].run("ethtool", "-i", peer).stdout:
                self[node].run("ethtool", "-K", peer, "tx-tcp6-segmentation", "off")

    def configure(self):
        for host, router in ("h1", "r1"), ("h2", "r2"):
            wait_for("the carrier", lambda: "state UP" in self[host].ip(f"link show dev {router}"))
            self[host].ip(*(f"route add default {self.via(f, host, router)}" for f in (V4, V6)))

    def route(self, operations=lambda family: ""):
        for host, router, other, far in ("h1", "r1", "r2", "h2"), ("h2", "r2", "r1", "h1"):
            self[router].tectl("route flush", *(line for f in (V4, V6) for line in (
                f"route add {f.subnet(self.link(host, router))} dev {host}",
                f"route add {f.subnet(self.link(other, far))} {operations(f)} "
                f"{self.via(V6, router, other)}")))

    def check_tcp(self, family, near=None, far=None):
        """Both ways. The kernel forwards nothing, so the module carried it all."""
        transfer(self["h1"], self["h2"], family, far or self.addr(family, "h2", "r2"), SIZE)
        transfer(self["h2"], self["h1"], family, near or self.addr(family, "h1", "r1"), SIZE)
        equal([checksum_errors(self[host]) for host in ("h1", "h2")], [0, 0], "bad checksums")


def test_routed_tcp():
    net = keep(Cabled())
    net.route()
    for family in V4, V6:
        net.check_tcp(family)
    equal([net[router].drops() for router in net.routers], [{}, {}])


@each("clear", "with the sender's label", "gpt")
def test_labelled_tcp(how):
    """Where the label adds bytes, the hosts have to find the path's MTU too."""
    net = keep(Cabled("core"))
    push = {"clear": "push 5 clear", "gpt": gpt(5)}.get(how, "push 5")
    net.route(lambda family: push * (family is V6 or how == "gpt"))
    for router in net.routers:
        net[router].tectl(f"label add 5 {'decap' if how == 'gpt' else 'pop'}")
    for family in (V4, V6) if how == "gpt" else (V6,):
        net.check_tcp(family)
    for router in net.routers:
        assert net[router].hops("label")[0]["bytes"] > SIZE
        equal(net[router].drops().keys() - {"too-big"}, set())


def test_bridged_tcp():
    net = keep(Cabled())
    for router in net.routers:
        net[router].tectl(*(f"port set {peer} role bridged" for peer in net.peers(router)))
    for number, host in enumerate(["h1", "h2"], 1):
        net[host].ip(*(f.addr_add(9, number, f"r{number}") for f in (V4, V6)))
    for router in net.routers:
        wait_for("the switches to greet each other", lambda: sorted(
            port["link"] for port in net[router].show("port")) == ["host", "switch"])
    for family in V4, V6:
        net.check_tcp(family, family.addr(9, 1), family.addr(9, 2))


ksft.main()
