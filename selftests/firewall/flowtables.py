#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A flowtable takes packets before teplane sees them, and must not take any that teplane has a
route or a label for.

                   p1 --- link 1 ... link FAR
    link 0 --- p0  p2 --- link 2
                   p3 --- link 3

The kernel forwards between link 0 and link FAR by p0 and p1. Teplane's routes lead to p2 and p3.
"""
from lib import ksft
from lib.forwarders import catch_up, kernel_forwards, sent_by_teplane
from lib.frames import V4, V6
from lib.ksft import each, equal, keep
from lib.labels import label_of
from lib.netfilter import count, counted, load, offloaded
from lib.router import FAR, Router, via
from lib.segments import Ends

FAMILIES = V4, V6
PORTS = [f"port add p{port}" for port in range(4)]


def linux():
    router = keep(Router(3))
    router.ip("link del te0", *(f"route add {f.subnet(FAR)} {via(f, 1)}" for f in FAMILIES))
    kernel_forwards(router)
    load(router, "flowtable fast { hook ingress priority 0; devices = { p0, p1, p2, p3 }; }",
         forward=count("forward") + "meta l4proto udp flow add @fast")
    return router


def connection(family, sport=1000):
    return Ends(family.addr(0, 2), family.addr(FAR, 9), sport, 9)


def converse(router, sport=1000):
    """The ports that the packets there and the packets back have left by."""
    return {(router.port_of(family.udp(*connection(family, sport))),
             router.port_of(family.udp(*connection(family, sport).back()), 1))
            for _ in range(4) for family in FAMILIES}


def offload(router, sport=1000):
    """Proves that the flowtable has both connections: their packets skip the forward hook."""
    converse(router, sport)
    before = counted(router)
    equal((converse(router, sport), offloaded(router), counted(router)), ({(1, 0)}, 2, before))


def detours(direction):
    """Routes of teplane's for one direction or both, and the ports that they give."""
    there, back = direction != "back", direction != "there"
    routes = [*(f"route add {f.subnet(FAR)} {via(f, 2)}" for f in FAMILIES if there),
              *(f"route add {f.subnet(0)} {via(f, 3)}" for f in FAMILIES if back)]
    return routes, {(2 if there else 1, 3 if back else 0)}


@each("there", "back", "both")
@each("first", "between", "last")
def test_a_route_applies(direction, when):
    """The connections open before the device is added, before its routes are, or after both."""
    router = linux()
    routes, ports = detours(direction)
    if when == "first":
        offload(router)
    router.tectl("device add te0 netfilter on", *PORTS)
    if when == "between":
        equal(converse(router), {(1, 0)})
    router.tectl(*routes)
    equal((converse(router), offloaded(router)), (ports, 0))


@each("there", "back")
def test_a_route_applies_when_only_its_packets_come_by_a_port(direction):
    router = linux()
    routes, ports = detours(direction)
    offload(router)
    router.tectl("device add te0 netfilter on", *PORTS[2:], PORTS[direction == "back"], *routes)
    equal(converse(router), ports)


def test_turning_netfilter_on_empties_the_flowtable():
    router = linux()
    routes, ports = detours("both")
    router.tectl("device add te0 netfilter off", *PORTS)
    offload(router)
    router.tectl(*routes, "device set netfilter on")
    equal(converse(router), ports)


def test_the_mirror_takes_over_offloaded_connections_and_new_ones_are_offloaded_once_it_has_gone():
    router = linux()
    offload(router)
    router.tectl("device add te0", *PORTS, "device set follow-kernel on")
    catch_up(router)
    before = counted(router)["forward"]
    equal((converse(router), counted(router)), ({(1, 0)}, {"forward": before + 16}))
    equal(sent_by_teplane(router), {"p0": 8, "p1": 8, "p2": 0, "p3": 0})
    router.ip(*(f"route replace {family.subnet(FAR)} {via(family, 2)}" for family in FAMILIES))
    catch_up(router)
    equal(converse(router), {(2, 0)})

    router.ip("link del te0", *(f"route replace {f.subnet(FAR)} {via(f, 1)}" for f in FAMILIES))
    offload(router, sport=2000)


@each("first", "last")
def test_a_label_applies(when):
    """A flowtable ignores the flow label, so these packets look like those of its connection."""
    router = linux()
    if when == "first":
        offload(router)
    router.tectl("device add te0 netfilter on", *(f"{line} role core" for line in PORTS),
                 f"label add 10 swap 20 {via(V6, 2)}", f"label add 11 swap 21 {via(V6, 3)}")
    for _ in range(2):
        for port, ends in enumerate([connection(V6), connection(V6).back()]):
            sent, = router.exchange(V6.udp(*ends, label=10 + port), port=port)
            equal((sent.port, label_of(sent.packet)), (2 + port, 20 + port))
        equal(converse(router), {(1, 0)})


def test_a_connection_that_touches_no_port_is_still_offloaded():
    router = linux()
    router.tectl("device add te0 netfilter on", *PORTS[2:])
    offload(router)


ksft.main()
