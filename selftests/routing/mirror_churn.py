#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The mirror while the kernel's routes keep changing. The kernel's forwarding is off.

To see what packets do before the mirror has caught up, a case runs on one CPU at real-time
priority, and asks rtnetlink without sleeping. The mirror's work item cannot run meanwhile.
"""
import itertools
import socket
import struct

from lib import ksft
from lib.following import following, ip, mirrored, port_to, states
from lib.frames import V4, V6
from lib.genl import ACK, Talker, attr, message
from lib.ksft import each, equal, keep, wait_for
from lib.router import FAR, Router, via
from lib.rtnl import CREATE, DELROUTE, NEWROUTE, REPLACE, route_message
from lib.workers import Workers

NEWNEXTHOP, NEWADDR, IFA_LOCAL, NHA_ID, NHA_OIF, NHA_GATEWAY = 104, 20, 2, 1, 5, 6


def ask(talker, request):
    equal(talker.talk(request)[-1].verdict(), (0, ""))


def nth(family, n):
    return f"11.{n >> 8}.{n & 255}.0/24" if family is V4 else f"2001:db9:{n + 1:x}::/48"


def at_once(router, request, family, *links):
    """Where packets to those links go, just after the request."""
    talker = keep(Talker(router, socket.NETLINK_ROUTE))
    with ksft.on_one_cpu(), ksft.real_time():
        ask(talker, request)
        return [port_to(router, family, link) for link in links]


@each(V4, V6)
def test_no_packet_passes_a_new_blackhole_and_the_others_are_not_disturbed(family):
    router = following()
    ip(router, family, f"route add default {via(family, 1)}")
    for link in range(60, 80):
        mirrored(router)
        equal(at_once(router, route_message(family, family.subnet(link)), family, link, FAR),
              [None, 1])


@each(V4, V6)
def test_no_packet_passes_a_blackhole_that_another_cpu_mirrors_during_its_lookup(family):
    router = following()
    ip(router, family, f"route add default {via(family, 1)}")
    talker = keep(Talker(router, socket.NETLINK_ROUTE))
    packet = family.udp(family.addr(0, 2), family.addr(FAR, 9))
    add, delete = (route_message(family, family.subnet(FAR), verb)
                   for verb in (NEWROUTE, DELROUTE))
    for _ in range(200):
        wait_for("the default route", lambda: router.port_of(packet) == 1)
        with ksft.on_one_cpu(), ksft.real_time():
            ask(talker, add)
            router.write([packet] * 50)
        equal(router.read(), [])
        ask(talker, delete)


@each(V4, V6)
def test_no_packet_goes_by_a_nexthop_object_s_old_gateway(family):
    router = following()
    router.sysctl({"net.ipv4.nexthop_compat_mode": 0})
    ip(router, family, f"nexthop add id 1 {via(family, 1)}", f"route add default {via(family, 3)}",
       f"route add {family.subnet(90)} nhid 1")
    for port in [2, 1] * 5:
        mirrored(router)
        changed, other = at_once(router, message(
            NEWNEXTHOP, ACK | REPLACE, struct.pack("B7x", family.af) + attr(NHA_ID, 1) +
            attr(NHA_OIF, router.ifindex(f"p{port}")) +
            attr(NHA_GATEWAY, family.raw(family.addr(port, 2)))), family, 90, FAR)
        equal((changed or port, other), (port, 3))
        wait_for("the new gateway", lambda: port_to(router, family, 90) == port)


@each(V4, V6)
def test_it_turns_on_while_routes_keep_changing_and_misses_none(family):
    def churn():
        with Talker(router, socket.NETLINK_ROUTE) as talker:
            for n in itertools.count():
                prefix = nth(family, n * 7 % size)
                for request in route_message(family, prefix, DELROUTE, oif), \
                        route_message(family, prefix, NEWROUTE, oif if n % 3 else 0):
                    talker.talk(request)
                yield

    router, size = keep(Router(1)), 6000
    oif = router.ifindex("p1")
    ip(router, family, *(f"route add {nth(family, n)} dev p1" for n in range(size)))
    with Workers(churn):
        for switch in "on", "off", "on":
            router.tectl(f"device set follow-kernel {switch}")
        equal(states(router), ("active", "active"))
    start = nth(family, 0)[:3 if family is V4 else 9]
    kernel_s = router.run("ip", f"-{family.version}", "route").stdout.splitlines()
    expected = {f"{line.split()[1]} stack # blackhole" if line.startswith("blackhole") else
                f"{line.split()[0]} dev p1" for line in kernel_s if start in line}
    equal((set(mirrored(router, start)) ^ expected, len(expected)), (set(), size))
    assert any("blackhole" in line for line in expected)


def test_a_backlog_too_long_to_keep_makes_it_load_the_table_anew():
    router = following()
    talker, oif = keep(Talker(router, socket.NETLINK_ROUTE)), router.ifindex("p1")
    router.ip(f"route add default {via(V4, 2)}")
    flap = b"".join(route_message(V4, V4.subnet(90), oif=one, flags=0) for one in (oif, 0)) * 500
    mirrored(router)
    with ksft.on_one_cpu(), ksft.real_time():
        for _ in range(70):
            talker.socket.send(flap)
    equal(mirrored(router, V4.subnet(90)), [f"{V4.subnet(90)} stack # blackhole"])
    equal((states(router), port_to(router, V4)), (("active", "active"), 2))


@each(V4, V6)
@each("on", "off")
def test_a_local_route_is_the_router_s_under_a_default_route_of_ours(family, mirror):
    router = keep(Router(1))
    ip(router, family, f"route add local {family.subnet(90)} dev lo")
    router.tectl("device del te0", f"device add te0 follow-kernel {mirror}", "port add p0",
                 "port add p1", f"route add {family.default} {via(family, 1)}")
    for change, ports in [(f"add local {family.subnet(91)}", [None, None]),
                          (f"del local {family.subnet(90)}", [1, None]),
                          (f"del local {family.subnet(91)}", [1, 1])]:
        ip(router, family, f"route {change} dev lo")
        mirrored(router)
        equal([port_to(router, family, link) for link in (90, 91)], ports, change)


@each("mirrored", "own", "multicast")
def test_no_packet_is_forwarded_from_an_address_that_the_router_has_just_taken(route):
    router, source = following(), V4.addr(90, 9)
    target = V4.group if route == "multicast" else V4.addr(FAR, 9)
    router.ip(f"route add default {via(V4, 1)}")
    router.tectl(f"route add {V4.group} iif p0 dev p1",
                 f"route add {V4.subnet(FAR if route == 'own' else 91)} {via(V4, 1)}")
    packet, talker = V4.udp(source, target), keep(Talker(router, socket.NETLINK_ROUTE))
    request = message(NEWADDR, ACK | CREATE, struct.pack(
        "4BI", V4.af, 32, 0, 0, router.ifindex("other")) + attr(IFA_LOCAL, V4.raw(source)))
    wait_for("the route", lambda: router.port_of(packet) == 1)
    with ksft.on_one_cpu(), ksft.real_time():
        ask(talker, request)
        equal(router.port_of(packet), None)


@each("local", "broadcast")
def test_a_large_table_does_not_hide_the_routes_of_the_local_table(kind):
    router = keep(Router(1))
    ip(router, V4, f"route add {kind} {V4.addr(FAR, 9)} dev p1", f"route add default {via(V4, 1)}",
       *(f"route add {nth(V4, n)} dev p1" for n in range(21000)))
    router.tectl("device set follow-kernel on")
    equal([port_to(router, V4, link) for link in (FAR, 90)], [None, 1])


def test_a_batch_that_hands_its_routes_over_to_the_mirror_deletes_them_last():
    router = keep(Router(1))
    router.ip(f"route add default {via(V4, 1)}")
    router.tectl(f"route add {V4.subnet(FAR)} {via(V4, 1)}")
    saved = [line + " follow-kernel on" * line.startswith("device add")
             for line in router.tectl("config save").splitlines() if "route add" not in line]

    def send():
        while True:
            yield equal(port_to(router, V4), 1)

    ip(router, V4, *(f"route add {nth(V4, n)} dev p1" for n in range(6000)))
    with Workers(send) as workers:
        wait_for("traffic", lambda: workers.rounds[0])
        router.run("tectl", "config", "apply", "-", input="\n".join(saved) + "\n")
    equal((router.tectl("route show proto static"), port_to(router, V4)), ("", 1))


ksft.main()
