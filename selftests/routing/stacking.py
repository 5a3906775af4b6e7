#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Packets that come back to a device before the call that sent them has returned.

    stack --> te0 --> vx0, a port --> stack --> te0 ...
"""
import contextlib
import socket

from lib import frames, ksft
from lib.fabric import raw_socket
from lib.frames import V4
from lib.ksft import between, each, equal, keep, wait_for
from lib.labels import gpt
from lib.netns import Netns
from lib.router import FAR, Router
from lib.switch import ALL, TEST_TYPE, frame, station
from lib.workers import Workers

GATEWAY, TARGET = "169.254.0.1", V4.addr(FAR, 9)


def route_own_packets(router):
    """As Documentation/forwarding.md has it."""
    router.ip(f"link set te0 address {frames.mac(9, 1)}",
              f"neigh add {GATEWAY} lladdr {frames.mac(9, 1)} dev te0",
              f"route add {V4.subnet(FAR)} via {GATEWAY} dev te0 onlink src {V4.addr(0, 1)}")


def looped(neighbours):
    """Linux 6.12 stops the third pass through a tunnel itself, just before teplane would."""
    ksft.excuse("Dead loop on virtual device vx0")
    router = keep(Router(0))
    hosts = [f"10.8.1.{n}" for n in range(neighbours)]
    router.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    router.ip(f"link add vx0 up type vxlan id 1 remote {TARGET} dstport 4789",
              *(f"neigh add {host} lladdr {frames.mac(8, 2)} dev vx0" for host in hosts))
    route_own_packets(router)
    router.tectl("port add vx0 role core")
    return router, [f"via {host} dev vx0" for host in hosts]


def send_one(router):
    with router.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.sendto(b"round", (TARGET, 9))


def test_a_loop_through_a_tunnel_ends():
    router, (hop,) = looped(1)
    router.tectl(f"route add {V4.subnet(FAR)} {hop}")
    send_one(router)
    equal(router.hops()[0]["packets"], 3)


def test_a_loop_has_one_packet_s_copies():
    router, hops = looped(200)
    router.tectl(f"route add {V4.subnet(FAR)} algo replicate nexthop " + " nexthop ".join(hops))
    send_one(router)
    equal(sum(hop["packets"] for hop in router.hops()), 1024)


def test_a_loop_has_one_packet_s_forks():
    """Four of them at each turn would take all of the kernel's stack."""
    router, (a, b, c) = looped(3)
    router.tectl(
        f"group add 1 algo replicate nexthop {gpt(5)} push 6 pop nexthop {gpt(5)} push 7 pop",
        f"group add 2 algo replicate nexthop decap {a} nexthop decap {b}",
        f"label add 5 algo replicate nexthop group 2 nexthop decap {c}",
        f"route add {V4.subnet(FAR)} algo replicate nexthop group 1 nexthop {c}")
    send_one(router)
    equal(set(router.drops()) - {"device-loop"}, {"too-many-copies"})


def flooded_stack(width):
    """Four switches, whose ports are macvlans on the next. The first has sent one broadcast."""
    ns = keep(Netns())
    ns.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    ns.tectl(*(f"device add te{n} hello-time 3600s" for n in range(4)))
    ns.ip(*(f"link add m{n}-{i} link te{n + 1} up type macvlan mode vepa"
            for n in range(3) for i in range(width)))
    ns.tectl(*(line for n in range(3) for line in [f"device use te{n}", *(
        f"port add m{n}-{i} role bridged host-only" for i in range(width))]))
    keep(raw_socket(ns, "te0", TEST_TYPE)).send(frame(ALL, station(1)))
    return ns


def test_a_fourth_device_in_a_stack_takes_nothing():
    ns = flooded_stack(1)
    equal([ns.show(f"-d te{n} stats")[0]["drop"]["device-loop"] for n in range(4)], [0, 0, 0, 1])


def test_floods_through_stacked_devices_have_one_packet_s_copies():
    ns = flooded_stack(40)
    between(sum(port["tx-packets"] for port in ns.show("-d te2 port")), 900, 1024, "copies")


@each("pfifo", "netem")
def test_a_route_to_the_bridged_ports_passes_the_device_twice_under(qdisc):
    router = keep(Router(0))
    route_own_packets(router)
    router.ip("link add lan up type dummy")
    router.tectl("port add lan role bridged",
                 f"route add {V4.subnet(FAR)} via {V4.addr(9, 2)} dev te0")
    router.ip(f"neigh add {V4.addr(9, 2)} lladdr {frames.mac(9, 2)} dev te0")
    router.batch("tc", f"qdisc add dev te0 root {qdisc}",
                 "qdisc add dev lan root pfifo")

    def send():
        sender = router.socket(socket.AF_INET, socket.SOCK_DGRAM)
        while True:
            with contextlib.suppress(OSError):
                sender.sendto(b"twice", (TARGET, 9))
            yield

    with Workers(send, send, send):
        wait_for("traffic", lambda: router.show("port")[-1]["tx-packets"] > 3000)
        router.ip("link set te0 down")


ksft.main()
