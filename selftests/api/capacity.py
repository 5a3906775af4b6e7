#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Fills the largest tables, and asks for one entry more."""
import errno
import select
import socket

from lib import ksft
from lib.batches import Requests, numbered
from lib.core import PLAIN, domain
from lib.following import port_to, states
from lib.frames import V4, V6
from lib.genl import Client, Talker, attrs
from lib.ksft import contains, equal, keep, wait_for
from lib.labels import MAX_LABEL, with_label
from lib.router import Router, via
from lib.rtnl import route_message

MAX_ROUTES = 2000000


def add_range(router, cmd, key, numbers, order, **values):
    client = keep(Client(router))
    request = client.message(cmd, attrs(DEVICE=router.ifindex("te0"), **values, **{key: 0}),
                             quiet=True)
    for block in numbered(request, numbers, order):
        client.socket.send(block)
        if select.select([client.socket], [], [], 0)[0]:
            raise AssertionError(client.receive()[0].verdict())


def test_two_million_routes():
    router, first = keep(Router(1)), 11 << 24
    router.tectl(f"group add 1 {via(V4, 1)}")
    add_range(router, "ROUTE_ADD", "DST", range(first, first + MAX_ROUTES), "big", GROUP=1)
    lowest, highest, beyond = (V4.text((first + n).to_bytes(4, "big"))
                               for n in (0, MAX_ROUTES - 1, MAX_ROUTES))
    for match in beyond, V6.default, f"{lowest} metric 1", f"{lowest} from 10.0.0.0/8":
        contains(router.refusal(f"route add {match} blackhole"), "at most 2000000 routes")
    equal([router.port_of(V4.udp(V4.addr(0, 2), dst)) for dst in (lowest, highest, beyond)],
          [1, 1, None])
    # Mirrored routes have a table of their own.
    router.tectl("device set follow-kernel on")
    equal(router.port_of(V4.udp(V4.addr(0, 2), V4.addr(1, 2))), 1)
    router.tectl(f"route replace {highest} blackhole", f"route del {lowest}",
                 f"route add {beyond} group 1")
    equal([router.port_of(V4.udp(V4.addr(0, 2), dst)) for dst in (lowest, highest, beyond)],
          [None, None, 1])

    # The limit holds for what a batch leads to, though it has the old routes and the new at once.
    client, request = keep(Client(router)), Requests(router.ifindex("te0"))
    second = first + MAX_ROUTES + 1
    table = [request("ROUTE_FLUSH"),
             *request.numbered("ROUTE_REPLACE", "DST", range(second, second + MAX_ROUTES), GROUP=1)]
    equal(client.batch(table).reply.number("CHANGES"), 2 * MAX_ROUTES)
    equal([router.port_of(V4.udp(V4.addr(0, 2), V4.text(dst.to_bytes(4, "big"))))
           for dst in (second - 1, second, second + MAX_ROUTES - 1)], [None, 1, 1])
    equal(client.batch([request("ROUTE_ADD", DST=V4.raw(lowest), GROUP=1)])[:2],
          (errno.ENOSPC, "A device has at most 2000000 routes"))


def test_a_full_mirror_leaves_its_family_to_the_kernel_until_there_is_room():
    router, first = keep(Router(1)), 11 << 24
    router.ip(*(f"route add default {via(family, 1)}" for family in (V4, V6)))
    talker = keep(Talker(router, socket.NETLINK_ROUTE))
    # The default route and the two subnets count too.
    for block in numbered(route_message(V4, "0.0.0.0/32", flags=0),
                          range(first, first + MAX_ROUTES - 3), "big"):
        talker.socket.send(block)
    router.tectl("device set follow-kernel on")
    equal((states(router), port_to(router, V4)), (("active", "active"), 1))
    router.ip(f"route add blackhole {V4.subnet(90)}")
    wait_for("the limit", lambda: states(router) == ("table-full", "active"))
    equal([port_to(router, V4), port_to(router, V4, 90), port_to(router, V6)], [None, None, 1])
    router.ip("route del 11.0.0.0/32")
    wait_for("the mirror", lambda: states(router) == ("active", "active"))
    equal([port_to(router, V4), port_to(router, V4, 90)], [1, None])


def test_all_labels():
    router = domain()
    router.tectl(f"group add 1 swap 5 {via(V6, 2)}")
    add_range(router, "LABEL_ADD", "LABEL", range(1, MAX_LABEL + 1), "little", GROUP=1)
    equal({router.port_of(with_label(PLAIN, label), 1)
           for label in [1, 254, 255, MAX_LABEL, *range(1, MAX_LABEL, 9973)]}, {2})
    request = Requests(router.ifindex("te0"))
    labels = request.numbered("LABEL_REPLACE", "LABEL", range(1, MAX_LABEL + 1), GROUP=2)
    outcome = keep(Client(router)).batch([*labels, request("GROUP_FLUSH"), request(
        "GROUP_ADD", GROUP=2, HOP={"PORT": router.ifindex("p1"), "VIA": V6.raw(V6.addr(1, 2))})])
    equal((outcome.reply.number("CHANGES"), router.port_of(with_label(PLAIN, MAX_LABEL), 2)),
          (MAX_LABEL + 2, 1))
    contains(router.refusal(f"label add {MAX_LABEL + 1} pop", status=1), "(1 to 1048575)")


ksft.main()
