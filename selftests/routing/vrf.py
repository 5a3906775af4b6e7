#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Ports in a VRF. Two VRFs have the same addresses, and each has a device.

    link 0 --- p0 [ red,  te0 ] p1 --- link 1 ... link FAR
    link 0 --- p2 [ blue, te1 ] p3 --- link 1 ... link FAR
                                p4, in no VRF

The ports are taps. Where plain Linux can do the job, it runs the same case.
"""
import json
import socket

from lib import ksft
from lib.forwarders import FORWARDERS, TEPLANE, YONDER, kernel_forwards
from lib.frames import V4, V6, mac
from lib.ksft import contains, each, equal, keep, same
from lib.netfilter import HOOKS, count, counted, enforce, ip_word
from lib.router import FAR, Router
from lib.segments import Ends, ends_of, error_in

FAMILIES = V4, V6
# Each VRF's device, and the first of its two ports.
VRFS = {"red": ("te0", 0), "blue": ("te1", 2)}
# The address that a VRF has on its own interface is host 1 of this link.
LOOPBACKS = {"red": 21, "blue": 22, "lo": 23}


def gateway(family, port):
    return f"via {family.addr(port % 2, 2)} dev p{port}"


class Vrfs(Router):
    def __init__(self, forwarder):
        self.forwarder = forwarder
        super().__init__()

    def _build(self, *_):
        self.add_taps(5)
        self.ip("link set lo up", "link add red up type vrf table 10",
                "link add blue up type vrf table 20",
                *(f"link set p{port} address {mac(port, 1)} {master} up" for port, master in
                  enumerate(["master red"] * 2 + ["master blue"] * 2 + [""])),
                *(line for port in range(5) for f in FAMILIES for line in [
                    f.addr_add(port % 2, 1, f"p{port}"),
                    f"neigh add {f.addr(port % 2, 2)} dev p{port} lladdr {mac(port, 2)}"]),
                *(f"addr add {family.addr(link, 1)} dev {name}"
                  for name, link in LOOPBACKS.items() for family in FAMILIES),
                # A lookup that finds nothing in a VRF's table would go on to the main one.
                *(f"route add unreachable {family.default} vrf {vrf} metric 9999"
                  for vrf in VRFS for family in FAMILIES),
                *(f"route add {family.default} {gateway(family, 4)}" for family in FAMILIES))
        self.sysctl({"net.ipv4.icmp_ratelimit": 0, "net.ipv6.icmp.ratelimit": 0})
        kernel_forwards(self, self.forwarder == "linux")
        for vrf, (device, first) in VRFS.items():
            if self.forwarder != "linux":
                setting = "netfilter on" if self.forwarder == "own" else "follow-kernel on"
                self.tectl(f"device add {device} {setting}", f"port add p{first}",
                           f"port add p{first + 1}")
            if self.forwarder == "own":
                self.route(vrf, *(f"{family.subnet(link)} dev p{first + link}"
                                  for family in FAMILIES for link in (0, 1)))
            self.route(vrf, *(f"{f.subnet(FAR)} {gateway(f, first + 1)}" for f in FAMILIES))

    def on(self, vrf, *lines):
        return self.tectl(f"device use {VRFS[vrf][0]}", *lines)

    def route(self, vrf, *routes):
        if self.forwarder == "own":
            self.on(vrf, *(f"route replace {route}" for route in routes))
            return
        self.ip(*(f"route replace vrf {vrf} {route}" for route in routes))
        if self.forwarder == "mirrored":
            self.on(vrf, "route show")

    def ports(self, vrf):
        return [port["iface"] for port in self.show(f"-d {VRFS[vrf][0]} port")]

    def vrfs(self):
        return {device["name"]: device.get("vrf") for device in self.show("device")}

    def masters(self):
        return [link.get("master") for link in json.loads(self.run("ip", "-j", "link").stdout)
                if link["ifname"].startswith("p")]


def outward(family, link=FAR, host=9):
    return Ends(family.addr(0, 2), family.addr(link, host), 1000, 9)


@each(*FORWARDERS)
def test_each_vrf_has_its_own_routes(forwarder):
    router = keep(Vrfs(forwarder))
    router.route("blue", *(f"{family.subnet(YONDER)} {gateway(family, 3)}" for family in FAMILIES))
    for family in FAMILIES:
        ends = outward(family)
        equal([router.port_of(family.udp(*ends), port) for port in (0, 2)], [1, 3])
        equal([router.port_of(family.udp(*ends.back()), port) for port in (1, 3)], [0, 2])
        equal([router.port_of(family.udp(*outward(family, YONDER)), port) for port in (0, 2)],
              [None, 3])


def test_the_mirror_follows_its_vrfs_table_alone():
    router = keep(Vrfs("mirrored"))
    router.ip(*(f"route add {family.subnet(YONDER)} {gateway(family, port)} table {table}"
                for family in FAMILIES for port, table in [(1, "main"), (1, 30), (3, 20)]),
              *(f"route del {family.subnet(FAR)} vrf blue" for family in FAMILIES))
    for vrf, link, port in ("red", FAR, 1), ("blue", YONDER, 3):
        equal([line for line in router.on(vrf, "route show").splitlines() if " via " in line],
              [f"{f.subnet(link)} {gateway(f, port)} proto kernel" for f in FAMILIES])


def strangers(forwarder):
    """Where the packets go that are to or from the router's addresses outside their VRF."""
    router, ports = keep(Vrfs(forwarder)), {}
    # The mirror may leave any packet to the kernel.
    kernel_forwards(router, forwarder != "own")
    for vrf, (_, first) in VRFS.items():
        router.route(vrf, *(f"{f.default} {gateway(f, first + 1)}" for f in FAMILIES))
        for family in FAMILIES:
            with router.socket(family.af, socket.SOCK_DGRAM) as server:
                server.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, vrf.encode())
                server.settimeout(ksft.PATIENCE)
                server.bind(("", 9))
                for link in 0, 1, LOOPBACKS[vrf]:
                    router.exchange(family.udp(*outward(family, link, 1)), 0, first)
                    equal(server.recv(9), b"data", forwarder)

    # The rule for the local table comes before the VRFs' own, unless it is moved.
    for order in "first", "last":
        for family in FAMILIES:
            if order == "last":
                router.run("ip", f"-{family.version}", "-b", "-",
                           input="rule add pref 32765 lookup local\nrule del pref 0\n")
                router.route("red", f"{family.default} {gateway(family, 1)}")
            for name in "blue", "lo":
                address = family.addr(LOOPBACKS[name], 1)
                for end in "src", "dst":
                    ports[f"{family} {end} {name}, local {order}"] = router.port_of(
                        family.udp(*outward(family)._replace(**{end: address})))
    return ports


@each(*TEPLANE)
def test_the_routers_own_addresses_are_those_of_linux(forwarder):
    expected = strangers("linux")
    equal({port for what, port in expected.items() if "blue" in what or "last" in what}, {1})
    # Unless that rule is moved, Linux takes the default VRF's addresses for its own in every VRF.
    # teplane does so only for the destination of a mirrored route's packet.
    for what in expected:
        if what.endswith("lo, local first") and (forwarder == "own" or "src" in what):
            expected[what] = 1
    same(strangers(forwarder), expected)


@each(*FORWARDERS)
def test_an_error_stays_in_its_vrf(forwarder):
    """Only the kernel has a route to the sender on link YONDER."""
    router = keep(Vrfs(forwarder))
    router.ip("link set p1 mtu 1400", "link set p3 mtu 1300",
              *(f"route add {family.subnet(YONDER)} {gateway(family, first)} vrf {vrf}"
                for family in FAMILIES for vrf, (_, first) in VRFS.items()))
    for family in FAMILIES:
        for port, mtu in (0, 1400), (2, 1300):
            for ends in outward(family), outward(family)._replace(src=family.addr(YONDER, 9)):
                for fields, kind, word in [({"ttl": 1}, family.expired, 0),
                                           ({"data": bytes(1400)}, family.too_big, mtu)]:
                    sent, = router.exchange(family.udp(*ends, **fields), port=port)
                    equal((sent.port, error_in(sent.packet)),
                          (port, (family.addr(0, 1), ends.src, kind, word, ends)))


def test_an_error_from_a_port_with_no_address_has_one_of_its_vrfs():
    router = keep(Vrfs("own"))
    router.ip("addr flush p2", "addr flush p3",
              *(f"neigh replace {f.addr(0, 2)} dev p2 lladdr {mac(2, 2)}" for f in FAMILIES))
    for family in FAMILIES:
        sent, = router.exchange(family.udp(*outward(family), ttl=1), port=2)
        equal((sent.port, error_in(sent.packet).src), (2, family.addr(LOOPBACKS["blue"], 1)))


def census(forwarder):
    router = keep(Vrfs(forwarder))
    enforce(router, **{hook: "".join(
        count(f"{hook} {side}if {name}", f'udp dport 9 {side}ifname "{name}"') for side in "io"
        for name in ("p0", "p1", "p2", "p3", "red", "blue", "te0", "te1")) for hook in HOOKS})
    for family in FAMILIES:
        equal([router.port_of(family.udp(*outward(family)), port) for port in (0, 2, 2)], [1, 3, 3])
    return counted(router)


def test_each_hook_sees_the_interfaces_that_it_sees_under_linux():
    expected = census("linux")
    equal([expected[f"prerouting iif {name}"] for name in ("p0", "red")], [2, 2])
    for forwarder in TEPLANE:
        same(census(forwarder), expected, forwarder)


@each(*FORWARDERS)
def test_a_firewall_with_nat_in_each_vrf(forwarder):
    router = keep(Vrfs(forwarder))
    enforce(router, forward='ct state established accept; oifname { "p1", "p3" } accept; drop',
            srcnat='oifname { "p1", "p3" } masquerade', dstnat="\n".join(
                f"{ip_word(f)} daddr {f.addr(0, 1)} dnat {ip_word(f)} to {f.addr(FAR, 8)}"
                for f in FAMILIES))
    for family in FAMILIES:
        for ends, host in (outward(family), 9), (outward(family, 0, 1), 8):
            for first in 0, 2:
                # Without zones, conntrack tells the VRFs' connections apart only by their ports.
                inside = ends._replace(sport=1000 + first)
                outside = inside._replace(src=family.addr(1, 1), dst=family.addr(FAR, host))
                router.exchange(family.udp(*outward(family).back()._replace(sport=7)), 0, first + 1)
                for port, before, after in [(first, inside, outside),
                                            (first + 1, outside.back(), inside.back())]:
                    sent, = router.exchange(family.udp(*before), port=port)
                    equal((sent.port, ends_of(sent.packet)), (port ^ 1, after))


def test_refusals():
    router = keep(Vrfs("own"))
    router.ip("link add spare up master blue type dummy")
    router.tectl("device add te2", "port add p4")
    before = router.tectl("config save"), router.masters()
    for command in ["-d te0 port add spare", "-d te2 port add spare",
                    "-d te1 port add spare role bridged", "-d te1 port set p2 role bridged"]:
        contains(router.refusal(command), "VRF")
    contains(router.refusal("-d te0 port add red"), "red: ")
    equal((router.tectl("config save"), router.masters()), before)
    router.tectl("device use te2", "port del p4")
    contains(router.refusal("-d te2 port add p0"), "already a port")
    contains(router.refusal("-d te0 port add p4"), "VRF")


@each("link set p1 nomaster", "link set p1 master blue", "link del p1")
def test_a_port_goes_after(change):
    router = keep(Vrfs("own"))
    router.ip(change)
    equal((router.ports("red"), router.ports("blue")), (["p0"], ["p2", "p3"]))
    equal([route["prefix"] for route in router.show("-d te0 route")],
          [family.subnet(0) for family in FAMILIES])


def test_a_port_stays_in_its_vrf():
    router = keep(Vrfs("mirrored"))
    masters = ["red", "red", "blue", "blue", None]
    equal((router.masters(), router.vrfs()), (masters, {"te0": "red", "te1": "blue"}))
    router.tectl("device use te0", "port del p0", "port del p1", "device del te1")
    equal((router.masters(), router.vrfs()), (masters, {"te0": None}))
    # The device now serves the VRF of its next port.
    router.on("red", "port add p2", "port add p3", "route show")
    equal([router.port_of(family.udp(*outward(family)), port)
           for family in FAMILIES for port in (0, 2)], [None, 3] * 2)


@each(*TEPLANE)
def test_a_vrf_is_deleted(forwarder):
    router = keep(Vrfs(forwarder))
    router.ip("link del red")
    equal((router.ports("red"), router.vrfs()), ([], {"te0": None, "te1": "blue"}))
    equal([router.port_of(family.udp(*outward(family)), port)
           for family in FAMILIES for port in (0, 2)], [None, 3] * 2)


@each(*TEPLANE)
def test_a_saved_configuration_comes_back(forwarder):
    router = keep(Vrfs(forwarder))
    saved = router.tectl("config save")
    equal(router.run("tectl", "config", "apply", "--dry-run", "-", input=saved).stdout, "")
    # In the second file the devices have changed places, which needs every port to move.
    swapped = saved.replace("te0", "tex").replace("te1", "te0").replace("tex", "te1")
    router.tectl("device del te0", "device del te1")
    for text, vrfs in (saved, ["red", "blue"]), (swapped, ["blue", "red"]):
        router.run("tectl", "config", "apply", "-", input=text)
        equal(router.vrfs(), dict(zip(["te0", "te1"], vrfs)))
        for vrf in VRFS:
            router.on(vrf, "route show")
        equal([router.port_of(family.udp(*outward(family)), port)
               for family in FAMILIES for port in (0, 2)], [1, 3] * 2)


ksft.main()
