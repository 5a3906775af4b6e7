#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What may enter and leave the label domain, frame by frame. lib/core.py draws the router."""
import socket

from lib import ksft
from lib.core import DST, PLAIN, SRC, domain, dropped, forwarded
from lib.frames import V6
from lib.ksft import equal, keep
from lib.labels import gpt, label_of, labelled, with_label, with_stack
from lib.router import via


def test_a_hosts_label_means_nothing():
    router = domain()
    router.tectl(f"label add {label_of(PLAIN)} swap 9 {via(V6, 2)}",
                 f"route add {DST} {via(V6, 4)}")
    equal(forwarded(router, PLAIN), V6.forwarded(PLAIN), "between routed ports")
    router.tectl(f"route replace {DST} {via(V6, 1)}", f"label add 1 pop {via(V6, 1)}",
                 "label add 2 pop", f"label add 3 decap {via(V6, 1)}")
    unlabelled = with_label(V6.forwarded(PLAIN), 0)
    equal(forwarded(router, PLAIN), unlabelled, "routed into the domain")
    for ops in "push 1", "push 2", gpt(3):
        equal(forwarded(router, labelled(PLAIN, ops), 2), unlabelled, ops)


def test_a_foreign_stack_does_not_enter():
    router = domain()
    forged = [with_stack(with_label(PLAIN, label), [0x7000]) for label in (0, 7)]
    forged.append(V6.packet(SRC, DST, 0, bytes.fromhex("11 00 3e")))
    for ops in "", "push 1", "push 1 clear", gpt(1):
        router.tectl(f"route replace {DST} {ops} {via(V6, 1)}")
        equal(dropped(router, forged, port=0), {"foreign-stack": 3}, ops)
    router.tectl(f"route replace {DST} {via(V6, 4)}")
    equal(forwarded(router, forged[1]), V6.forwarded(forged[1]), "between routed ports")
    equal(dropped(router, forged[:1]), {"bad-stack": 1}, "under label 0, on a core port")


def test_a_label_does_not_leave_by_a_routed_port():
    router = domain()
    router.tectl(f"route add {DST} push 1 {via(V6, 4)}", f"label add 1 swap 2 {via(V6, 4)}",
                 f"label add 2 {via(V6, 4)}", f"label add 3 pop {via(V6, 4)}",
                 f"label add 4 decap {via(V6, 4)}")
    equal(dropped(router, [PLAIN], port=0), {"not-core": 1})
    equal(dropped(router, [labelled(PLAIN, ops) for ops in
                           ("push 1", "push 2", "push 9 push 3", f"push 9 {gpt(4)}")]),
          {"not-core": 4})
    equal(label_of(forwarded(router.core(4), PLAIN)), 1)


def test_the_stacks_packets_leave_core_ports_unlabelled():
    router = domain()
    router.sysctl({"net.ipv6.conf.all.forwarding": 1})
    sender = keep(router.socket(V6.af, socket.SOCK_DGRAM))

    def labels(port):
        """Those of a packet that the kernel forwards, and of the router's own two fragments."""
        router.write([V6.udp(SRC, V6.addr(port, 2), label=7)])
        sender.sendto(bytes(2000), (V6.addr(port, 2), 9))
        return [bool(label_of(sent.packet)) for sent in router.read(3)]

    equal((labels(1), labels(4)), ([False] * 3, [True] * 3))
    equal(dropped(router, [with_stack(V6.udp(SRC, V6.addr(1, 2)), [0x7000])], port=0),
          {"foreign-stack": 1})
    router.tectl("port set p1 role routed", "port del p2", "port del p3")
    equal(labels(1), [True] * 3)
    router.tectl("port add p2 role core")
    equal(labels(2), [False] * 3)


def test_rsvp_with_router_alert_is_the_routers_own():
    router = domain()
    router.tectl(f"route add {DST} {via(V6, 4)}", f"label add 1 pop {via(V6, 4)}")
    listener = keep(router.socket(socket.AF_INET6, socket.SOCK_RAW, 46))
    listener.settimeout(ksft.PATIENCE)

    def packet(options, data=b"rsvp"):
        return V6.packet(SRC, DST, 0, bytes.fromhex(options) + data)

    alerts = ["2e 00 05020001 0100", "2e 00 0100 05020001", "2e 01 00 1e06000000000000 00 05020001"]
    for other in "2e 00 05020000 0100", "11 00 05020001 0100", "2e 00 1e0405020001":
        equal(forwarded(router, packet(other), 1), V6.forwarded(packet(other)), other)
    alert = packet(alerts[0])
    equal(forwarded(router, alert), V6.forwarded(alert), "by a routed port")
    equal(forwarded(router, labelled(alert, "push 1"), 1), V6.forwarded(alert), "on a path")
    for number, options in enumerate(alerts):
        equal(router.exchange(packet(options, bytes([number] * 4)), expect=0, port=1), [])
        equal(listener.recv(99), bytes([number] * 4))


def test_link_local_traffic_and_unknown_labels():
    router = domain()
    router.ip("addr add fe80::1/64 dev p1 nodad")
    router.tectl(f"label add 1 swap 2 {via(V6, 2)}", f"route add ::/0 {via(V6, 4)}")
    server = keep(router.socket(V6.af, socket.SOCK_DGRAM))
    server.bind(("", 9))
    server.settimeout(ksft.PATIENCE)
    own = V6.addr(4, 1)
    for packet in [V6.udp("fe80::2", "fe80::1", label=1), V6.udp(SRC, "fe80::1", label=1),
                   V6.udp(SRC, "ff02::1", label=1), V6.udp("fe80::2", own, label=1),
                   V6.udp(SRC, own, label=7), labelled(V6.udp(SRC, own, label=3), "push 7")]:
        router.exchange(packet, port=1, expect=0)
        equal(server.recv(99), b"data")
    equal(router.exchange(V6.udp(SRC, own, label=1), port=1)[0].port, 2, "a known label")
    router.tectl("label add 3 pop")
    equal(dropped(router, [PLAIN, V6.udp(SRC, V6.addr(4, 2), label=7),
                           labelled(PLAIN, "push 7 push 3")]), {"unknown-label": 3})


ksft.main()
