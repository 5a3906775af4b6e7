#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How the algorithms share flows and packets. The router is lib/router.py's."""
import math
import struct
from collections import Counter

from lib import frames, ksft
from lib.frames import MF, TCP, UDP, V4, V6
from lib.ksft import between, each, equal, keep, wait_for
from lib.router import FAR, Router, flows, members, via

HASHED = ["hash-threshold", "modulo", "hrw", "resilient"]
PORTS = [1, 2, 3, 4]


def balancer(family, algo="hash-threshold", ports=PORTS, weights=()):
    router = keep(Router(max(*ports, *PORTS)))
    router.tectl(f"route add {family.subnet(FAR)} algo {algo} {members(family, ports, weights)}")
    return router


def check_shares(counts, weights):
    """Within 4.5 standard deviations, and one part in 64 for a bucket table's rounding."""
    for count, weight in zip(counts, weights):
        share = weight / sum(weights)
        mean = share * sum(counts)
        slack = 4.5 * math.sqrt(mean * (1 - share)) + min(mean, sum(counts) - mean) / 64
        between(count, max(mean - slack, 1), mean + slack, f"weight {weight} of {weights}")


def moved(before, after):
    return [(old, new) for old, new in zip(before, after) if old != new]


@each(*HASHED, "round-robin", "random")
@each(V4, V6)
def test_shares_follow_weights(algo, family):
    router = balancer(family, algo, weights=[1, 2, 3, 10])
    counts = Counter(router.paths(flows(family, 3200)))
    check_shares([counts[port] for port in PORTS], [1, 2, 3, 10])
    equal([hop["packets"] for hop in router.hops()], [counts[port] for port in PORTS], "counters")


@each(*HASHED, "round-robin", "random")
def test_small_weight_gets_its_share(algo):
    weights = [65535, 131, 655]
    router = balancer(V4, algo, [1, 2, 3], weights)
    router.write(flows(V4, 40000))
    check_shares([hop["packets"] for hop in router.hops()], weights)


def test_round_robin_is_exact_and_mixed():
    keep(ksft.on_one_cpu())
    router = balancer(V4, "round-robin")
    equal(router.paths(flows(V4, 8)), PORTS * 2)

    router.tectl(f"route replace {V4.subnet(FAR)} algo round-robin "
                 f"{members(V4, [1, 2], [300, 201])}")
    paths = router.paths(flows(V4, 501))
    equal(Counter(paths), {1: 300, 2: 201})
    assert all(len(set(paths[i:i + 5])) == 2 for i in range(496)), f"a burst in {paths}"

    router.tectl(f"route replace {V4.subnet(FAR)} algo round-robin "
                 f"{members(V4, [3, 4], [65535, 1])}")
    router.write(flows(V4, 1) * 65536)
    equal([hop["packets"] for hop in router.hops()], [65535, 1])


@each("round-robin", "random")
def test_one_flow_is_sprayed(algo):
    router = balancer(V6, algo)
    router.write(flows(V6, 1) * 1000)
    check_shares([hop["packets"] for hop in router.hops()], [1] * 4)


@each(*HASHED)
@each("removed", "dead")
def test_flows_that_move(algo, how):
    """One of five next hops leaves: first the one at the edge, then the middle one."""
    ports = [1, 2, 3, 4, 5]
    packets = flows(V4, 1500)
    route = f"route replace {V4.subnet(FAR)} algo {algo}"
    # RFC 2992, 2.2: ((K-1)K + (N-K)(N-K+1)) / (2N(N-1)) for the Kth of N.
    for leaver, threshold_share in (1, 0.5), (3, 0.3):
        router = balancer(V4, algo, ports)
        before = router.paths(packets)
        equal(router.paths(packets[:200]), before[:200], "the same flows again")
        if how == "removed":
            router.tectl(f"{route} {members(V4, set(ports) - {leaver})}")
        else:
            router.carrier(leaver, False)
            wait_for("the next hop to die", router.dead)
        after = router.paths(packets)

        moves = moved(before, after)
        share = {"hash-threshold": threshold_share, "modulo": 4 / 5}.get(algo, 1 / 5)
        between(len(moves) / len(packets), share - 0.05, share + 0.05, "share that moved")
        check_shares([after.count(port) for port in ports if port != leaver], [1] * 4)
        if algo in ("hrw", "resilient"):
            equal({old for old, _ in moves}, {leaver}, "whose flows moved")


def test_hrw_has_no_history():
    packets = flows(V6, 500)
    weights = {1: 1, 2: 5, 3: 2, 4: 1}
    first = balancer(V6, "hrw", PORTS, weights.values()).paths(packets)
    other = balancer(V6, "hrw", [4, 2])
    other.paths(packets)
    order = [3, 1, 4, 2]
    other.tectl(f"route replace {V6.subnet(FAR)} algo hrw "
                f"{members(V6, order, map(weights.get, order))}")
    equal(other.paths(packets), first)


def test_resilient_newcomer_takes_idle_buckets():
    router = keep(Router())
    router.tectl(f"group add 1 algo resilient {members(V4, [1, 2, 3])}",
                 f"route add {V4.subnet(FAR)} group 1")
    busy = flows(V4, 300)
    before = router.paths(busy)
    router.tectl(f"group replace 1 algo resilient {members(V4, PORTS)}")
    equal(router.paths(busy), before, "busy flows")
    fresh = router.paths(flows(V4, 2000, first=300))
    check_shares([fresh.count(port) for port in PORTS], [1] * 4)


def test_resilient_table_grows_in_place():
    router = balancer(V4, "resilient", [1, 2], [1000, 1000])
    packets = flows(V4, 1000)
    before = router.paths(packets)
    router.tectl(f"route replace {V4.subnet(FAR)} algo resilient "
                 f"{members(V4, [3, 2, 1], [1, 1000, 1000])}")
    between(len(moved(before, router.paths(packets))), 0, 5, "flows that moved")


@each(*HASHED)
@each(V4, V6)
def test_routers_in_a_row_use_all_paths(algo, family):
    """What one router sends by each of its two ports is given to a second."""
    first, second = (balancer(family, algo, [1, 2]) for _ in range(2))
    packets = flows(family, 800)

    def paths_used():
        return Counter(zip(first.paths(packets), second.paths(packets)))

    equal(len(paths_used()), 2, "paths with one seed, which polarises")
    second.tectl("device set hash-seed 2")
    counts = paths_used()
    check_shares([counts[a, b] for a in (1, 2) for b in (1, 2)], [1] * 4)


def test_no_two_flows_collide_under_every_seed():
    """These differ in the top bit of one word and the low byte of the next, which could cancel."""
    router = balancer(V6)
    packets = [V6.udp(source, V6.addr(FAR, 9), data=bytes([n] * 12))
               for n, source in enumerate(["2001:db8::1", "2001:db8:0:80:8000::1"])]
    paths = []
    for seed in range(1, 9):
        router.tectl(f"device set hash-seed {seed}")
        paths.append(router.paths(packets))
    assert any(first != second for first, second in paths), paths


def test_devices_get_different_seeds():
    router = keep(Router(0))
    router.tectl("device add te1", "device add te2", "device add te3")
    equal(len({device["hash-seed"] for device in router.show("device")}), 4)


def test_nested_groups_are_salted():
    router = keep(Router())
    router.tectl(f"group add 1 {members(V4, [1, 2])}", f"group add 2 {members(V4, [3, 4])}",
                 f"route add {V4.subnet(FAR)} nexthop group 1 nexthop group 2 weight 3")
    paths = router.paths(flows(V4, 1600))
    check_shares([paths.count(port) for port in PORTS], [1, 1, 3, 3])
    equal([hop["packets"] for hop in router.hops()],
          [paths.count(1) + paths.count(2), paths.count(3) + paths.count(4)])
    equal([hop["packets"] for hop in router.hops("group show 2")], [paths.count(3), paths.count(4)])


def test_replace_keeps_the_counters_of_those_that_stay():
    keep(ksft.on_one_cpu())
    router = balancer(V4, "round-robin", [1, 2])
    router.write(flows(V4, 10))
    router.tectl(f"route replace {V4.subnet(FAR)} algo hrw {members(V4, [2, 1], [5, 1])}",
                 f"route replace {V4.subnet(FAR)} nexthop dev p1 nexthop {via(V4, 2)}")
    equal([(hop["packets"], hop["bytes"]) for hop in router.hops()], [(0, 0), (5, 5 * 46)])


@each(V4, V6)
def test_what_the_hash_covers(family):
    router = balancer(family)
    src, dst = family.addr(0, 2), family.addr(FAR, 9)

    def ports_used(make):
        return len({router.port_of(make(n)) for n in range(10, 70)})

    def segment(proto, sport=1, dport=2, **fields):
        return family.packet(src, dst, proto, struct.pack("!HH16x", sport, dport), **fields)

    by_address = [lambda n: family.udp(family.addr(50, n), dst),
                  lambda n: family.udp(src, family.addr(FAR, n))]
    by_transport = [lambda n: segment(TCP, sport=n), lambda n: segment(UDP, dport=n),
                    lambda n: segment(132, sport=n), lambda n: segment(140 + n)]
    by_nothing = [lambda n: segment(UDP, label=n * 9973, ident=n, tos=n, ttl=n),
                  lambda n: family.udp(src, dst, data=bytes([n]) * n),
                  lambda n: family.icmp(src, dst, (family.echo, 0), bytes([n]) * 8)]
    equal([ports_used(make) for make in by_address + by_transport + by_nothing], [4] * 6 + [1] * 3)
    router.tectl(f"route replace {family.subnet(FAR)} hash l3 {members(family, PORTS)}")
    equal([ports_used(make) for make in by_address + by_transport + by_nothing], [4] * 2 + [1] * 7)


@each(V4, V6)
def test_options_do_not_move_a_flow(family):
    router = balancer(family)
    src, dst = family.addr(0, 2), family.addr(FAR, 9)
    plain = flows(family, 60)
    if family is V4:
        longer = [V4.packet(src, dst, UDP, p[20:], options=b"\1\1\1\0") for p in plain]
    else:
        headers = bytes([60, 0, 1, 4, 0, 0, 0, 0, UDP, 0, 1, 4, 0, 0, 0, 0])
        longer = [V6.packet(src, dst, 0, headers + p[40:]) for p in plain]
    equal(router.paths(longer), router.paths(plain))


@each(V4, V6)
def test_fragments_take_one_path(family):
    router = balancer(family)
    used = set()
    for n in range(10, 50):
        src, dst = family.addr(50, n), family.addr(FAR, 9)
        datagram = family.udp(src, dst, 1000 + n, data=bytes(range(n, n + 64)))[family.header_len:]
        pieces = [(offset, offset < 48, datagram[offset:offset + 24]) for offset in (0, 24, 48)]
        if family is V4:
            packets = [V4.packet(src, dst, UDP, data, frag=MF * more | offset // 8)
                       for offset, more, data in pieces]
        else:
            packets = [V6.packet(src, dst, frames.FRAGMENT,
                                 struct.pack("!BxHI", UDP, offset | more, n) + data)
                       for offset, more, data in pieces]
        ports = set(router.paths(packets))
        equal(len(ports), 1, "paths of one datagram")
        used |= ports
    equal(used, set(PORTS))


@each(V4, V6)
@each("l3", "l4")
def test_icmp_errors_follow_their_flow(family, fields):
    """A router beyond the client tells the anycast server that its reply was too big."""
    router = keep(Router())
    router.tectl(f"route add {family.subnet(FAR)} hash {fields} {members(family, PORTS)}")
    server, used = family.addr(FAR, 9), set()
    for n in range(10, 60):
        client = family.addr(50, n)
        port = router.port_of(family.udp(client, server, 2000 + n, 443))
        reply = family.udp(server, client, 443, 2000 + n)
        for kind in family.too_big, family.expired, family.no_route:
            equal(router.port_of(family.icmp(family.addr(60, 1), server, kind, reply)), port)
        used.add(port)
    equal(used, set(PORTS))


ksft.main()
