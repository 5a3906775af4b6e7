#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Beside plain Linux: headers, options, hop limits and MTUs, and the errors that they draw.
lib/trial.py does the comparing.
"""
import contextlib
import socket
import struct
from pathlib import Path

from lib import frames, ksft
from lib.frames import DF, MF, UDP, V4, V6
from lib.ksft import each, equal, keep
from lib.panel import MARK, MARKED, MIRRORS
from lib.router import FAR, via
from lib.trial import ALL, BESIDE, BROADCAST, Trial, after_ipv6_header, extension, leaves_by

RSVP, IP_ROUTER_ALERT, IPV6_ROUTER_ALERT, IPV6_ROUTER_ALERT_ISOLATE = 46, 5, 22, 30


def ipv4_option(*parts):
    option = b"".join(V4.raw(part) if isinstance(part, str) else bytes([part]) for part in parts)
    return option + bytes(-len(option) % 4)


@each(V4, V6)
def test_frames_and_headers(family):
    t = Trial(family, ALL)
    packet = t.udp()
    for mac in frames.mac(9, 9), BROADCAST, family.group_mac(family.group):
        t.send(f"in a frame to {mac}", packet, mac=mac)
        with t.under("conf.p0.drop_unicast_in_l2_multicast=1"):
            t.send(f"for the router, in a frame to {mac}",
                   t.udp(family.addr(0, 2), family.addr(0, 1)), mac=mac)
    t.send("padded", packet + bytes(20))
    t.send("cut short", *(packet[:length] for length in (1, family.header_len - 1, -1)))
    t.send("a wrong version", bytes([packet[0] + 16]) + packet[1:])
    t.send("no payload", t.packet(59, b""))
    t.send("each protocol", *(t.packet(proto, bytes(24)) for proto in (2, 4, 6, 41, 46, 47, 50, 51,
                                                                       89, 103, 132, 255)))
    t.send("each ECN value", *(t.udp(tos=0xb8 | ecn) for ecn in range(4)))
    t.send("a wrong UDP checksum", packet[:-1] + b"?")
    if family is V4:
        t.send("a wrong checksum", packet[:10] + bytes([packet[10] ^ 1]) + packet[11:])
        t.send("a short header", frames.with_checksum(b"\x44" + packet[1:16], 10) + packet[16:])
        t.send("too short a length", *(
            frames.with_checksum(packet[:2] + struct.pack("!H", length) + packet[4:20], 10) +
            packet[20:] for length in (0, 19)))
        t.send("the reserved flag", t.udp(frag=0x8000))
    else:
        t.send("a flow label", t.udp(label=0x12345), t.udp(label=0xfffff))
        t.send("a length of 0", packet[:4] + bytes(2) + packet[6:])


@each(V4, V6)
def test_hop_limits(family):
    t = Trial(family, ALL)
    for ttl in 0, 1, 2:
        t.send(f"hop limit {ttl}", t.udp(ttl=ttl))
        t.send(f"hop limit {ttl} for the router",
               t.udp(family.addr(0, 2), family.addr(1, 1), ttl=ttl))
    redirect = 5 if family is V4 else 137, 0
    for kind in (family.echo, 0), family.no_route, family.expired, redirect, (100, 0), (200, 0):
        t.send(f"ICMP {kind} that expires",
               family.icmp(t.src(), family.addr(FAR, 9), kind, t.udp(), ttl=1))
    for offset in 0, 8:
        t.send(f"a fragment at {offset} that expires",
               t.udp(frag=MF | offset // 8, ttl=1) if family is V4 else
               after_ipv6_header(t.udp(ttl=1), 44, struct.pack("!BxHI", UDP, offset | 1, 1)))
    t.send("too big as well", t.sized(1501, ttl=1))


@each(V4, V6)
def test_the_form_of_errors(family):
    t = Trial(family, MIRRORS)
    t.send("expiring", t.udp(ttl=1), t.sized(1400, ttl=1), exact=True)
    t.send("expiring with a class", t.udp(ttl=1, tos=0x2b), exact=True)
    t.send("too big", t.sized(1501), exact=True)
    with t.under("ip_default_ttl=99" if family is V4 else "conf.p0.hop_limit=99"):
        t.send("expiring", t.udp(ttl=1), exact=True)
    for reflect in 0, 1:
        with t.under(f"fwmark_reflect={reflect}", f"route add default {via(family, 2)} table 7",
                     f"rule add pref 9 iif lo fwmark {MARK} lookup 7"):
            t.send("marked", t.udp(ttl=1, dport=MARKED))
    with t.under(f"route add default {via(family, 2)} table 7", "rule add pref 9 iif lo lookup 7"):
        t.send("under a rule for the router's own packets", t.udp(ttl=1))
    extensions = "icmp_errors_extension_mask" if family is V4 else "icmp.errors_extension_mask"
    if Path(f"/proc/sys/net/ipv{family.version}", extensions.replace(".", "/")).exists():
        with t.under(f"{extensions}=1"):
            t.send("expiring", t.udp(ttl=1), exact=True)


SOURCE_ROUTES = {f"{name} source route {state}": ipv4_option(kind, 7, pointer, V4.addr(97, 9))
                 for name, kind in [("a loose", 131), ("a strict", 137)]
                 for state, pointer in [("with a hop left", 4), ("that is used up", 8)]}
IPV4_OPTIONS = {
    "no-ops": ipv4_option(1, 1, 1, 1), "bytes after the end": ipv4_option(0, 9, 9, 9),
    "an unknown option": ipv4_option(30, 4, 1, 2), "a stream ID": ipv4_option(136, 4, 1, 2),
    "a security option": ipv4_option(130, 11, *bytes(9)),
    "a length of 1": ipv4_option(30, 1), "too great a length": ipv4_option(30, 5),
    "no length": ipv4_option(1, 1, 1, 30),
    "a route to record": ipv4_option(7, 11, 4, *bytes(8)),
    "a full record": ipv4_option(7, 7, 8, *bytes(4)),
    "a record with part of a slot": ipv4_option(7, 6, 4, *bytes(3)),
    "a record with a low pointer": ipv4_option(7, 7, 3, *bytes(4)),
    "a short record": ipv4_option(7, 2), "two records": ipv4_option(7, 3, 4, 7, 3, 4),
    "a timestamp": ipv4_option(68, 8, 5, 0, *bytes(4)),
    "a timestamp with an address": ipv4_option(68, 12, 5, 1, *bytes(8)),
    "a timestamp for the router": ipv4_option(68, 12, 5, 3, V4.addr(2, 1), *bytes(4)),
    "a timestamp for another": ipv4_option(68, 12, 5, 3, V4.addr(2, 2), *bytes(4)),
    "a timestamp of an unknown kind": ipv4_option(68, 8, 5, 2, *bytes(4)),
    "a full timestamp": ipv4_option(68, 8, 9, 0, *bytes(4)),
    "a timestamp that overflows": ipv4_option(68, 8, 9, 0xf0, *bytes(4)),
    "a timestamp with a low pointer": ipv4_option(68, 8, 4, 0, *bytes(4)),
    "two timestamps": ipv4_option(68, 4, 5, 0, 68, 4, 5, 0),
    "a router alert": ipv4_option(148, 4, 0, 0), "a short router alert": ipv4_option(148, 3, 0),
    "a short source route": ipv4_option(131, 2),
    "a source route with a low pointer": ipv4_option(131, 7, 3, *bytes(4)),
    "two source routes": ipv4_option(131, 3, 4, 131, 3, 4),
    "CIPSO": ipv4_option(134, 10, 0, 0, 0, 1, 1, 4, 0, 0),
    "a short CIPSO": ipv4_option(134, 4, 0, 0)}


def test_ipv4_options():
    t = Trial(V4)
    for what, options in IPV4_OPTIONS.items():
        t.send(what, t.udp(options=options))
        t.send(f"expiring, with the option {what}", t.udp(options=options, ttl=1))
    for options in ipv4_option(7, 7, 4, *bytes(4), 148, 4, 0, 0), ipv4_option(30, 4, 1, 2):
        t.send("fragmented", t.sized(1600, options=options, frag=0))


@each("all=0 p0=1", "all=1 p0=0", "all=1 p0=1")
def test_accept_source_route(modes):
    t = Trial(V4)
    with t.under(*(f"conf.{mode.replace('=', '.accept_source_route=')}" for mode in modes.split())):
        for what, options in SOURCE_ROUTES.items():
            for dst in V4.addr(FAR, 9), V4.addr(0, 1), V4.addr(2, 2):
                t.send(f"{what}, to {dst}", t.udp(dst=dst, options=options))


@each(V4, V6)
def test_router_alert_with_a_listening_socket(family):
    t = Trial(family, ALL)

    def alert(value, proto=RSVP, **fields):
        if family is V4:
            return t.packet(proto, bytes(8), options=ipv4_option(148, 4, 0, value), **fields)
        return t.packet(0, extension(bytes([5, 2, 0, value]), proto=proto) + bytes(8), **fields)

    for router in t.routers():
        if family is V4:
            listener = router.listen("alert socket", family.af, socket.SOCK_RAW, RSVP)
            listener.setsockopt(socket.IPPROTO_IP, IP_ROUTER_ALERT, 1)
        else:
            listener = router.listen("alert socket", family.af, socket.SOCK_RAW, socket.IPPROTO_RAW)
            listener.setsockopt(socket.IPPROTO_IPV6, IPV6_ROUTER_ALERT_ISOLATE, 1)
            listener.setsockopt(socket.IPPROTO_IPV6, IPV6_ROUTER_ALERT, 1)
        keep(contextlib.ExitStack()).callback(router.stop_listening, "alert socket")
    wanted = int(family is V6)
    equal(leaves_by(t.send(f"an {family} alert for the socket", alert(wanted))), [])
    t.send(f"an {family} alert for the socket, expiring", alert(wanted, ttl=1))
    t.send("an alert with another value", alert(2))
    t.send(f"an {family} alert of another protocol", alert(wanted, 47))


HOP_BY_HOP = {
    "padding": [], "an alert": [bytes([5, 2, 0, 0])], "a long alert": [bytes([5, 3, 0, 0, 0])],
    **{f"the unknown option {kind:#x}": [bytes([kind, 1, 0])] for kind in (0x1e, 0x5e, 0x9e, 0xde)},
    "too much padding": [bytes(14)], "padding that is not 0": [bytes([1, 4, 1, 1, 1, 1])],
    "too long an option": [bytes([0x1e, 9, 0, 0, 0, 0])],
    "eight options": [bytes([0x1e, 0])] * 8, "nine options": [bytes([0x1e, 0])] * 9,
    "a small jumbo": [bytes([0xc2, 4, 0, 0, 0, 20])], "a jumbo": [bytes([0xc2, 4, 0, 1, 0, 0])],
    "CALIPSO": [bytes([7, 8, 0, 0, 0, 1, 0, 0, 0, 0])],
    "IOAM that is not aligned": [bytes([0x31, 2, 0, 0])]}


def test_hop_by_hop_options():
    t = Trial(V6)
    for what, options in HOP_BY_HOP.items():
        t.send(f"hop-by-hop: {what}", after_ipv6_header(t.udp(), 0, extension(*options)))
    t.send("hop-by-hop: cut short", t.packet(0, bytes([UDP, 1]) + bytes(6)))
    three = after_ipv6_header(t.udp(), 0, extension(*[bytes([0x1e, 1, 0])] * 3))
    for setting in "max_hbh_opts_number=2", "max_hbh_opts_number=-8", "max_hbh_length=8":
        with t.under(setting):
            t.send("hop-by-hop: three options", three)


def test_ioam():
    t = Trial(V6, MIRRORS)
    trace = bytes([1, 0, 0x31, 14, 0, 0]) + struct.pack("!HBBI4x", 5, 1 << 3, 1, 1 << 31)
    packet = after_ipv6_header(t.udp(), 0, extension(trace))
    with t.under("ioam namespace add 5"):
        t.send("ignored", packet)
        with t.under("conf.p0.ioam6_enabled=1"):
            t.send("filled in", packet)


def test_other_extension_headers():
    t = Trial(V6, ALL)
    segments = V6.raw(V6.addr(97, 9)) + V6.raw(V6.addr(FAR, 9))
    t.send("destination options", after_ipv6_header(t.udp(), 60, extension(bytes([0x9e, 0]))))
    t.send("hop-by-hop options in second place", after_ipv6_header(after_ipv6_header(
        t.udp(), 0, extension(bytes([0x9e, 0]))), 60, extension(proto=0)))
    with t.under("conf.all.seg6_enabled=1", "conf.p0.seg6_enabled=1"):
        for kind in 0, 2, 3, 4:
            header = bytes([UDP, 4, kind, 1, 1, 0, 0, 0]) + segments
            t.send(f"routing header {kind}", after_ipv6_header(t.udp(), 43, header))
            t.send(f"routing header {kind} for the router", after_ipv6_header(
                t.udp(V6.addr(0, 2), V6.addr(0, 1)), 43, header), roles=BESIDE)


def sizes(t, mtu):
    for length in mtu, mtu + 1:
        t.send(f"{length} bytes", t.sized(length))
        if t.family is V4:
            t.send(f"{length} bytes that may be fragmented", t.sized(length, frag=0))
            t.send(f"a fragment of {length} bytes", t.sized(length, frag=MF | 100),
                   t.sized(length, frag=DF | MF))


@each(V4, V6)
def test_mtus(family):
    t = Trial(family, ALL)
    with t.under("link set p1 mtu 1300", undo=["link set p1 mtu 1500"]):
        sizes(t, 1300)
    with t.under("link set p0 mtu 1300", undo=["link set p0 mtu 1500"]):
        sizes(t, 1300)
    for metric in "mtu 1300", "mtu lock 1300", "mtu lock 0", "advmss 1000", "hoplimit 5":
        with t.under(f"route add {family.subnet(FAR)} {via(family, 1)} {metric}", roles=MIRRORS):
            sizes(t, 1300)


def test_the_ipv6_mtu_of_an_interface():
    t = Trial(V6, ALL)
    with t.under("conf.p1.mtu=1300"):
        sizes(t, 1300)


@each(V4, V6)
def test_a_path_mtu_that_the_router_has_learnt(family):
    t = Trial(family, MIRRORS)
    echo_reply = 0 if family is V4 else 129, 0
    quote = family.icmp(family.addr(1, 1), family.addr(FAR, 9), echo_reply, b"")
    error = bytes(family.too_big) + struct.pack("!2xI", 1300) + quote
    src, dst = family.addr(1, 2), family.addr(1, 1)
    error = frames.with_checksum(error, 2, family.icmp_sum_prefix(src, dst, len(error)))
    for settings in [[], ["ip_forward_use_pmtu=1"]] if family is V4 else [[]]:
        with t.under(*settings, f"route add {family.subnet(FAR)} {via(family, 1)}"):
            t.send("the error", t.packet(family.icmp_proto, error, src, dst), port=1)
            t.send("after it", t.sized(1300), t.sized(1301))


def test_a_redirect_that_the_router_has_accepted():
    t = Trial(V4, MIRRORS)
    quote = V4.icmp(V4.addr(1, 1), V4.addr(FAR, 9), (0, 0), b"")
    redirect = frames.with_checksum(b"\5\1\0\0" + V4.raw(V4.addr(1, 3)) + quote, 2)
    with t.under("conf.all.accept_redirects=1", "conf.p1.accept_redirects=1",
                 f"route add {V4.subnet(FAR)} {via(V4, 1)}"):
        t.send("the redirect", t.packet(1, redirect, V4.addr(1, 2), V4.addr(1, 1)), port=1)
        t.send("after it", t.udp())


@each(V4, V6)
def test_priority(family):
    t = Trial(family, MIRRORS)
    packets = [t.udp(dst=family.addr(96, 9), tos=tos) for tos in (0, 8, 16, 24)]
    t.send("to a VLAN", *packets)
    if family is V4:
        with t.under("ip_forward_update_priority=0"):
            t.send("to a VLAN", *packets)


ksft.main()
