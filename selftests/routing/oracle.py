#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Beside plain Linux: which addresses a router accepts, which are its own, and where it differs
on purpose. lib/trial.py does the comparing.
"""
import contextlib
import itertools
import socket
import struct

from lib import frames, ksft
from lib.frames import UDP, V4, V6
from lib.ksft import each, equal, keep
from lib.panel import ALONE, HOPS, MARK, MARKED, MIRRORS, Panel
from lib.router import FAR, members, via
from lib.trial import (ALL, BESIDE, BROADCAST, SPECIAL, Trial, after_ipv6_header, extension,
                       leaves_by, own_link_local)

ETH_P_ARP, IPV6_JOIN_ANYCAST = 0x0806, 27


def arp_request(target):
    return (b"\0\1\x08\0\6\4\0\1" + frames.mac_bytes(frames.mac(0, 2)) + V4.raw(V4.addr(0, 2)) +
            bytes(6) + V4.raw(target))


def discovery(kind, src, dst, target, ttl=255):
    message = bytes([kind, 0, 0, 0, 0, 0, 0, 0]) + V6.raw(target)
    message = frames.with_checksum(message, 2, V6.pseudo_header(src, dst, 58, len(message)))
    return V6.packet(src, dst, 58, message, ttl=ttl)


@each(V4, V6)
def test_teplane_forwards_the_plain_packets_itself(family):
    """Otherwise the other cases would compare Linux with Linux."""
    t = Trial(family, ALL)
    before = [router.claimed() for router in t.routers()[1:]]
    for link, port in (FAR, 1), (97, 2), (96, 2):
        equal(leaves_by(t.send("plain", t.udp(dst=family.addr(link, 9)))), [port])
    equal([router.claimed() for router in t.routers()[1:]], [count + 3 for count in before])
    t.send("to an interface that is no port", t.udp(dst=family.addr(95, 9)), roles=BESIDE)
    t.send("from one", t.udp(src=family.addr(95, 9)), port=4, roles=BESIDE)
    t.send("to a connected subnet", t.udp(dst=family.addr(2, 2)), roles=BESIDE)
    t.send("by a port with no address", t.udp(), port=3)


@each(V4, V6)
def test_deliberate_differences(family):
    t = Trial(family)
    with t.under("conf.p0.forwarding=0" if family is V4 else "conf.all.forwarding=0"):
        t.send("without forwarding", t.udp(), must_differ=True)
    with t.under("conf.p1.send_redirects=1" if family is V4 else
                 f"route add {V6.subnet(FAR)} via fe80::2 dev p1", roles=MIRRORS):
        t.send("worth a redirect", t.udp(src=family.addr(1, 3)), port=1, must_differ=True)
    with t.under("icmp_ratemask=6168" if family is V4 else "icmp.ratemask=0-1,3-127"):
        t.send("many errors", *[t.udp(ttl=1)] * 30, must_differ=True)
    with t.under(f"route add {family.subnet(FAR)} {members(family, [1, 2])}", roles=MIRRORS):
        t.send("many flows", *(t.udp() for _ in range(30)), must_differ=True)
    t.send("watched in transit", t.udp(), watched=True, must_differ=True)


def check_sources_fully(t):
    """Linux refuses a subnet's broadcast address as a source only once it has had a rule."""
    keep(t.under("rule add pref 40000 lookup 7"))


def test_a_broadcast_source_where_there_has_been_no_rule():
    t = Trial(V4, panel=keep(Panel(BESIDE)))
    equal(leaves_by(t.send("with no rule yet, from a broadcast address",
                           t.udp(src=V4.addr(2, 255)), must_differ=True)), [1])


@each(V4, V6)
def test_special_addresses(family):
    t = Trial(family)
    check_sources_fully(t)
    for address in SPECIAL[family]:
        t.send(f"from {address}", t.udp(src=address))
        t.send(f"from {address}, expiring", t.udp(src=address, ttl=1))
        t.send(f"from {address}, too big", t.sized(1501, src=address))
        t.send(f"from {address}, back to its link", t.udp(src=address), port=1)
        # Linux would begin to resolve these, and send an error in the middle of a later case.
        if address not in (V4.addr(0, 0), own_link_local(1)):
            t.send(f"to {address}", t.udp(dst=address))


@each("accept_local", "route_localnet", "bc_forwarding")
def test_special_addresses_with(name):
    t = Trial(V4)
    check_sources_fully(t)
    for settings in [f"conf.p0.{name}=1"], [f"conf.all.{name}=1"], \
            [f"conf.p0.{name}=1", f"conf.all.{name}=1"], [f"conf.p1.{name}=1"]:
        with t.under(*settings):
            for address in "127.0.0.1", V4.addr(0, 1), V4.addr(2, 1), V4.addr(2, 255):
                t.send(f"from {address}", t.udp(src=address))
                t.send(f"to {address}", t.udp(dst=address))


def sources(t):
    for link, port in itertools.product((0, 2, 4, 98, 97, FAR), (0, 3)):
        t.send(f"from link {link}", t.udp(src=V4.addr(link, 2), dst=V4.addr(96, 9)), port=port)
    t.send("by the default route", t.udp(src=V4.addr(FAR, 2), dst=V4.addr(96, 9)), port=1)


@each("all=1", "p0=1 p3=1", "all=2", "all=1 p0=2", "all=2 p0=1", "p1=1")
def test_rp_filter(modes):
    t = Trial(V4, ALL)
    with t.under(*(f"conf.{mode.replace('=', '.rp_filter=')}" for mode in modes.split())):
        sources(t)
        t.send("expiring", t.udp(src=V4.addr(97, 2), ttl=1))
        t.send("for the router", t.udp(src=V4.addr(97, 2), dst=V4.addr(0, 1)), roles=BESIDE)
        with t.under("conf.p0.accept_local=1"):
            t.send("from the router", t.udp(src=V4.addr(0, 1)), t.udp(src=V4.addr(2, 1)))


@each(V4, V6)
def test_the_kernel_s_own_duties_where_only_teplane_has_the_route(family):
    """The kernel's forwarding is on, as proxying needs it."""
    t, far = Trial(family, ALONE), family.addr(FAR, 9)
    if family is V6:
        with t.under("conf.all.forwarding=1", "conf.all.proxy_ndp=1",
                     f"neigh add proxy {far} dev p0"):
            t.send("a unicast solicitation", discovery(135, V6.addr(0, 2), far, far))
        return
    with t.under("conf.p0.forwarding=1", "conf.p0.proxy_arp=1"):
        t.send("an ARP request", arp_request(far), ethertype=ETH_P_ARP)
    with t.under("conf.all.rp_filter=1"):
        t.send("for the router", t.packet(UDP, b"", dst=V4.addr(0, 1)))


def test_proxy_arp():
    t = Trial(V4)
    for setting in "proxy_arp=0", "proxy_arp=1", "proxy_arp_pvlan=1":
        with t.under(f"conf.p0.{setting}"):
            t.send("requests", *(arp_request(V4.addr(link, 1)) for link in (0, 2, 98, FAR)),
                   ethertype=ETH_P_ARP)


@each(0, 1, 2)
def test_the_way_back_with_rp_filter(mode):
    t, source = Trial(V4), V4.subnet(90)
    with t.under(f"conf.all.rp_filter={mode}"):
        for route in (f"{source} {members(V4, [2, 0])}", f"{source} {members(V4, [1, 2])}",
                      f"{source} tos 0x10 {via(V4, 0)}", f"blackhole {source}",
                      f"unreachable {source}", f"local {source} dev lo",
                      f"broadcast {V4.addr(90, 2)} dev p0"):
            # A route of teplane's own is a way back too, and Linux has none like it.
            with t.under(f"route add {route}", roles=BESIDE if "local" in route else MIRRORS):
                t.send("from there", *(t.udp(src=V4.addr(90, 2), tos=tos) for tos in (0, 0x10)))
        with t.under(f"route del default {via(V4, 1)}", undo=[f"route add default {via(V4, 1)}"],
                     roles=MIRRORS):
            sources(t)


@each(f"fwmark {MARK}", "iif p1", f"from {V4.subnet(FAR)}", f"ipproto udp sport {MARKED}")
def test_rp_filter_and_a_rule_for_the_way_back(selector):
    t = Trial(V4)
    with t.under("conf.all.rp_filter=1", f"rule add pref 9 {selector} lookup 7",
                 f"route add {V4.subnet(97)} {via(V4, 0)} table 7"):
        for valid in 0, 1:
            with t.under(f"conf.p0.src_valid_mark={valid}"):
                t.send("from 97", *(t.udp(src=V4.addr(97, 2), dport=port) for port in (9, MARKED)))


@each(V4, V6)
def test_local_routes(family):
    t, inside = Trial(family, ALL), family.addr(FAR, 9)
    for route in (f"local {inside} dev lo", f"local {family.subnet(FAR)} dev p2",
                  f"broadcast {inside} dev p2" if family is V4 else f"anycast {inside} dev p2"):
        with t.under(f"route add {route}"):
            t.send("to it", *(t.udp(family.addr(0, 2), dst) for dst in (inside, inside + "0")))
            t.send("from it", t.udp(inside, family.addr(97, 9)))
    with t.under(f"route add local {family.subnet(FAR)} dev lo table main", roles=MIRRORS):
        t.send("to it", t.udp(family.addr(0, 2)))
    with t.under(f"route add {family.subnet(FAR)} {via(family, 2)} table local", roles=MIRRORS):
        t.send("to it", t.udp())


@each(V4, V6)
def test_addresses_of_other_interfaces(family):
    t, own = Trial(family, ALL), family.addr(FAR, 9)
    nodad = " nodad" * (family is V6)
    for state in "up", "down":
        with t.under(f"link add d0 {state} type dummy", f"addr add {own} dev d0{nodad}",
                     undo=["link del d0"]):
            if state == "up":
                for router in t.routers():
                    router.wait_for_addresses()
            t.send("to it", t.udp(family.addr(0, 2), own))
            t.send("from it", t.udp(own, family.addr(97, 9)))


def test_an_anycast_address_that_a_socket_has_joined():
    t, address = Trial(V6, ALL), V6.addr(FAR, 9)
    with t.under("conf.p2.forwarding=1"), contextlib.ExitStack() as sockets:
        for router in t.routers():
            joined = sockets.enter_context(router.socket(socket.AF_INET6, socket.SOCK_DGRAM))
            joined.setsockopt(socket.IPPROTO_IPV6, IPV6_JOIN_ANYCAST,
                              V6.raw(address) + struct.pack("i", router.ifindex("p2")))
            router.settle()
        equal(leaves_by(t.send("joined", t.udp(V6.addr(0, 2), address))), [])
    for router in t.routers():
        router.settle()
    equal(leaves_by(t.send("left", t.udp(V6.addr(0, 2), address))), [1])


def test_dhcp_replies():
    """A client with no address reads from a packet socket, and Linux also forwards the reply."""
    t = Trial(V4, ALL)

    def reply(mac):
        return t.udp(V4.addr(3, 2), V4.addr(3, 77), sport=67, dport=68, data=(
            bytes([2, 1, 6]) + bytes(25) + frames.mac_bytes(mac) + bytes(202) + b"c\x82Sc\xff"))

    t.send("for the port", reply(frames.mac(3, 1)), port=3, watched=True, roles=BESIDE)
    t.send("for another client", reply(frames.mac(9, 9)), port=3)
    t.send("broadcast", t.udp(V4.addr(3, 2), "255.255.255.255", sport=67, dport=68), port=3,
           mac=BROADCAST, watched=True)
    t.send("a request", t.udp("0.0.0.0", "255.255.255.255", sport=68, dport=67), mac=BROADCAST,
           watched=True)


def test_disable_ipv6():
    t = Trial(V6, ALL)
    with t.under("conf.p3.disable_ipv6=1"):
        equal(leaves_by(t.send("disabled", t.udp(), t.udp(ttl=1), port=3)), [])
        t.send("by another port", t.udp())
    with t.under("link set p3 mtu 1279", undo=["link set p3 mtu 1500"]):
        t.send("by a port whose MTU is too small for IPv6", t.udp(), port=3)
    t.send("enabled again", t.udp(), port=3)


@each("all=1 p0=1", "p0=1", "all=0")
def test_proxy_ndp(modes):
    t, proxied = Trial(V6), V6.addr(FAR, 9)
    with t.under(*(f"conf.{mode.replace('=', '.proxy_ndp=')}" for mode in modes.split()),
                 "neigh.p0.proxy_delay=0", f"neigh add proxy {proxied} dev p0"):
        for src, dst in itertools.product((V6.addr(0, 2), "fe80::2"), (proxied, proxied + "0")):
            for kind in range(133, 139):
                t.send(f"ICMP {kind} from {src} to {dst}", discovery(kind, src, dst, dst))
            t.send("with a lower hop limit", discovery(135, src, dst, dst, HOPS))
            t.send("after an extension header",
                   after_ipv6_header(discovery(135, src, dst, dst), 60, extension(proto=58)))
            t.send("UDP", t.udp(src, dst))


ksft.main()
