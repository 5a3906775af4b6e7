#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Packets that wait in NFQUEUE for a program's verdict, and changes that come meanwhile.

                           p1 --- link 1 ... link FAR
    link 0 --- p0 [ te0 ]
                           p2 --- link 2 ... link YONDER
"""
import subprocess

from lib import ksft
from lib.forwarders import FORWARDERS, YONDER, TapRouter
from lib.frames import V4, V6
from lib.ksft import each, equal, keep
from lib.labels import Packet, push_for
from lib.netfilter import DROP, HOOKS, Queue, count, counted, enforce
from lib.router import FAR, via

FAMILIES = V4, V6
ENQUEUE = "udp dport 9 queue num 0\n"


def datagram(family, link=FAR, **fields):
    return family.udp(family.addr(0, 2), family.addr(link, 9), label=5, **fields)


def enqueue(router, queue, packet):
    router.exchange(packet, 0)
    return queue.take()


def departures(router):
    return [(sent.port, sent.packet) for sent in router.read()]


@each(*FORWARDERS)
def test_the_verdict_decides(forwarder):
    router = keep(TapRouter(forwarder))
    queue = keep(Queue(router))
    for hook in HOOKS:
        enforce(router, **{hook: ENQUEUE})
        for family in FAMILIES:
            packet, routed = datagram(family), hook != "prerouting"
            accepted, dropped, edited = (enqueue(router, queue, packet) for _ in range(3))
            equal(accepted[1:], (hook, router.ifindex("p0"), router.ifindex("p1") * routed,
                                 family.forwarded(packet) if routed else packet))
            queue.answer(dropped, DROP)
            equal(departures(router), [])
            queue.answer(accepted)
            equal(departures(router), [(1, family.forwarded(packet))])
            queue.answer(edited, packet=datagram(family, data=b"longer", ttl=64 - routed))
            equal(departures(router), [(1, datagram(family, data=b"longer", ttl=63))], hook)


@each(*FORWARDERS)
def test_a_new_destination_changes_the_next_hop_only_at_prerouting(forwarder):
    """After the other two, teplane needs conntrack to find the packet's route again."""
    router = keep(TapRouter(forwarder))
    queue = keep(Queue(router))
    for hook, port, ttl in zip(HOOKS, (2, 1, 1), (64, 63, 63)):
        enforce(router, **{hook: f"ct state new {ENQUEUE}"})
        for family in FAMILIES:
            queue.answer(enqueue(router, queue, datagram(family)),
                         packet=datagram(family, YONDER, ttl=ttl))
            equal(departures(router), [(port, datagram(family, YONDER, ttl=63))], hook)


@each(*FORWARDERS)
def test_a_packet_is_queued_at_each_hook_in_turn(forwarder):
    router = keep(TapRouter(forwarder))
    queue = keep(Queue(router))
    enforce(router, **{hook: count(hook, "udp dport 9") + ENQUEUE for hook in HOOKS})
    for family in FAMILIES:
        router.write([datagram(family)])
        for hook in HOOKS:
            queued = queue.take()
            equal((queued.hook, departures(router)), (hook, []))
            queue.answer(queued)
        equal(departures(router), [(1, family.forwarded(datagram(family)))])
    equal(counted(router), dict.fromkeys(HOOKS, 2))


def two_paths():
    """Packets take turns, so a second lookup would give another next hop and another label."""
    router = keep(TapRouter("own")).core(1, 2)
    router.set_routes(*(f"{family.subnet(FAR)} algo round-robin " + " ".join(
        f"nexthop {push_for(family, 10 * port)} {via(V6, port)}" for port in (1, 2))
        for family in FAMILIES))
    return router, keep(Queue(router))


def on_path(family, port, packet):
    return port, Packet(packet).forwarded().apply(push_for(family, 10 * port)).data


@each(*HOOKS)
def test_a_packet_keeps_its_next_hop_and_labels_at(hook):
    router, queue = two_paths()
    enforce(router, **{hook: ENQUEUE})
    ports = {router.ifindex(f"p{port}"): port for port in (1, 2)}
    for family in FAMILIES:
        packets = [datagram(family, sport=sport) for sport in range(1, 5)]
        waiting = [(packet, enqueue(router, queue, packet)) for packet in packets]
        used = []
        for packet, queued in waiting[::-1]:
            queue.answer(queued)
            (port, sent), = departures(router)
            equal((port, sent), on_path(family, ports.get(queued.oif, port), packet))
            used.append(port)
        equal(sorted(used), [1, 1, 2, 2])


def test_an_uncovered_packet_loses_one_hop_in_the_queue_too():
    router = keep(TapRouter("own")).core(0)
    router.tectl("label add 4 decap", "label add 6 pop")
    queue = keep(Queue(router))
    for hook in HOOKS:
        enforce(router, **{hook: ENQUEUE})
        for family in FAMILIES:
            packet = datagram(family)
            queue.answer(enqueue(router, queue,
                                 Packet(packet).apply(push_for(family, family.version)).data))
            equal(departures(router), [(1, family.forwarded(packet))], f"{family} at {hook}")


def unload(router):
    module = ksft.module_file()
    subprocess.run(["rmmod", "teplane"], check=True, timeout=120)
    subprocess.run(["insmod", module], check=True)


CHANGES = {
    "route": lambda router: router.tectl("route flush"),
    "port": lambda router: router.tectl("port del p1", "port del p0"),
    "interface": lambda router: router.ip("link set p1 down"),
    "device": lambda router: router.tectl("device del te0"),
    "module": unload,
}


@each(*CHANGES)
def test_packets_are_queued_at_the_loss_of_their(change):
    """They may be lost, but none may leave without its label."""
    router, queue = two_paths()
    enforce(router, **{hook: f"udp sport {n} {ENQUEUE}" for n, hook in enumerate(HOOKS, 1)})
    packets = [(family, datagram(family, sport=sport))
               for family in FAMILIES for sport in (1, 1, 2, 2, 3, 3)]
    waiting = [enqueue(router, queue, packet) for _, packet in packets]
    CHANGES[change](router)
    for queued in waiting:
        queue.answer(queued)
    allowed = [on_path(family, port, packet) for family, packet in packets for port in (1, 2)]
    equal([sent for sent in departures(router) if sent[0] and sent not in allowed], [])


def test_a_namespace_goes_with_packets_queued():
    """The script's last case fails if they hold the namespace up."""
    router, queue = two_paths()
    enforce(router, **{hook: f"udp sport {n} {ENQUEUE}" for n, hook in enumerate(HOOKS, 1)})
    equal([enqueue(router, queue, datagram(family, sport=sport)).hook
           for family in FAMILIES for sport in (1, 2, 3)], [*HOOKS, *HOOKS])
    router.delete()
    queue.close()


ksft.main()
