#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The hash of a labelled packet's buffer, by which qdiscs, RPS and bonds tell flows apart.

lib/core.py draws the router, and lib/chain.py the network.
"""
import ctypes
import socket
import struct

from lib import frames, ksft
from lib.chain import LINKS, Chain
from lib.core import domain
from lib.frames import V4, V6
from lib.ksft import PATIENCE, each, equal, keep
from lib.labels import gpt, labelled
from lib.router import FAR, via
from lib.traffic import ETH_P_ALL, reaches

SO_ATTACH_FILTER, SKF_AD_RXHASH = 26, 0xfffff000 + 32
LOAD, LOAD_LENGTH, SHIFT, AND, ADD, IF_ABOVE, RETURN, RETURN_A = \
    0x20, 0x80, 0x74, 0x54, 0x04, 0x25, 0x06, 0x16
FLOWS, DATA = 32, bytes(500)
PATHS = {"gpt IPv4": (V4, gpt(5)), "gpt IPv6": (V6, gpt(5)), "push": (V6, "push 5"),
         "nested": (V4, f"{gpt(3)} push 4 {gpt(5)}")}


class Hashes:
    """Those of the packets with DATA that pass an interface.

    A socket filter can read the hash, but can only answer with a length. So each of four sockets
    cuts the packet to the value of one byte.
    """

    def __init__(self, ns, interface):
        self.sockets = [keep(ns.socket(socket.AF_PACKET, socket.SOCK_RAW)) for _ in range(4)]
        for byte, one in enumerate(self.sockets):
            program = [(LOAD_LENGTH, 0, 0), (IF_ABOVE, 1, len(DATA)), (RETURN, 0, 0),
                       (LOAD, 0, SKF_AD_RXHASH), (SHIFT, 0, 8 * byte), (AND, 0, 255), (ADD, 0, 1),
                       (RETURN_A, 0, 0)]
            code = ctypes.create_string_buffer(
                b"".join(struct.pack("HBxI", *instruction) for instruction in program))
            one.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER,
                           struct.pack("HP", len(program), ctypes.addressof(code)))
            one.settimeout(PATIENCE)
            one.bind((interface, ETH_P_ALL))

    def next(self):
        return int.from_bytes(bytes(len(one.recv(256)) - 1 for one in self.sockets), "little")


def packets(family, data=DATA, **fields):
    """One of each flow."""
    return [family.udp(family.addr(0, 2), family.addr(FAR, 9), 1024 + flow, data=data, **fields)
            for flow in range(FLOWS)]


def path(name):
    """The router is both its head, for what comes in by p0, and in transit, for p2."""
    family, ops = PATHS[name]
    router, out = domain(), via(V6, 1)
    router.tectl(f"route add {family.subnet(FAR)} {ops} {out}", f"label add 5 swap 6 {out}")
    return router, family, ops


def send(router, ops, place, packet):
    if place == "head":
        router.write([packet])
    else:
        router.write([labelled(packet, ops)], 2)


def hashes_at(place, router, ops, hashes, sent):
    found = []
    for packet in sent:
        send(router, ops, place, packet)
        found.append(hashes.next())
    return found


@each(*PATHS)
@each("head", "transit")
def test_each_flow_has_its_own_queue_in_fq_codel(name, place):
    router, family, ops = path(name)
    # The kernel's own multicast would take a queue too.
    router.batch("tc", "qdisc add dev p1 clsact",
                 f"filter add dev p1 egress protocol ipv6 u32 match ip6 dst {V6.multicast} "
                 "action drop",
                 "qdisc add dev p1 root handle 1: tbf rate 8bit burst 1000 limit 1000000",
                 "qdisc add dev p1 parent 1:1 handle 2: fq_codel flows 65535")
    # tbf lets the first packet through, and takes out the second to wait for its tokens.
    for packet in packets(family) * 3:
        send(router, ops, place, packet)
    equal(router.batch("tc", "class show dev p1").count("class fq_codel"), FLOWS, "queues in use")


@each(*PATHS)
def test_a_flow_keeps_one_hash(name):
    router, family, ops = path(name)
    hashes = Hashes(router, "p1")
    first = hashes_at("head", router, ops, hashes, packets(family))
    equal(len({*first} - {0}), FLOWS, "different hashes")
    others = packets(family, b"other" + DATA, ttl=9, tos=2, ident=7, label=0xabcde)
    for place in "head", "transit":
        equal(hashes_at(place, router, ops, hashes, others), first, place)


@each("plain", "vlan", "bond")
def test_with_no_qdisc_transit_is_hashed_only_for_a_layered_port(kind):
    """The head always hashes, as RPS at the far end of a veth may need it."""
    router, family, ops = path("gpt IPv4")
    out = "p1" if kind == "plain" else kind
    router.batch("tc", "qdisc add dev p1 root noqueue")
    if kind != "plain":
        router.tectl("port del p1")
        router.ip(*{"vlan": ["link add vlan link p1 up type vlan id 7"],
                    "bond": ["link add bond up type bond mode balance-xor", "link set p1 down",
                             "link set p1 master bond"]}[kind],
                  f"neigh add fe80::2 dev {out} lladdr {frames.mac(1, 2)}")
        hop = f"via fe80::2 dev {out}"
        router.tectl(f"port add {out} role core", f"route replace {V4.subnet(FAR)} {ops} {hop}",
                     f"label replace 5 swap 6 {hop}")
        ksft.wait_for("the port", lambda: not router.dead())
    hashes = Hashes(router, out)
    head, transit = (hashes_at(place, router, ops, hashes, packets(family))
                     for place in ("head", "transit"))
    equal(len({*head} - {0}), FLOWS, "different hashes")
    equal(transit, [0] * FLOWS if kind == "plain" else head)


@each("s", "ss", "t", "ts")
def test_a_sender_s_hash_lasts_until_the_last_pop(nesting):
    """A connected socket gives its packets a hash, and a veth keeps it."""
    net = keep(Chain()).nest(nesting)
    reaches(net["h1"], net["h2"], V6, net.target(V6))
    links = [Hashes(net[node], before) for before, node in LINKS]
    receiver, sender = (keep(net[host].socket(V6.af, socket.SOCK_DGRAM)) for host in ("h2", "h1"))
    receiver.bind(("", 9))
    sender.connect((net.target(V6), 9))
    sender.send(DATA)
    first, *rest = (link.next() for link in links)
    assert first, "the sender gave no hash"
    equal(rest, [first] * 4 + [0])


ksft.main()
