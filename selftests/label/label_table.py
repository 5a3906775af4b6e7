#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Labels as entries: their targets, counters and groups. lib/core.py draws the router."""
import random
import struct

from lib import ksft
from lib.core import PLAIN, SRC, domain, dropped, forwarded
from lib.frames import V4, V6
from lib.genl import Client
from lib.ksft import between, each, equal, keep
from lib.labels import gpt, label_of, labelled, with_label
from lib.router import FAR, flows, via


def test_blackhole_and_notify():
    router = domain()
    router.tectl("label add 1 blackhole", "label add 2 notify")
    router.sysctl({"net.ipv6.conf.all.forwarding": 1})
    equal(dropped(router, [with_label(PLAIN, 1)]), {"blackhole": 1})
    client = keep(Client(router))
    client.subscribe()
    packet = V6.udp(SRC, V6.addr(4, 2), label=0xabcde)
    equal(forwarded(router, labelled(packet, "push 9 push 2"), 1), V6.forwarded(packet),
          "by the kernel")
    equal(client.receive()[0].get("LABEL"), struct.pack("I", 2))
    equal([entry["packets"] for entry in router.show("label")], [1, 1])


def test_each_label_counts():
    router = domain()
    router.tectl(f"group add 1 pop {via(V6, 4)}", "label add 1 group 1", "label add 2 group 1",
                 "label add 3 pop")
    router.write([labelled(PLAIN, "push 1")] * 2 + [labelled(PLAIN, "push 2 push 3")], port=1)
    size = 14 + len(PLAIN)
    expected = [(2, 2 * (size + 8)), (1, size + 8), (1, size + 16)]
    equal([(entry["packets"], entry["bytes"]) for entry in router.show("label")], expected)
    equal([(hop["packets"], hop["bytes"]) for hop in router.hops("group")], [(3, 3 * size)])
    equal([port["rx-packets"] for port in router.show("port")], [0, 3, 0, 0, 0])
    router.tectl("label replace 1 blackhole", "label replace 3 nexthop pop nexthop decap")
    entries = router.show("label")
    equal([(entry["packets"], entry["bytes"]) for entry in entries], expected, "after replace")
    equal([hop["packets"] for hop in entries[2]["nexthop"]], [1, 0])


def test_a_deleted_label_leaves_nothing_behind():
    """Its neighbour keeps their block of the table alive."""
    router = domain()
    router.tectl("label add 1 notify", f"label add 2 swap 3 {via(V6, 2)}")
    packet = with_label(PLAIN, 2)
    forwarded(router, packet, 1)
    router.tectl("label del 2")
    equal(dropped(router, [packet]), {"unknown-label": 1})
    router.tectl("label add 2 blackhole")
    equal([(entry["label"], entry["packets"], entry["bytes"]) for entry in router.show("label")],
          [(1, 0, 0), (2, 0, 0)])


def test_next_hops_reuse_counters_from_zero():
    """Counters come in blocks. Every other one is given back here, so no block is."""
    router, labels = domain(), range(1, 200)

    def count_after(*lines):
        router.tectl(*lines)
        labels_taken(router, [with_label(PLAIN, n) for n in labels for _ in range(n % 3)])
        return [entry["nexthop"][0]["packets"] for entry in router.show("label")]

    equal(count_after(*(f"label add {n} swap 1 {via(V6, 2)}" for n in labels)),
          [n % 3 for n in labels])
    router.tectl(*(f"label replace {n} blackhole" for n in labels[1::2]))
    # Deleting a device waits for what has been deleted to be freed.
    router.ip("link add d0 type dummy", "link del d0")
    equal(count_after(*(f"label replace {n} swap 1 {via(V6, 2)}" for n in labels)),
          [n % 3 * (1 + n % 2) for n in labels])


def labels_taken(router, packets):
    taken = []
    for start in range(0, len(packets), 400):
        router.write(packets[start:start + 400], port=1)
        taken += [label_of(sent.packet) for sent in router.read(len(packets[start:start + 400]))]
    return taken


@each("hash-threshold", "modulo", "hrw", "resilient", "round-robin", "random")
def test_weights_between_two_paths_by_one_neighbour(algorithm):
    router = domain()
    router.tectl(f"label add 1 algo {algorithm} nexthop swap 11 {via(V6, 2)} "
                 f"nexthop swap 12 {via(V6, 2)} weight 3")
    taken = labels_taken(router, [with_label(packet, 1) for packet in flows(V6, 2000)])
    between(taken.count(12) / len(taken), 0.70, 0.80, "the heavier one's share")
    equal(set(taken), {11, 12})


@each("l4", "l3")
def test_the_hash_reads_through_stacks_and_tunnels(fields):
    router = domain()
    router.tectl(f"label add 1 hash {fields} " + " ".join(
        f"nexthop swap {n} {via(V6, 2)}" for n in range(11, 15)))
    for family in V6, V4:
        packets = flows(family, 200) if fields == "l4" else [
            family.udp(family.addr(98, n), family.addr(FAR, 9)) for n in range(1, 201)]
        ways = [gpt(1), f"{gpt(5, dst='fd00::1')} push 6 {gpt(7)} push 1"]
        if family is V6:
            ways += ["push 1 clear", "push 1", "push 5 push 6 push 7 push 1", f"push 5 {gpt(1)}"]
        choices = [labels_taken(router, [
            labelled(with_label(packet, 99 * number) if family is V6 else packet, ops)
            for packet in packets]) for number, ops in enumerate(ways)]
        equal(set(choices[0]), {11, 12, 13, 14})
        equal(choices, choices[:1] * len(ways))


def test_a_second_choice_does_not_follow_from_the_first():
    router = domain()
    router.tectl(f"label add 1 nexthop pop nexthop swap 11 {via(V6, 2)}",
                 f"label add 2 nexthop swap 12 {via(V6, 2)} nexthop swap 13 {via(V6, 2)}")
    taken = labels_taken(router, [labelled(packet, "push 2 push 1") for packet in flows(V6, 1200)])
    for label in 12, 13:
        between(taken.count(label) / len(taken), 0.19, 0.31, f"the share of {label}")


@each(f"swap 12 {via(V6, 3)}", f"swap 12 {gpt(13)} {via(V6, 3)}", "group 1", "pop")
def test_the_packet_after_a_cut_takes_the_backup(backup):
    router = domain()
    router.tectl(f"group add 1 nexthop pop nexthop swap 12 {via(V6, 3)}",
                 f"label add 1 nexthop swap 11 {via(V6, 2)} nexthop {backup} backup",
                 f"route add {V6.subnet(FAR)} {via(V6, 3)}")
    packets = [labelled(packet, "push 1") for packet in flows(V6, 50)]
    router.write(packets, port=1)
    equal({sent.port for sent in router.read(50)}, {2})
    router.carrier(2, False)
    router.write(packets, port=1)
    equal({sent.port for sent in router.read(50)}, {3})


def test_the_table_against_a_dictionary():
    rng, router, table = random.Random(1), domain(), {}
    labels = [1, 2, 1019, 1020, 1021, 2039, 2040, 0xffffe, 0xfffff, *rng.sample(range(1 << 20), 20)]
    for _ in range(12):
        lines = []
        for label in rng.sample(labels, 15):
            if label in table and rng.random() < 0.7:
                lines.append(f"label del {label}")
                del table[label]
            else:
                table[label] = rng.randint(1, 0xfffff)
                lines.append(f"label replace {label} swap {table[label]} {via(V6, 2)}")
        equal(router.tectl(*lines, "label show").splitlines(),
              [f"{label} swap {table[label]} {via(V6, 2)}" for label in sorted(table)])
        router.write([with_label(PLAIN, label) for label in labels], port=1)
        equal([label_of(sent.packet) for sent in router.read(len(table))],
              [table[label] for label in labels if label in table])


def test_a_port_takes_its_labels_with_it():
    router = domain()
    router.tectl(f"group add 1 {gpt(9)} dev p2", "label add 1 group 1", "label add 2 swap 9 dev p2",
                 f"label add 3 nexthop {gpt(9)} dev p2 nexthop {gpt(9)} dev p3",
                 "label add 4 nexthop group 1 nexthop pop backup", "label add 5 notify",
                 "port del p2")
    equal(router.tectl("label show", "group show").splitlines(),
          [f"3 {gpt(9)} dev p3", "4 nexthop pop backup", "5 notify"])


ksft.main()
