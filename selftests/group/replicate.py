#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Copies: their label operations, nested groups, dead branches, and the bounds on them."""
import collections
import os
import random
import struct

from lib import frames, ksft
from lib.core import DST, PLAIN, PLAIN4, SRC, domain, dropped
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, wait_for
from lib.labels import Packet, gpt, labelled, pop_for, push_for, with_label
from lib.router import FAR, Router, flows, members, via
from lib.taps import GSO_TCPV4, IFF_VNET_HDR, NEEDS_CSUM, VirtioHeader, open_tap


def copies(router, packet, port=0):
    router.write([packet], port)
    return sorted((sent.port, sent.packet) for sent in router.read())


def tally(router, packets):
    router.write(packets)
    return dict(collections.Counter(sent.port for sent in router.read()))


@each(DST, V6.group)
def test_copies_do_not_touch_each_other(dst):
    """Seeded sets of branches, against the model of the label operations."""
    router, rng = domain(), random.Random(5)
    choices = ["swap 7", "pop", "pop pop", "push 8", "swap 7 push 8", "pop swap 9", gpt(4)]
    branches = [rng.sample([(port, ops) for port in (1, 2, 3) for ops in choices],
                           rng.randint(2, 6)) for _ in range(30)]
    router.tectl(*(f"label add {label} algo replicate " +
                   " ".join(f"nexthop {ops} {via(V6, port)}" for port, ops in hops)
                   for label, hops in enumerate(branches, 100)))
    for label, hops in enumerate(branches, 100):
        packet = Packet(V6.udp(SRC, dst, data=rng.randbytes(rng.choice([4, 1200])))).apply(
            f"push 3 push {label}")
        equal(copies(router, packet.data, 1),
              sorted((port, packet.forwarded().apply(ops).data) for port, ops in hops), str(hops))


def test_a_root_labels_each_copy():
    router = domain()
    router.tectl(f"route add {V6.group} algo replicate nexthop push 10 {via(V6, 1)} "
                 f"nexthop {gpt(20)} {via(V6, 2)} nexthop dev p3 nexthop dev p4")
    packet = V6.udp(SRC, V6.group, label=0xabcde)
    onward = V6.forwarded(packet)
    equal(copies(router, packet), [(1, labelled(onward, "push 10")), (2, labelled(onward, gpt(20))),
                                   (3, with_label(onward, 0)), (4, onward)])


@each(V4, V6)
def test_a_bud_passes_the_label_on_and_serves_its_ports(family):
    router = domain()
    pop = pop_for(family)
    router.tectl(f"label add 5 algo replicate nexthop {pop} nexthop swap 6 {via(V6, 2)}",
                 f"route add {family.group} iif p1 algo replicate nexthop dev p0 nexthop dev p4")
    packet = family.udp(family.addr(FAR, 1), family.group, label=0xabcde)
    arriving = labelled(packet, push_for(family, 5))
    onward = V6.forwarded(labelled(packet, push_for(family, 6)))
    equal(copies(router, arriving, 1),
          [(0, family.forwarded(packet)), (2, onward), (4, family.forwarded(packet))])
    equal(copies(router, arriving, 3), [(2, onward)], "by the wrong port")


def test_a_bad_branch_spoils_no_other():
    router = domain()
    router.tectl(f"group add 1 algo replicate nexthop {via(V4, 1)} nexthop push 5 {via(V4, 2)} "
                 f"nexthop {gpt(5)} {via(V4, 4)} nexthop {via(V4, 3)}",
                 f"route add {V4.subnet(FAR)} group 1")
    equal(copies(router, PLAIN4), [(port, V4.forwarded(PLAIN4)) for port in (1, 3)])
    equal(router.drops(), {"bad-operation": 1, "not-core": 1})


@each("round-robin", "spill", "adaptive", "hash-threshold")
def test_a_choice_for_each_receiver(algo):
    router = keep(Router())
    router.tectl(f"group add 1 algo {algo} {members(V4, [1, 2])}",
                 f"group add 2 algo {algo} {members(V4, [3, 4])}",
                 f"route add {V4.subnet(FAR)} algo replicate nexthop group 1 nexthop group 2")
    packets = flows(V4, 100)
    router.write(packets)
    sent = router.read(200)
    for side in (1, 2), (3, 4):
        equal(sorted(one.packet for one in sent if one.port in side),
              [V4.forwarded(packet) for packet in packets])
    equal([hop["packets"] for hop in router.hops()], [100, 100])


def test_a_choice_of_trees():
    router = keep(Router())
    router.tectl(f"group add 1 algo replicate {members(V4, [1, 2])}",
                 f"group add 2 algo replicate {members(V4, [3, 4])}",
                 f"route add {V4.subnet(FAR)} algo round-robin nexthop group 1 weight 3 "
                 "nexthop group 2")
    with ksft.on_one_cpu():
        equal(tally(router, flows(V4, 100)), {1: 75, 2: 75, 3: 25, 4: 25})
    equal([hop["packets"] for hop in router.hops()], [75, 25])
    router.carrier(1, False)
    router.carrier(2, False)
    equal(tally(router, flows(V4, 100)), {3: 100, 4: 100})


def test_dead_branches_and_backups():
    router = keep(Router(3))
    router.tectl(f"route add {V6.subnet(FAR)} algo replicate {members(V6, [1, 2, 3])} backup")
    equal(tally(router, [PLAIN]), {1: 1, 2: 1})
    router.carrier(1, False)
    equal(tally(router, [PLAIN]), {2: 1})
    router.carrier(2, False)
    equal(tally(router, [PLAIN]), {3: 1})
    router.carrier(1, True)
    wait_for("the branch to return", lambda: tally(router, [PLAIN]) == {1: 1})
    router.tectl("port del p1")
    equal(tally(router, [PLAIN]), {3: 1})
    equal(router.drops(), {})


def test_the_copies_of_a_packet_are_bounded():
    router = domain()
    router.ip("link add sink up type dummy")
    wide = " ".join(f"nexthop swap {label} dev sink" for label in range(1, 257))
    router.tectl("port add sink role core",
                 *(f"group add {group} algo replicate {wide}" for group in range(1, 6)),
                 *(f"label add {count} algo replicate " +
                   " ".join(f"nexthop group {group}" for group in range(1, count + 1))
                   for count in (3, 5)))
    packet = V6.udp(SRC, V6.group)

    def made():
        return router.show("port")[-1]["tx-packets"]

    equal((dropped(router, [labelled(packet, "push 3")]), made()), ({}, 3 * 256))
    equal([*dropped(router, [labelled(packet, "push 5")])], ["too-many-copies"])
    ksft.between(made() - 3 * 256, 1000, 1024, "copies")


def test_the_copies_of_a_gso_packet_are_bounded():
    router = domain()
    tap = open_tap(router, "vm", IFF_VNET_HDR)
    keep(os.fdopen(tap))
    router.ip(f"link set vm address {frames.mac(9, 1)} up master te0",
              "link add sink up type dummy")
    router.tectl("port add sink role core", f"route add {V4.subnet(FAR)} algo replicate " +
                 " ".join(f"nexthop {gpt(label)} dev sink" for label in range(1, 101)))
    tcp = struct.pack("!HHIIBBH4x", 1, 2, 0, 0, 0x50, 0x10, 100) + bytes(8 * 1024)
    # 1,024 segments of 8 bytes
    offload = VirtioHeader(NEEDS_CSUM, GSO_TCPV4, hdr_len=54, gso_size=8, csum_start=34,
                           csum_offset=16)
    os.write(tap, offload.pack() + frames.ethernet(
        frames.mac(9, 1), frames.mac(9, 2), V4.packet(V4.addr(9, 2), V4.addr(FAR, 9), 6, tcp)))
    equal(router.drops(), {"too-many-copies": 1024})
    equal(sum(hop["packets"] for hop in router.hops()), 65536)


def test_a_packet_expires_once():
    router = domain()
    router.tectl(f"route add {V6.subnet(FAR)} algo replicate {members(V6, [1, 2, 3])}")
    equal([port for port, _ in copies(router, V6.udp(SRC, DST, ttl=1))], [0])
    equal(router.drops(), {"hop-limit": 1})


def test_a_loop_of_copies_ends():
    router = domain()
    router.tectl("label add 1 algo replicate " +
                 " ".join(f"nexthop push {label} pop" for label in range(2, 202)))
    equal([*dropped(router, [labelled(PLAIN, "push 1")])], ["too-many-copies"])


ksft.main()
