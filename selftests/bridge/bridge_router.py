#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The device as the router's own port on its switch, beside routed and core ports.

    lan1 --- [ r ] === far --- out2          lan1, lan2: bridged, link 0
    lan2 --- [   ] --- out1                  out1: routed     far: core
"""
import json
import socket
import threading

from lib.fabric import Fabric, mesh
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, main, wait_for
from lib.network import Network
from lib.switch import ALL, Switch, frame, station
from lib.traffic import reaches, traceroute, transfer

LAN = 50


def build(address_first=False):
    net = keep(Network([("r", "lan1"), ("r", "lan2"), ("r", "out1"), ("r", "far"), ("far", "out2")],
                       ["r", "far"], "core"))
    r = net["r"]
    addresses = [family.addr_add(LAN, 1, "te0") for family in (V4, V6)]
    if address_first:
        r.ip(*addresses)
    r.tectl("port set lan1 role bridged", "port set lan2 role bridged host-only")
    r.ip("addr flush dev lan1", "addr flush dev lan2", *([] if address_first else addresses))
    for number, host in enumerate(["lan1", "lan2"], 2):
        net[host].ip("addr flush dev r scope global", *(
            line for family in (V4, V6) for line in (
                family.addr_add(LAN, number, "r"), f"route add default via {family.addr(LAN, 1)}")))
    for host, router in ("out1", "r"), ("out2", "far"):
        net[host].ip(*(f"route add default {net.via(family, host, router)}" for family in (V4, V6)))
    return net


@each("before", "after")
def test_the_device_holds_an_address_given(when):
    net = build(address_first=when == "before")
    for family in V4, V6:
        transfer(net["lan1"], net["r"], family, family.addr(LAN, 1), 1_000_000)
        transfer(net["r"], net["lan2"], family, family.addr(LAN, 3), 1_000_000)
        reaches(net["lan1"], net["lan2"], family, family.addr(LAN, 3))


def test_all_three_roles_on_one_device():
    net = build()
    r, out2 = net["r"], net.addr(V6, "out2", "far")
    r.tectl(*(line for family in (V4, V6) for line in (
        f"route add {family.subnet(LAN)} dev te0",
        f"route add {family.subnet(net.link('r', 'out1'))} iif te0 dev out1")),
        f"route add {out2} push 10 {net.via(V6, 'r', 'far')}", "label add 20 pop dev te0")
    net["far"].tectl("label add 10 pop dev out2",
                     f"route add {V6.subnet(LAN)} push 20 {net.via(V6, 'far', 'r')}")
    for family in V4, V6:
        out1 = net.addr(family, "out1", "r")
        transfer(net["out1"], net["lan2"], family, family.addr(LAN, 3), 1_000_000)
        transfer(net["lan1"], net["out1"], family, out1, 1_000_000)
        equal(traceroute(net["lan1"], out1), [{family.addr(LAN, 1)}, {out1}])
    transfer(net["lan1"], net["out2"], V6, out2, 1_000_000)
    # The label's bytes make TCP's first segments too big.
    equal((r.show("label")[0]["packets"] > 0, set(r.drops())), (True, {"hop-limit", "too-big"}))


@each(V4, V6)
def test_own_packets_take_a_route_beside_bridged_ports(family):
    """The method of Documentation/forwarding.md."""
    net = build()
    r, beyond = net["r"], family.addr(99, 9)
    gateway = "169.254.0.1" if family is V4 else "fe80::1"
    net["out1"].ip(f"addr add {beyond} dev lo")
    r.tectl(f"route add {beyond} {net.via(family, 'r', 'out1')}")
    r.ip("link set te0 address 02:00:00:00:00:aa",
         f"neigh add {gateway} lladdr 02:00:00:00:00:aa dev te0",
         f"route add {beyond} via {gateway} dev te0 onlink src {net.addr(family, 'r', 'out1')}")
    reaches(r, net["out1"], family, beyond)
    assert r.hops()[0]["packets"]


@each(V4, V6)
def test_the_device_s_neighbours_follow_its_first_and_last_bridged_port(family):
    """Without one, every neighbour is the device itself. The operator's entries stay."""
    def neighbours():
        listed = json.loads(r.run("ip", "-j", "neigh", "show", "dev", "te0", "nud", "all").stdout)
        return {entry["dst"]: entry.get("lladdr") for entry in listed if entry["dst"] in known}

    net = build()
    r, own, fixed = net["r"], "02:00:00:00:00:aa", family.addr(LAN, 200)
    known = [family.addr(LAN, n) for n in range(2, 100)]
    r.tectl("port set lan1 role routed", "port set lan2 role routed")
    r.ip(f"link set te0 address {own}", f"neigh add {fixed} lladdr {station(7)} dev te0")
    with r.socket(family.af, socket.SOCK_DGRAM) as sender:
        for address in known:
            sender.sendto(b"", (address, 9))
    equal(neighbours(), dict.fromkeys(known, own))
    r.tectl("port set lan1 role bridged")
    host = json.loads(net["lan1"].run("ip", "-j", "link", "show", "dev", "r").stdout)[0]["address"]
    wait_for("the one host to be resolved",
             lambda: neighbours() == {**dict.fromkeys(known), known[0]: host})
    r.tectl("port set lan1 role routed")
    equal(neighbours(), dict.fromkeys(known, own))
    contains(r.ip(f"neigh show {fixed}"), f"{station(7)} PERMANENT")


@each(V4, V6)
def test_a_route_that_heeds_neighbours_uses_a_new_bridged_port(family):
    """A group avoids a gateway whose entry is unresolved, so no packet would resolve it."""
    net = build()
    r, gateway = net["r"], family.addr(LAN, 2)
    r.tectl("port set lan1 role routed", "port set lan2 role routed")
    # A second solicitation would come too late.
    r.sysctl({f"net.ipv{4 if family is V4 else 6}.neigh.te0.retrans_time_ms": 3600000})
    r.ip(f"nexthop add id 1 {net.via(family, 'r', 'out1')}",
         f"nexthop add id 2 via {gateway} dev te0", "nexthop add id 3 group 1/2",
         f"route add {family.subnet(99)} nhid 3")
    with r.socket(family.af, socket.SOCK_DGRAM) as sender:
        sender.sendto(b"", (gateway, 9))
    r.tectl("port set lan1 role bridged")
    wait_for("a flow by te0",
             lambda: "dev te0" in r.ip(*(f"route get {family.addr(99, n)}" for n in range(1, 64))))


def test_a_vlan_and_a_macvlan_on_the_device():
    net = build()
    net["r"].ip("link add v10 link te0 up type vlan id 10", V4.addr_add(60, 1, "v10"),
                "link add mv link te0 up type macvlan", V4.addr_add(61, 1, "mv"))
    net["r"].sysctl({"net.ipv4.conf.all.arp_ignore": 1})
    net["lan1"].ip("link add v10 link r up type vlan id 10", V4.addr_add(60, 2, "v10"),
                   V4.addr_add(61, 2, "r"))
    for offload in "on", "off":
        net["r"].run("ethtool", "-K", "te0", "txvlan", offload)
        for link in 60, 61:
            transfer(net["r"], net["lan1"], V4, V4.addr(link, 2), 500_000)
    equal(sorted((entry["vlan"], entry["dev"]) for entry in net["r"].show("station")
                 if entry["dev"] != "lan2"), [(0, "lan1"), (0, "te0"), (10, "lan1")])


def test_a_host_that_claims_the_devices_address_makes_no_loop():
    net = build()
    r, victim = net["r"], V4.addr(LAN, 9)
    r.ip(f"link set te0 address {station(1)}")
    r.ip(f"neigh add {victim} lladdr {station(1)} dev te0")
    sender = keep(net["out1"].socket(V4.af, socket.SOCK_DGRAM))
    for count, hop in enumerate(["dev te0", f"via {victim} dev te0"], 1):
        r.tectl(f"route replace {V4.subnet(LAN)} {hop}")
        sender.sendto(b"once", (victim, 9))
        wait_for("the drop", lambda: r.drops() == {"unresolved": count})


def test_a_switch_answers_for_itself_across_a_cut():
    net = keep(Fabric(mesh(3)))
    host = net.hosts[0]
    net.ns.ip(f"link set s1 address {station(77)}", V4.addr_add(0, 77, "s1"), "link set lo up")
    host.ip(f"neigh add {V4.addr(0, 77)} lladdr {station(77)} dev eth0")
    reaches(host, net.ns, V4, V4.addr(0, 77))
    net.ns.set_link("s0-s1", up=False)
    reaches(host, net.ns, V4, V4.addr(0, 77))
    equal(net.total("unanswered"), 0)


def test_routes_name_the_device_and_not_its_bridged_ports():
    sw = keep(Switch(3))
    for command in "route add 10.9.0.0/16 dev p0", "route add 10.9.0.0/16 iif p0 blackhole":
        equal(sw.refusal(command), "tectl: p0: This port is bridged; name the device instead\n")
    sw.tectl("port set p1 role routed", "port set p2 role routed", "route add 10.9.0.0/16 dev p1",
             "route add 10.8.0.0/16 iif p2 dev te0")
    before = sw.configuration()
    for port in "p1", "p2":
        contains(sw.refusal(f"port set {port} role bridged host-only rate 1mbit"),
                 f"{port}: A next hop or an iif names the port")
    equal((sw.configuration(), sw.dead()), (before, []))
    sw.tectl("port del p0")
    equal(sw.dead(), ["te0"])


@each("ports", "roles", "devices")
def test_churn_under_floods_and_repairs(what):
    net = keep(Fabric(mesh(3), "lock-time 5ms hello-time 10ms ageing-time 100ms"))
    stop = threading.Event()

    def blast():
        number = 0
        while not stop.is_set():
            number += 1
            host = net.hosts[number % 3]
            dst = (ALL, station(1000 + number % 50), net.hosts[number % 2].mac)[number // 3 % 3]
            host.raw.send(frame(dst, station(1000 + number % 97)), socket.MSG_DONTWAIT)

    sender = threading.Thread(target=blast)
    sender.start()
    try:
        net.ns.tectl("device use s0", *8 * {
            "ports": [f"port del {port}" for port in net.ports["s0"]] + net.commands("s0")[1:],
            "roles": [f"port set {port} {change}" for port in net.ports["s0"] for change in (
                "role core", "role bridged host-only", "host-only off")] + ["station flush"],
            "devices": ["device del s0", *net.commands("s0")]}[what])
    finally:
        stop.set()
        sender.join()
    assert net.total("path-requests")
    for switch in net.ports:
        net.ns.tectl(f"device use {switch}", "device set lock-time 500ms hello-time 1s")
    net.wait_for_links()
    wait_for("the tables to empty", lambda: not net.total("stations"))
    net.write_off_losses()
    net.broadcast_from_all(b"after")


if __name__ == "__main__":
    main()
