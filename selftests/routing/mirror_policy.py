#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A policy rule leaves to the kernel the packets that it could match, and no others.

The main table leads to p1, and table 7 to p2. The kernel's forwarding is on.
"""
import socket
import struct

from lib import ksft
from lib.following import FORWARDING, following, ip, mirrored, port_to, states
from lib.frames import V4, V6
from lib.genl import ACK, Talker, attr, message
from lib.ksft import contains, each, equal, keep
from lib.router import FAR, via

RTM_NEWRULE, CREATE = 32, 0x400
FRA_PRIORITY, FRA_DSCP, MAIN_TABLE, TO_TABLE = 6, 25, 254, 1
OURS, KERNEL_S, DIVERTED, LOST = (1, True), (1, False), (2, False), (None, False)


def two_tables(family):
    router = following()
    router.sysctl(FORWARDING)
    ip(router, family, f"route add {family.subnet(FAR)} {via(family, 1)}",
       f"route add default {via(family, 1)}", f"route add default {via(family, 2)} table 7")
    mirrored(router)
    return router


def fate(router, family, **fields):
    """The port that a packet leaves by, and whether teplane has forwarded it."""
    before = router.show("port")[0]["rx-packets"]
    return port_to(router, family, **fields), router.show("port")[0]["rx-packets"] > before


@each(V4, V6)
def test_a_rule_takes_only_the_packets_that_it_matches(family):
    router = two_tables(family)
    for rule, matching, expected in [
            (f"to {family.subnet(98)} lookup 7", {"link": 98}, DIVERTED),
            (f"not to {family.subnet(FAR)} lookup 7", {"link": 98}, DIVERTED),
            ("tos 0x10 lookup 7", {"tos": 0x10}, DIVERTED),
            ("ipproto udp dport 53 lookup 7", {"dport": 53}, DIVERTED),
            ("sport 7-8 blackhole", {"sport": 8}, LOST),
            ("dport 53 lookup 8", {"dport": 53}, KERNEL_S)]:
        ip(router, family, f"rule add {rule}")
        equal((fate(router, family, **matching), fate(router, family)), (expected, OURS), rule)
        equal(states(router), ("active", "active"))
        ip(router, family, f"rule del {rule}")
        equal(fate(router, family, **matching), OURS, f"without {rule}")


@each(V4, V6)
def test_each_kind_of_rule(family):
    router = two_tables(family)
    for rules, expected in [
            ([f"from {family.subnet(0)} lookup 7"], DIVERTED), (["iif p0 lookup 7"], DIVERTED),
            (["not iif lo lookup 7"], DIVERTED), (["not fwmark 5 lookup 7"], DIVERTED),
            (["uidrange 0-9 lookup 7"], DIVERTED), (["pref 9 goto 32766"], KERNEL_S),
            ([f"from {family.subnet(3)} lookup 7"], OURS), (["iif p3 lookup 7"], OURS),
            (["iif absent lookup 7"], OURS), (["iif lo lookup 7"], OURS), (["nop"], OURS),
            (["oif p1 lookup 7"], OURS), (["fwmark 5 lookup 7"], OURS), (["l3mdev"], OURS),
            (["uidrange 5-9 lookup 7"], OURS), (["pref 40000 lookup 7"], OURS),
            (["pref 1 ipproto udp lookup main", "pref 2 lookup 7"], OURS),
            (["pref 1 ipproto tcp lookup main", "pref 2 lookup 7"], DIVERTED),
            (["pref 1 lookup main suppress_prefixlength 99", "pref 2 lookup 7"], DIVERTED)]:
        ip(router, family, *(f"rule add {rule}" for rule in rules))
        equal(fate(router, family), expected, str(rules))
        ip(router, family, *(f"rule del {rule}" for rule in rules))


@each(V4, V6)
def test_listings_and_traces_say_which_rule_s_packets_are_the_kernel_s(family):
    router, far = two_tables(family), family.subnet(FAR)
    ip(router, family, f"rule add to {far} lookup 7", "rule add dport 53 lookup 7")
    equal(mirrored(router, far) + mirrored(router, family.default),
          [f"{far} stack # policy-rules", f"{family.default} {via(family, 1)}"])
    trace = f"trace iif p0 src {family.addr(0, 2)} dst {family.addr(98, 9)} dport"
    equal(router.show(f"{trace} 53")[-1], {"step": "stack", "depth": 0, "reason": "policy-rule"})
    equal(router.show(f"{trace} 54")[-1]["step"], "forward")


@each(V4, V6)
@each("add blackhole/del blackhole", "del pref 32766/add pref 32766 lookup main")
def test_a_rule_for_all_packets_leaves_the_family_to_the_kernel(family, changes):
    router = two_tables(family)
    change, undo = changes.split("/")
    ip(router, family, f"rule {change}")
    equal(fate(router, family)[1], False, "forwarded by teplane")
    contains(router.tectl("device show"), f"on # mirror-ipv{family.version} policy-rules")
    equal(mirrored(router, family.default), [f"{family.default} stack # policy-rules"])
    ip(router, family, f"rule {undo}")
    equal((fate(router, family), states(router)), (OURS, ("active", "active")))


@each(V4, V6)
def test_a_rule_for_dscp_0_is_not_one_for_all_packets(family):
    """Some kernels ignore that selector, and then the rule is for all. A lookup tells which."""
    rule = struct.pack("B3xB2xB4x", family.af, MAIN_TABLE, TO_TABLE) + attr(FRA_PRIORITY, 100) + \
        attr(FRA_DSCP, b"\0")
    router = two_tables(family)
    talker = keep(Talker(router, socket.NETLINK_ROUTE))
    equal(talker.talk(message(RTM_NEWRULE, ACK | CREATE, rule))[-1].verdict(), (0, ""))
    ip(router, family, "rule add pref 200 blackhole")
    selective = router.run("ip", "route", "get", family.addr(1, 2), "tos", "0x20",
                           check=False).returncode != 0
    equal((fate(router, family), fate(router, family, tos=0x20)),
          (OURS, LOST if selective else OURS))


def test_a_device_in_another_vrf_than_its_ports_mirrors_theirs():
    router = two_tables(V4)
    router.tectl("port set p4 role bridged")
    router.ip("link add blue up type vrf table 9", "link set te0 master blue")
    equal((fate(router, V4), states(router)), (OURS, ("active", "active")))
    equal(router.show(f"trace iif te0 src {V4.addr(4, 2)} dst {V4.addr(FAR, 9)}")[-1]["reason"],
          "other-vrf")


ksft.main()
