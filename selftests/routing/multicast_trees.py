#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Streams between real hosts.

                    +=== up ===+
    src --- root ===+          +=== leaf --- h1, h2
                    +== down ==+
                         |
                         h3
"""
import random
import socket
import struct

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import PATIENCE, between, each, equal, keep
from lib.labels import pop_for, push_for
from lib.netns import Netns
from lib.network import Network
from lib.stream import PORT, member, multicast_sender, waiting
from lib.traffic import UDP_SEGMENT, checksum_errors

HOSTS = {"h1": "leaf", "h2": "leaf", "h3": "down"}


def network():
    return keep(Network([("src", "root"), ("root", "up"), ("root", "down"), ("up", "leaf"),
                         ("down", "leaf"), *HOSTS.items()], ["root", "up", "down", "leaf"], "core"))


def everyone_gets_it_once(sender, members, family):
    """Plain datagrams, a GSO packet, and one that the sender fragments."""
    rng = random.Random(1)
    sent = [rng.randbytes(1000) for _ in range(60)] + [rng.randbytes(2000)]
    for data in sent[:50] + sent[60:]:
        sender.sendto(data, (family.group, PORT))
    sender.sendmsg(sent[50:60], [(socket.SOL_UDP, UDP_SEGMENT, struct.pack("H", 1000))], 0,
                   (family.group, PORT))
    for end in members:
        end.settimeout(PATIENCE)
        equal(sorted(end.recv(4000) for _ in sent), sorted(sent))
    equal([data for end in members for data, _ in waiting(end)], [])


def stream(net, family):
    net.set_mtu(1600, *(link for link in net.links if {*link} <= {*net.routers}))
    members = [keep(member(net[host], family, family.group, router))
               for host, router in HOSTS.items()]
    everyone_gets_it_once(keep(multicast_sender(net["src"], family, "root")), members, family)
    equal([net[router].drops() for router in net.routers], [{}] * 4)
    equal([checksum_errors(net[host]) for host in HOSTS], [0] * 3)


def plant(net, family):
    """Label 1 leads to the leaf, and label 2 to h3 as well. Returns how to push one."""
    pop = pop_for(family)
    net["up"].tectl(f"label add 1 swap 9 {net.via(V6, 'up', 'leaf')}")
    net["down"].tectl(f"label add 1 swap 9 {net.via(V6, 'down', 'leaf')}",
                      f"label add 2 algo replicate nexthop swap 9 {net.via(V6, 'down', 'leaf')} "
                      f"nexthop {pop}", f"label add 3 {pop}", f"route add {family.group} dev h3")
    net["leaf"].tectl(f"label add 9 {pop}",
                      f"route add {family.group} algo replicate nexthop dev h1 nexthop dev h2")
    return lambda label, peer: f"nexthop {push_for(family, label)} {net.via(V6, 'root', peer)}"


def both_are_used(hops):
    equal(sum(hop["packets"] for hop in hops), 62)
    between(hops[0]["packets"], 1, 61, "packets by the first")


@each(V4, V6)
def test_a_routed_tree(family):
    """The copy that comes by the other path fails the leaf's reverse-path check."""
    net = network()
    for router, iif, outs in [("root", "src", ["up", "down"]), ("up", "root", ["leaf"]),
                              ("down", "root", ["leaf", "h3"]), ("leaf", "up", ["h1", "h2"])]:
        net[router].tectl(f"route add {family.group} from {net.addr(family, 'src', 'root')} iif "
                          f"{iif} algo replicate " + " ".join(f"nexthop dev {out}" for out in outs))
    stream(net, family)


@each(V4, V6)
def test_spill_over_two_trees(family):
    net = network()
    hop = plant(net, family)
    net["root"].tectl(f"group add 1 algo replicate {hop(1, 'up')} {hop(3, 'down')}",
                      f"route add {family.group} iif src algo spill nexthop group 1 rate 10kbit "
                      f"{hop(2, 'down')} rate 10kbit")
    stream(net, family)
    both_are_used(net["root"].hops())


@each(V4, V6)
def test_spill_for_one_receiver(family):
    net = network()
    hop = plant(net, family)
    net["root"].tectl(f"group add 1 algo spill {hop(1, 'up')} rate 10kbit {hop(1, 'down')}",
                      f"route add {family.group} algo replicate nexthop group 1 {hop(3, 'down')}")
    stream(net, family)
    both_are_used(net["root"].hops("group"))


@each(V4, V6)
def test_a_port_that_filters_groups(family):
    """A macvlan does so as a network card does."""
    router, host = keep(Netns()), keep(Netns())
    for name in "in", "out":
        router.ip(f"link add name {name}0 up type veth peer name {name}1 netns {host.name}")
    host.ip(*(line for link, name in enumerate(["in1", "out1"])
              for line in (f"link set {name} up", family.addr_add(link, 2, name))))
    if family is V4:
        host.sysctl({"net.ipv4.conf.all.accept_local": 1})
    router.ip("link add card link in0 up type macvlan")
    router.tectl("device add te0", "port add card", "port add out0",
                 f"route add {family.group} dev out0")
    ksft.wait_for("the links", lambda: not any(port["dead"] for port in router.show("port")))
    end = keep(member(host, family, family.group, "out1"))
    everyone_gets_it_once(keep(multicast_sender(host, family, "in1")), [end], family)


ksft.main()
