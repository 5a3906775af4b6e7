#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""ICMP errors and fragments on label-switched paths, frame by frame.

    sender --- p0 [ te0 ] p1, p2 === core

REMOTE is a sender to which nothing leads until a test adds a route.
"""
import struct

from lib import ksft
from lib.frames import V4, V6, checksum, with_checksum
from lib.ksft import each, equal, keep
from lib.labels import (HEAD, ONWARD, TAIL, Packet, gpt, innermost, label_of, labelled,
                        with_hop_limit, with_label, with_payload, with_stack, without_stack)
from lib.router import FAR, Router, via

REMOTE, TRANSIT = 50, "2001:db8:60::1"


def domain():
    return keep(Router(2)).core(1, 2)


def sized(family, size, link=0, **fields):
    return family.udp(family.addr(link, 2), family.addr(FAR, 9), label=0xabcde,
                      data=(bytes(range(251)) * 6)[:size - family.header_len - 8], **fields)


def error(src, dst, kind, info, quote):
    message = bytes(kind) + bytes(2) + struct.pack("!I", info) + quote[:1232]
    prefix = V6.icmp_sum_prefix(src, dst, len(message))
    return V6.packet(src, dst, 58, with_checksum(message, 2, prefix))


def check(family, packet, kind, info, about):
    """The quote is all that fits, or nearly so if the error has travelled with labels."""
    got_kind, got_info, quote = family.read_icmp(packet)
    equal((got_kind, got_info, family.read(packet).dst), (kind, info, family.read(about).src))
    equal(quote, about[:len(quote)])
    assert len(quote) >= min(len(about), 548 if family is V4 else 900), f"a quote of {len(quote)}"


@each(("push 1", 8), ("push 1 push 2", 16), ("push 1 push 2 push 3 push 4", 24), (gpt(1), 48),
      (f"push 1 {gpt(2)} push 3 {gpt(4, dst='fd00::1')}", 96))
def test_the_ingress_allows_for_what_it_adds(case):
    (ops, added), router = case, domain()
    router.tectl(f"route add ::/0 {ops} {via(V6, 1)}")
    equal(len(router.exchange(sized(V6, 1500 - added))[0].packet), 1500)
    packet = sized(V6, 1501 - added)
    check(V6, router.exchange(packet)[0].packet, V6.too_big, 1500 - added, packet)
    packet = sized(V6, 100, ttl=1)
    check(V6, router.exchange(packet)[0].packet, V6.expired, 0, packet)


def test_ipv4_at_a_tunnels_head():
    router = domain()
    router.tectl(f"route add {V4.default} {gpt(1)} push 2 {via(V6, 1)}")
    for packet, kind, info in [(sized(V4, 1453), V4.too_big, 1452),
                               (sized(V4, 99, ttl=1), V4.expired, 0)]:
        sent, = router.exchange(packet)
        check(V4, sent.packet, kind, info, packet)
        equal(V4.read(sent.packet).src, V4.addr(0, 1))


@each("head", "transit")
def test_ipv4_without_df_is_fragmented_inside_its_tunnels(where):
    router, packet, ops = domain(), sized(V4, 1400, frag=0), f"{gpt(1)} push 2 {gpt(3)}"
    router.ip("link set p2 mtu 1280")
    router.tectl(f"route add {V4.default} {ops} {via(V6, 2)}", f"label add 3 {via(V6, 2)}")
    sent = router.exchange(packet, 2) if where == "head" else \
        router.exchange(labelled(packet, ops), 2, port=1)
    pieces = [innermost(frame.packet) for frame in sent]
    equal([(len(piece), piece[6:8].hex()) for piece in pieces], [(1188, "2000"), (232, "0092")])
    equal(b"".join(V4.read(piece).payload for piece in pieces), packet[20:])
    equal([frame.packet for frame in sent],
          [with_hop_limit(labelled(piece, ops), 63) for piece in pieces])


def test_a_transit_router_tries_its_routes_then_the_kernels_then_the_path():
    router, packet = domain(), sized(V6, 1400, REMOTE)
    router.ip("link set p2 mtu 1400")
    router.tectl(f"label add 2 swap 3 push 4 {via(V6, 2)}")
    arriving = labelled(packet, "push 1 push 2")

    sent, = router.exchange(arriving, port=1)
    bare, words = without_stack(sent.packet)
    equal((sent.port, label_of(bare), words), (2, 4, [ONWARD, 1 << 12, 3 << 12]))
    check(V6, bare, V6.too_big, 1384, packet)
    router.ip(f"route add {V6.subnet(REMOTE)} {via(V6, 1)}")
    for port in 1, 0:
        sent, = router.exchange(arriving, port=1)
        equal((sent.port, label_of(sent.packet), V6.read(sent.packet).src),
              (port, 0, V6.addr(1, 1)))
        check(V6, sent.packet, V6.too_big, 1384, packet)
        router.tectl(f"route replace {V6.subnet(REMOTE)} {via(V6, 0)}")
    equal(router.show("stats")[0]["icmp-sent"], 3)


def test_a_path_that_is_broken():
    router, packet = keep(Router(2, static_neighbours=False)).core(1, 2), sized(V6, 200)
    router.sysctl({"net.ipv6.neigh.p2.retrans_time_ms": 50})
    router.tectl(f"label add 1 swap 2 {gpt(3)} {via(V6, 2)}")
    check(V6, router.exchange(labelled(packet, "push 1"), port=1)[0].packet, V6.no_host, 0,
          with_hop_limit(packet, 63))
    router.carrier(2, False)
    check(V6, router.exchange(labelled(packet, "push 1"), port=1)[0].packet, V6.no_route, 0, packet)


def test_no_error_about_an_error():
    router = domain()
    router.tectl(f"label add 1 swap 2 {via(V6, 2)}", f"route add ::/0 {via(V6, 0)}")
    for family, ops in (V6, "push 1"), (V6, gpt(1)), (V4, gpt(1)):
        packet = family.icmp(family.addr(0, 2), family.addr(FAR, 9), family.no_route, bytes(60),
                             ttl=1)
        router.exchange(labelled(packet, ops), port=1, expect=0)
    equal(router.drops(), {"hop-limit": 3})


def test_a_router_with_only_link_local_addresses_answers():
    router = domain()
    router.ip(*(f"addr flush dev p{port} scope global" for port in range(3)),
              "neigh replace fe80::2 dev p2 lladdr 02:00:00:00:00:01")
    router.tectl("label add 1 swap 2 via fe80::2 dev p2")
    sent, = router.exchange(labelled(sized(V6, 99, ttl=1), "push 1"), port=1)
    equal(V6.read(sent.packet).src, "100:0:0:1::1")


@each(f"pop {via(V6, 2)}", "pop dev p2", "pop")
def test_the_egress_turns_an_onward_error_round(hop):
    router = domain()
    router.tectl(f"label add 1 {hop}")
    message = error(TRANSIT, V6.addr(0, 2), V6.expired, 0, sized(V6, 99))
    sent, = router.exchange(with_label(with_stack(message, [ONWARD]), 1), port=1)
    equal((sent.port, sent.packet), (0, message))
    router.exchange(with_label(with_stack(message[:-1] + b"x", [ONWARD]), 1), port=1, expect=0)
    equal(router.drops(), {"bad-stack": 1})


def test_an_onward_error_to_a_group_may_meet_an_unknown_label():
    router = domain()
    router.tectl("label add 1 pop", f"route add {V6.group} push 7 push 8 pop")
    message = error(TRANSIT, V6.group, V6.expired, 0, sized(V6, 99))
    router.exchange(with_label(with_stack(message, [ONWARD]), 1), port=1, expect=0)
    equal(router.drops(), {"unknown-label": 1})


def test_an_error_that_is_only_traffic_follows_its_next_hop():
    router = domain()
    router.tectl(f"label add 1 pop {via(V6, 2)}")
    message = error(TRANSIT, V6.addr(0, 2), V6.expired, 0, sized(V6, 99))
    equal(router.exchange(labelled(message, "push 1"), port=1)[0].port, 2)


def head():
    router = domain()
    router.ip(f"addr add {HEAD} dev lo")
    router.tectl(f"label add 1 swap 2 {gpt(3)} push 4 {via(V6, 2)}")
    return router


@each(V4, V6)
def test_a_head_relays_errors(family):
    router, packet = head(), sized(family, 1400, ttl=5)
    outer = with_label(labelled(with_hop_limit(packet, 9), gpt(3)), 0)
    added = len(outer) - len(packet)
    for kind, info, expected, expected_info in [
        (V6.too_big, 1400, family.too_big, 1400 - added), (V6.expired, 0, family.expired, 0),
        (V6.no_route, 0, family.no_route, 0), ((1, 1), 0, family.no_host, 0),
        ((4, 0), 6, family.no_host, 0),
    ]:
        sent, = router.exchange(error(TRANSIT, HEAD, kind, info, with_hop_limit(outer, 5)), port=2)
        check(family, sent.packet, expected, expected_info, packet)
        equal(family.read(sent.packet).src, TRANSIT if family is V6 else V4.addr(2, 1))


def test_a_head_relays_only_what_is_about_its_tunnels():
    router, packet = head(), sized(V6, 200)
    outer = labelled(packet, gpt(3))
    good = error(TRANSIT, HEAD, V6.expired, 0, outer)
    for message in [
        good[:-1] + b"x", error(TRANSIT, HEAD, (127, 0), 0, outer),
        error(TRANSIT, V6.addr(2, 1), V6.expired, 0, outer),
        error(TRANSIT, HEAD, V6.expired, 0, labelled(packet, gpt(3, dst="fd00::1"))),
        error(TRANSIT, HEAD, V6.expired, 0, with_payload(outer, 17, packet)),
        error(TRANSIT, HEAD, V6.expired, 0, labelled(V6.udp("ff02::1", TAIL), gpt(3))),
        *(error(TRANSIT, HEAD, V6.expired, 0, outer[:length]) for length in range(80)),
    ]:
        router.exchange(message, port=2, expect=0)
    router.exchange(good, port=2)
    router.tectl("label del 1")
    router.exchange(good, port=2, expect=0)


def test_a_head_with_no_route_sends_the_error_to_the_tail():
    router, packet = head(), sized(V6, 1400, REMOTE)
    outer = with_label(labelled(packet, f"push 2 {gpt(3)}"), 0)
    message = error(TRANSIT, HEAD, V6.too_big, 1400, outer)
    router.exchange(message, port=0, expect=0)
    sent, = router.exchange(message, port=2)
    bare, words = without_stack(sent.packet)
    equal((label_of(bare), words), (4, [ONWARD, 3 << 12]))
    check(V6, bare, V6.too_big, 1400, outer)

    router.tectl(f"label replace 1 nexthop {gpt(8, dst='fd00::1')} {via(V6, 1)} "
                 f"nexthop {gpt(9, dst='fd00::2')} {gpt(3)} push 4 {via(V6, 2)}")
    equal(router.exchange(message, port=2), [sent], "among other tunnels")

    # The same router now plays the tail, which has no route either.
    router.tectl("label add 4 pop", "label add 3 decap", f"label add 2 swap 5 {via(V6, 1)}")
    sent, = router.exchange(sent.packet, port=2)
    bare, words = without_stack(sent.packet)
    equal((sent.port, label_of(bare), words, V6.read(bare).src), (1, 5, [ONWARD], TRANSIT))
    check(V6, bare, V6.too_big, 1352, packet)


def test_an_error_about_ipv4_in_a_tunnel_has_the_routers_ipv4_address():
    router = domain()
    router.tectl(f"label add 1 swap 2 {via(V6, 2)}", f"route add {HEAD} {via(V6, 1)}")
    for size, room in (41, 128), (203, 248), (1400, 1216):
        outer = Packet(sized(V4, size, ttl=1)).gpt(1).data
        sent, = router.exchange(outer, port=1)
        kind, info, rest = V6.read_icmp(sent.packet)
        equal((kind, info, rest[:room]),
              (V6.expired, room // 8 << 24, with_label(outer, 0)[:room].ljust(room, b"\0")))
        equal((checksum(rest[room:]), rest[room:room + 2] + rest[room + 4:]),
              (bytes(2), bytes.fromhex("2000 000c 0204 0001 0000") + V4.raw(V4.addr(1, 1))))


def test_an_error_in_the_routers_own_name_may_pass_back_through_it():
    router = domain()
    router.tectl(f"route add {V4.subnet(0)} dev p0")
    for kind, port, expect in (V4.expired, 1, 1), (V4.expired, 0, 0), (V4.no_host, 1, 0):
        router.exchange(V4.icmp(V4.addr(2, 1), V4.addr(0, 2), kind, bytes(28)), expect, port)


ksft.main()
