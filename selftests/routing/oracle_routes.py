#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Beside plain Linux: each kind of route, policy rule and IPsec policy, and random mixes.
lib/trial.py does the comparing.
"""
import socket
import struct

from lib import ksft
from lib.frames import DF, MF, TCP, UDP, V4, V6
from lib.genl import ACK, Talker, attr, message
from lib.ksft import each, keep, wait_for
from lib.panel import HOPS, MARK, MARKED, MIRRORS, Panel
from lib.router import FAR, members, via
from lib.trial import SPECIAL, Trial, after_ipv6_header, extension

RTM_NEWRULE, RTM_DELRULE, CREATE, FR_ACT_PROHIBIT = 32, 33, 0x400, 8
FRA_PRIORITY, FRA_DSCP, FRA_FLOWLABEL, FRA_FLOWLABEL_MASK = 6, 25, 26, 27
FRA_DPORT_RANGE, FRA_DPORT_MASK, FRA_DSCP_MASK = 24, 29, 30


def route_kinds(family):
    far, gateway = family.subnet(FAR), via(family, 2)
    return [[f"route add {route}"] for route in [
        *(f"{kind} {far}" for kind in ("blackhole", "unreachable", "prohibit", "throw")),
        f"{far} {gateway}", f"{family.addr(FAR, 9)} {gateway}", f"{far} {via(family, 4)}",
        f"{far} via {family.addr(1, 3)} dev p1 onlink", f"{far} {gateway} src {family.addr(0, 1)}",
        f"{far} via inet6 {V6.addr(2, 2)} dev p2",
        *([f"{far} tos 0x10 {gateway}", f"{far} {gateway} realm 5", f"multicast {far} dev p2"]
          if family is V4 else
          [f"{far} from {family.addr(98, 128)}/121 {gateway}", f"{far} {gateway} expires 999",
           f"{far} {gateway} pref low", f"{far} via fe80::2 dev p1",
           f"{far} encap seg6 mode inline segs {family.addr(97, 9)} dev p2"])]] + [
        [f"route add {far} {gateway} metric 9", f"route add {far} {via(family, 4)} metric 8"],
        [f"route add {far} {gateway} metric 8", f"route add unreachable {far} metric 9"],
        [f"nexthop add id 1 {gateway}", f"route add {far} nhid 1"],
        ["nexthop add id 1 blackhole", f"route add {far} nhid 1"]]


def undoing(lines):
    return ["nexthop del id 1" if line.startswith("nexthop") else line.replace(" add ", " del ", 1)
            for line in reversed(lines)]


@each(V4, V6)
def test_kinds_of_route(family):
    t = Trial(family, MIRRORS)
    for lines in route_kinds(family):
        with t.under(*lines, undo=undoing(lines)):
            t.send("to it", t.udp(), t.udp(tos=0x10), t.udp(ttl=1), t.udp(family.addr(98, 200)),
                   t.udp(family.addr(98, 20)), t.udp(dst=family.addr(FAR, 10)))
    default = f"{family.default} {via(family, 1)}"
    with t.under(f"route del {default}", undo=[f"route add {default}"]):
        t.send("with no route", t.udp(), t.udp(ttl=1))
        with t.under(f"route add default {via(family, 2)} table default"):
            t.send("with a route in the table \"default\"", t.udp())


def selectors(family):
    return [f"from {family.addr(98, 5)}", f"not from {family.addr(98, 5)}",
            f"to {family.addr(FAR, 10)}", "tos 0x10", f"fwmark {MARK}", "fwmark 1/1",
            "fwmark 0/0xff", f"not fwmark {MARK}", "iif p0", "iif p3", "iif lo", "not iif lo",
            "iif absent", "oif p1", "not oif p1", "ipproto udp", "ipproto tcp", "sport 5000-5001",
            "dport 9", "not dport 9", "uidrange 0-0", "uidrange 5-9",
            f"from {family.addr(98, 5)} iif p3 dport 9"]


def assortment(t):
    family, src = t.family, t.family.addr(98, 5)
    fragments = [t.udp(frag=frag) for frag in (MF, 8)] if family is V4 else [
        *(after_ipv6_header(t.udp(), 44, struct.pack("!BxHI", UDP, at, 1)) for at in (1, 64)),
        after_ipv6_header(t.udp(), 60, extension()), t.udp(label=0x12345)]
    tunnelled = t.packet(4 if family is V4 else 41, t.udp())
    t.send("an assortment", t.udp(), t.udp(src), t.udp(dst=family.addr(FAR, 10)), t.udp(tos=0x10),
           t.udp(tos=0x13), t.udp(tos=0x30), t.udp(dport=MARKED), t.udp(sport=5001), tunnelled,
           t.packet(TCP, struct.pack("!HH8xB7x", 5000, 9, 0x50)), *fragments)
    t.send("by another port", t.udp(src), port=3)


@each(V4, V6)
def test_selectors_of_rules(family):
    t = Trial(family, MIRRORS)
    with t.under(f"route add default {via(family, 2)} table 7"):
        for selector in selectors(family):
            with t.under(f"rule add pref 9 {selector} lookup 7"):
                assortment(t)


@each(V4, V6)
def test_selectors_that_ip_may_not_know(family):
    """A kernel that does not know one either refuses it or passes over it, on every router."""
    t = Trial(family, MIRRORS)
    rules = [attr(FRA_DSCP, b"\0"), attr(FRA_DSCP, b"\x0c"),
             attr(FRA_DSCP, b"\4") + attr(FRA_DSCP_MASK, b"\7"),
             attr(FRA_DPORT_RANGE, struct.pack("HH", 1, 1)) +
             attr(FRA_DPORT_MASK, struct.pack("H", 7)),
             attr(FRA_FLOWLABEL, b"\0\0\0\5") + attr(FRA_FLOWLABEL_MASK, b"\0\0\0\x0f")]
    talkers = [keep(Talker(router, socket.NETLINK_ROUTE)) for router in t.routers()]
    for rule in rules:
        t.settings = [rule.hex()]
        head = bytes([family.af, 0, 0, 0, 0, 0, 0, FR_ACT_PROHIBIT, 0, 0, 0, 0])
        for kind in RTM_NEWRULE, RTM_DELRULE:
            for talker, router in zip(talkers, t.routers()):
                talker.talk(message(kind, ACK | CREATE * (kind == RTM_NEWRULE),
                                    head + attr(FRA_PRIORITY, 9) + rule))
                router.settle()
            assortment(t)


@each(V4, V6)
def test_actions_of_rules(family):
    t, src = Trial(family, MIRRORS), family.addr(98, 5)
    elsewhere = "rule add pref 20 lookup 7"
    with t.under(f"route add default {via(family, 2)} table 7",
                 "route add local default dev lo table 8"):
        for lines in [
                *([f"rule add pref 9 from {src} {action}"] for action in (
                    "blackhole", "unreachable", "prohibit", "nop", "lookup 6", "lookup main",
                    "goto 99")),
                [f"rule add pref 9 fwmark {MARK} lookup 8"], [elsewhere],
                ["rule add pref 40000 lookup 7"],
                [elsewhere, f"rule add pref 9 from {src} lookup main"],
                [elsewhere, f"rule add pref 9 from {src} goto 32766"],
                [elsewhere, "rule add pref 9 lookup main suppress_prefixlength 0"],
                [elsewhere, "rule add pref 9 lookup main suppress_ifgroup 0"],
                ["rule add pref 40000 lookup 7", f"rule add pref 9 from {src} goto 40000"]]:
            with t.under(*lines):
                t.send("from two hosts", t.udp(), t.udp(src), t.udp(dport=MARKED),
                       t.udp(dst=family.addr(96, 9)), t.udp(dst=family.addr(2, 1)))
        for table, pref in ("main", 32766), ("local", 0):
            with t.under(f"rule del pref {pref}", undo=[f"rule add pref {pref} lookup {table}"]):
                t.send(f"without the table {table}", t.udp(), t.udp(dst=family.addr(97, 1)))


@each("fwd action block", "out action block", "in action block",
      "out tmpl proto esp mode transport")
@each(V4, V6)
def test_ipsec_policies(policy, family):
    t = Trial(family, MIRRORS)
    with t.under(f"xfrm policy add dst {family.subnet(FAR)} dir {policy}",
                 undo=["xfrm policy flush"]):
        t.send("covered or not", t.udp(), t.udp(dst=family.addr(97, 9)))
        with t.under("conf.p0.disable_policy=1"):
            t.send("covered", t.udp())


@each(V4, V6)
def test_a_next_hop_without_a_carrier(family):
    t = Trial(family, MIRRORS, keep(Panel(MIRRORS)))
    routes = {"alone": via(family, 2), "beside no port": members(family, [2, 4]),
              "beside a port": members(family, [2, 1])}
    for router in t.routers():
        router.carrier(2, False)
    for router in t.routers():
        wait_for("the route to know", lambda: "linkdown" in router.run(
            "ip", f"-{family.version}", "route", "show", family.subnet(97)).stdout)
    with t.under("conf.p2.ignore_routes_with_linkdown=1"):
        for what, route in routes.items():
            with t.under(f"route add {family.subnet(FAR)} {route}"):
                t.send(what, *(t.udp() for _ in range(8)))
    t.send("not ignored", t.udp(dst=family.addr(97, 9)))


def random_packet(t):
    rng, family = t.rng, t.family
    src = rng.choice([None] * 6 + [family.addr(97, 5), family.addr(98, 5),
                                   rng.choice(SPECIAL[family])])
    dst = rng.choice([family.addr(link, rng.choice([9, 10])) for link in (FAR, FAR, FAR, 97, 95)] +
                     [family.addr(2, 1), family.addr(2, 2)])
    fields = {"src": src, "dst": dst, "ttl": rng.choice([1, 2, HOPS, HOPS, HOPS]),
              "tos": rng.choice([0, 0, 0x10, rng.randrange(256)]), "frag": rng.choice([0, DF]),
              "dport": rng.choice([9, 10, MARKED])}
    return t.sized(rng.choice([100, 100, 100, 1500, 1501]), **fields)


@each(V4, V6)
def test_random_settings_and_packets(family):
    t = Trial(family, MIRRORS)
    sysctls = ["conf.all.rp_filter=1", "conf.p0.rp_filter=2", "conf.p0.accept_local=1",
               "conf.all.src_valid_mark=1", "conf.all.route_localnet=1"] if family is V4 else \
        ["conf.all.proxy_ndp=1", "conf.all.disable_policy=1", "conf.p0.accept_source_route=-1"]
    for _ in range(8):
        lines = [*t.rng.choice(route_kinds(family)), f"route add default {via(family, 2)} table 7"]
        for pref, selector in enumerate(t.rng.sample(selectors(family), t.rng.randrange(3)), 9):
            action = t.rng.choice(["lookup 7", "blackhole"])
            lines.append(f"rule add pref {pref} {selector} {action}")
        with t.under(*t.rng.sample(sysctls, 2), *lines, undo=undoing(lines)):
            for _ in range(30):
                t.send("random", random_packet(t))


ksft.main()
