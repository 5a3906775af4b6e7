#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Ports that have no Ethernet header: WireGuard, GRE, IP in IP, tun and PPP.

                 ~~~ wire ~~~
    h1 --- r1 ------------------ r2 --- h2

The interfaces called "wire" are the tunnel's ends, on link 9. Only they have routes to the hosts.
"""
import os
import socket
import struct

from lib import ksft, tunnels
from lib.forwarders import Routed, kernel_forwards, sent_by_teplane
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, same
from lib.labels import gpt
from lib.netfilter import count, counted, load
from lib.netns import Netns
from lib.router import Router, via
from lib.sessions import Session
from lib.traffic import checksum_errors, reaches, send_segmented
from lib.tunnels import KINDS, NAME, End

LINKS = [("h1", "r1"), ("r1", "r2"), ("r2", "h2")]
# Each router, its number on the tunnel, and the links of the near and the far host.
SIDES = [("r1", 1, 0, 2), ("r2", 2, 2, 0)]
LINK, MTU, LAST_MTU, SIZE = 9, 1400, 1300, 300000
# The level, and the options for the hop limit, for errors and for path MTU discovery.
OPTIONS = {V4: (socket.IPPROTO_IP, 2, 11, 10), V6: (socket.IPPROTO_IPV6, 16, 25, 23)}
PMTUDISC_DONT, PMTUDISC_PROBE = 0, 3


class Tunnelled(Routed):
    """It starts as plain Linux."""

    def __init__(self, kind):
        super().__init__(LINKS, {"r1": "linux", "r2": "linux"})
        self.kind, self.families = kind, [V4] if kind == "ipip" else [V4, V6]

    def configure(self):
        super().configure()
        self.set_mtu(LAST_MTU, LINKS[2])
        tunnels.join(self.kind, *(End(self[name], {f.version: f.addr(1, n) for f in (V4, V6)})
                                  for name, n, *_ in SIDES))
        for name, n, _, far in SIDES:
            self[name].ip(f"link set {NAME} mtu {MTU} up",
                          *(family.addr_add(LINK, n, NAME) for family in self.families),
                          *(f"route add {f.subnet(far)} dev {NAME}" for f in self.families))

    def convert(self, role="routed"):
        for name in self.routers:
            kernel_forwards(self[name], False)
            self[name].tectl("device add te0", f"port add {NAME} role {role}",
                             *(f"port add {peer}" for peer in self.peers(name)))

    def target(self, family):
        return self.addr(family, "h2", "r2")

    def error(self, family, size=100, hop_limit=64):
        """The source, kind and MTU of the ICMP error that a packet of that size draws."""
        level, hops, errors, discovery = OPTIONS[family]
        with self["h1"].socket(family.af, socket.SOCK_DGRAM) as sender:
            for option, value in (hops, hop_limit), (errors, 1), (discovery, PMTUDISC_PROBE):
                sender.setsockopt(level, option, value)
            sender.settimeout(ksft.PATIENCE)
            sender.sendto(bytes(size - family.header_len - 8), (self.target(family), 9))
            report = sender.recvmsg(1, 200, socket.MSG_ERRQUEUE)[1][0][2]
        *kind, mtu = struct.unpack_from("=5xBBxI", report)
        return family.text(report[20:24] if family is V4 else report[24:40]), tuple(kind), mtu

    def errors(self):
        return {f"{family} {fields}": self.error(family, **fields) for family in self.families
                for fields in [{"hop_limit": 1}, {"hop_limit": 2}, {"size": MTU + 1},
                               {"size": MTU}]}

    def fragments(self):
        """Each router has to fragment this datagram."""
        with self["h2"].socket(V4.af, socket.SOCK_DGRAM) as receiver, \
                self["h1"].socket(V4.af, socket.SOCK_DGRAM) as sender:
            receiver.bind(("", 0))
            receiver.settimeout(ksft.PATIENCE)
            sender.setsockopt(socket.IPPROTO_IP, OPTIONS[V4][3], PMTUDISC_DONT)
            data = os.urandom(1472)
            sender.sendto(data, (self.target(V4), receiver.getsockname()[1]))
            equal(receiver.recv(2000), data)

    def carries(self):
        self["h1"].ip("route flush cache")
        self.fragments()
        for family in self.families:
            with Session(self["h1"], self["h2"], family, self.target(family)) as session:
                session.check(SIZE)
            # These two may move to another CPU between two packets, with plain Linux too.
            send_segmented(self["h1"], self["h2"], family, self.target(family),
                           in_order=self.kind not in ("wireguard", "ppp") or os.cpu_count() == 1)
        equal([checksum_errors(self[host]) for host in ("h1", "h2")], [0, 0])

    def multicasts(self, family):
        self["r1"].tectl(f"route add {family.group} iif h1 dev {NAME}")
        self["r2"].tectl(f"route add {family.group} iif {NAME} dev h2")
        level, join, hops = (0, 35, 33) if family is V4 else (41, 20, 18)
        receiver = keep(self["h2"].socket(family.af, socket.SOCK_DGRAM))
        receiver.settimeout(ksft.PATIENCE)
        receiver.bind((family.group, 0))
        receiver.setsockopt(level, join, family.raw(family.group) + bytes(4) * (family is V4) +
                            struct.pack("i", self["h2"].ifindex("r2")))
        sender = keep(self["h1"].socket(family.af, socket.SOCK_DGRAM))
        sender.setsockopt(level, hops, 9)
        sender.sendto(b"to all", receiver.getsockname())
        equal(receiver.recv(9), b"to all")


@each(*KINDS)
def test_a_routed_port(kind):
    net = keep(Tunnelled(kind))
    expected = net.errors()
    equal([(source, mtu) for source, _, mtu in expected.values()],
          [(family.addr(link, 2), mtu) for family in net.families
           for link, mtu in [(0, 0), (LINK, 0), (0, MTU), (LINK, LAST_MTU)]])
    net.carries()

    def check(what):
        same(net.errors(), expected, what)
        net.carries()
        for family in net.families:
            step = net["r1"].show(f"trace iif h1 src {family.addr(0, 1)} dst {net.target(family)}")
            equal((step[-1]["step"], step[-1]["dev"]), ("forward", NAME), what)
            step = net["r2"].show(f"trace iif {NAME} src {family.addr(0, 1)} "
                                  f"dst {net.target(family)}")
            equal((step[-1]["step"], step[-1]["dev"]), ("forward", "h2"), what)

    net.convert()
    for name in net.routers:
        net[name].tectl("device set follow-kernel on", "route show")
    check("mirrored routes")

    for name, n, near, far in SIDES:
        # r2 names a gateway that does not exist, which a tunnel ignores.
        net[name].tectl("device set follow-kernel off netfilter on", *(
            line for f in net.families for line in [
                f"route add {f.subnet(near)} dev h{n}", f"route add {f.subnet(LINK)} dev {NAME}",
                f"route add {f.subnet(far)} {f'via {f.addr(LINK, 7)}' * (n == 2)} dev {NAME}"]))
        net[name].ip(*(f"route del {family.subnet(far)}" for family in net.families))
    check("own routes")
    for family in net.families:
        net.multicasts(family)
        reaches(net["r1"], net["r2"], family, family.addr(LINK, 2))

    load(net["r1"], srcnat=f'oifname "{NAME}" masquerade', forward=count(
        "answers", f'iifname "{NAME}" ct state established'))
    for family in net.families:
        with Session(net["h1"], net["h2"], family, net.target(family)) as session:
            equal(session.seen_from(), family.addr(LINK, 1))
    equal(list(counted(net["r1"])), ["answers"])


@each(*(kind for kind in KINDS if kind != "ipip"))
def test_a_label_switched_path_over(kind):
    """IPv6 takes a plain push, and IPv4 a tunnel."""
    net = keep(Tunnelled(kind))
    net.convert("core")
    for name, n, near, far in SIDES:
        tunnel = gpt(4, V6.addr(LINK, n), V6.addr(LINK, 3 - n))
        net[name].tectl(f"route add {V4.subnet(far)} {tunnel} dev {NAME}", "label add 4 decap",
                        f"route add {V6.subnet(far)} push 6 dev {NAME}", "label add 6 pop",
                        *(f"route add {family.subnet(near)} dev h{n}" for family in (V4, V6)))
    for family, added in (V4, 40), (V6, 8):
        equal(net.error(family, MTU), (family.addr(0, 2), family.too_big, MTU - added))
        equal(net.error(family, hop_limit=2)[1], family.expired)
    net.carries()
    # The router's own packets must lose their flow label, or the other would look it up.
    reaches(net["r1"], net["r2"], V6, V6.addr(LINK, 2))
    for name in net.routers:
        equal([label["bytes"] > SIZE for label in net[name].show("label")], [True, True])
        equal(set(net[name].drops()) - {"too-big", "hop-limit", "transmit"}, set())


def test_a_tun_gets_and_gives_bare_packets():
    router = keep(Router(1))
    tun = tunnels.open_tun(router)
    router.sysctl({f"net.ipv6.conf.{NAME}.router_solicitations": 0})
    router.ip(f"link set {NAME} multicast off up")
    router.tectl(f"port add {NAME}", *(line for f in (V4, V6) for line in [
        f"route add {f.subnet(LINK)} dev {NAME}", f"route add {f.default} {via(f, 1)}"]))
    for family in V4, V6:
        packet = family.udp(family.addr(0, 2), family.addr(LINK, 2))
        router.exchange(packet, 0)
        equal(os.read(tun, 2000), family.forwarded(packet))
        packet = family.udp(family.addr(LINK, 2), family.addr(99, 2))
        for cut in packet[:-1], packet[:family.header_len - 1], packet:
            os.write(tun, cut)
        equal([(sent.port, sent.packet) for sent in router.read()], [(1, family.forwarded(packet))])
    equal(sent_by_teplane(router), {"p0": 0, "p1": 2, NAME: 2})


def test_a_tunnel_goes_down_and_is_deleted():
    router = keep(Router(1))
    router.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    router.ip(f"link add {NAME} up type gre local {V4.addr(1, 1)} remote {V4.addr(1, 2)}")
    router.tectl(f"port add {NAME}", f"route add {V4.subnet(LINK)} dev {NAME}",
                 f"route add default nexthop dev {NAME} nexthop {via(V4, 1)} backup")
    packet = V4.udp(V4.addr(0, 2), V4.addr(99, 9))
    outer = V4.read(router.exchange(packet)[0].packet)
    equal((outer.proto, outer.payload), (socket.IPPROTO_GRE, b"\0\0\x08\0" + V4.forwarded(packet)))
    router.ip(f"link set {NAME} down")
    equal(router.exchange(packet)[0].packet, V4.forwarded(packet))
    router.ip(f"link del {NAME}")
    equal([route["prefix"] for route in router.show("route")], [V4.default])


def test_refusals():
    ns = keep(Netns())
    ns.ip("link add wg type wireguard", "link add many type gre local 10.0.0.1 key 1",
          "link add one type gre local 10.0.0.1 remote 10.0.0.2")
    ns.tectl("device add te0", "port add one")
    before = ns.configuration()
    for command, cause in [("port add wg role bridged", "Ethernet"),
                           ("port set one role bridged", "Ethernet"),
                           ("port add many", "remote")]:
        contains(ns.refusal(command), cause)
    equal(ns.configuration(), before)


ksft.main()
