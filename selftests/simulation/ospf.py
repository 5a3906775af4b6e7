#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""OSPFv3-TE, among tesigds and with packets that are built here.

    p --- b --- q       b is the tesigd, and lib/played.py plays the other two.
"""
import socket
import struct

from lib import ksft, ospf
from lib.ksft import between, contains, each, equal, keep
from lib.ospf import Lsa, link_tlvs, router_address, router_links, te_link, tlv
from lib.played import Between, Player
from lib.simulated import World

KEY, SECRET = "key 7 correct-horse", b"correct-horse"


def links(node):
    """By the last numbers of the routers at their ends, and the near end's interface."""
    return {(int(router["router-id"][6:]), int(link["to"][6:]), link["interface"]): link
            for router in node.show("ted") for link in router["links"]}


def usable(node):
    return {ends for ends, link in links(node).items() if not link["unusable"]}


def addresses(node):
    return {router.get("address") for router in node.show("ted")}


def flood(net, *lsas):
    net.p.flood(*lsas)
    net.world.run(1.1)


def test_a_link_is_announced_as_the_rfcs_have_it():
    net = Between(link="reservable 4mbit metric 5")
    own = {(lsa.kind, lsa.id): lsa.body for lsa in net.p.heard_lsas if lsa.router == 2}
    equal(own[ospf.TE, 2], tlv(2, b"".join([
        tlv(1, b"\1"), tlv(18, struct.pack("!II", 2, net.p.id)),
        tlv(19, socket.inet_pton(socket.AF_INET6, net.p.far.address)),
        tlv(5, struct.pack("!I", 5)), tlv(6, struct.pack("!f", 10e6 / 8)),
        tlv(7, struct.pack("!f", 5e5)), tlv(8, struct.pack("!f", 5e5) * 8), tlv(33, bytes(4)),
        tlv(ospf.FLOW_LABELS, b"\0\0\0\1")])))
    net.p.send_ospf(ospf.REQUEST, struct.pack("!III", ospf.LINK, 2, 2))
    net.world.run(0.05)
    equal([net.p.heard_lsas[-1].body[0], net.p.heard_ospf[0][20]], [1, 1], "priorities")


def test_directions_are_paired_whatever_their_link_state_ids():
    net = Between()
    equal(usable(net.b), {(2, 101, 2), (101, 2, 2), (2, 103, 3), (103, 2, 2)})
    # Two links join 7 and 8, and only 7 has a Router-LSA. One joins 8 and 9, which has none either.
    flood(net, *(router_address(n, f"fd01::{n}") for n in (7, 8, 9)),
          router_links(7, (71, 81, 8), (72, 82, 8)),
          te_link(7, 72, link_tlvs(81, 8, 11)), te_link(7, 71, link_tlvs(82, 8, 12)),
          te_link(8, 1, link_tlvs(72, 7, 22)), te_link(8, 2, link_tlvs(71, 7, 21)),
          te_link(8, 3, link_tlvs(91, 9, 30)), te_link(9, 3, link_tlvs(83, 8, 40)))
    equal({ends: links(net.b)[ends]["metric"] for ends in usable(net.b) if 2 not in ends[:2]},
          {(7, 8, 71): 11, (7, 8, 72): 12, (8, 7, 81): 21, (8, 7, 82): 22, (8, 9, 83): 30,
           (9, 8, 91): 40})


def test_sub_tlvs_that_are_repeated_or_missing():
    net = Between()
    whole = link_tlvs(1, 8, 5)

    def without(kind):
        return {key: value for key, value in whole.items() if key != kind}

    flood(net, te_link(7, 1, whole, tlv(18, struct.pack("!II", 1, 9)) + tlv(5, bytes(3)) +
                       tlv(4000, b"unknown")),
          te_link(7, 2, without(1)), te_link(7, 3, without(18)),
          te_link(7, 4, {**whole, 1: b"\2"}), te_link(7, 5, without(6)), te_link(7, 6, without(7)))
    equal({ends: (link["metric"], link["bandwidth"], link["reservable"])
           for ends, link in links(net.b).items() if ends[0] == 7},
          {(7, 8, number): (5, 10e6, 10e6) for number in (1, 5, 6)})


@each(7, 200)
def test_an_address_is_taken_to_be_of_the_router_that_can_be_reached(other):
    net = Between()
    flood(net, router_address(other, "fd00::3"), router_address(8, "fd01::8"),
          te_link(other, 1, link_tlvs(1, 8)), te_link(8, 1, link_tlvs(1, other)))
    net.b.add_lsp("east", "q")
    net.b.load()
    net.world.run(0.05)
    equal(net.b.paths("east"), {"q": "signalling"})


@each(1790, 1810)
def test_an_lsa_is_renewed_after_half_an_hour(seconds):
    net = Between(start=False)
    players, net.world.players = net.world.players, []
    net.b.load()
    net.world.run(seconds)
    net.world.players = players
    net.world.run(3)
    net.p.send_ospf(ospf.REQUEST, struct.pack("!III", ospf.TE, 0, 2))
    net.world.run(0.05)
    equal(net.p.heard_lsas[-1].sequence, ospf.FIRST + (seconds > 1800))


@each("", "ospf load-time 5", "ospf load-time off")
def test_a_links_load_is_announced_by(line):
    net = Between(line)
    net.p.heard_lsas.clear()
    for second in range(20):
        net.q.far.set(sent=20000 * second ** 2)
        net.world.run(1)
    count = len([lsa for lsa in net.p.heard_lsas if (lsa.kind, lsa.id) == (ospf.TE, 3)])
    between(count, *{"": (15, 20), "5": (3, 4), "f": (0, 0)}[line[-1:]], "announcements")
    net.p.send_ospf(ospf.REQUEST, struct.pack("!III", ospf.TE, 3, 2))
    net.world.run(0.05)
    equal(struct.pack("!HH", 33, 4) in net.p.heard_lsas[-1].body, "off" not in line)


@each("a", "b")
def test_an_adjacency_comes_once_the_mtu_is_corrected_on(name):
    world = keep(World("a-b"))
    port, = world[name].ports.values()
    port.set(mtu=9000)
    world.start()
    world.run(10)
    contains(port.far().node.show("neighbour")[0]["reason"], "MTU is 9000")
    port.set(mtu=1500)
    world.run(3)
    equal([node.show("neighbour")[0]["ospf"] for node in world.nodes.values()], ["full"] * 2)


def test_an_lsa_that_comes_from_two_sides_at_once_is_acknowledged_to_both():
    net = Between()
    lsa = router_address(7, "fd01::7")
    for player in net.p, net.q:
        player.flood(lsa)
    net.world.run(0.1)
    equal([any(data[1] == ospf.ACK and ospf.headers(lsa) in data for data in player.heard_ospf)
           for player in (net.p, net.q)], [True] * 2)


def test_its_own_link_is_in_the_database_after_a_restart():
    """The neighbour holds the very LSA that it would write, and it looks just before it does."""
    world = keep(World("a-b"))
    for node in world.nodes.values():
        node.lines = ["rsvp hello-time 60"]
    world.start()
    world.run(5)
    world["a"].kill()
    world["a"].load()
    for _ in range(3000):
        world.run(0.001)
        world["a"].show("ted")
    equal(len(usable(world["a"])), 2)


def test_a_neighbour_is_known_by_its_id_and_not_by_its_address():
    net, since = Between(), 1004
    net.world.run(2)
    net.p.local = "fe80::99"
    net.p.greet()
    flood(net, router_address(7, "fd01::7"))
    equal((net.b.neighbour("p")["via"], net.b.neighbour("p")["ospf"], net.b.log(since)),
          ("fe80::99", "full", []))
    assert "fd01::7" in addresses(net.b) and (2, 101, 2) in usable(net.b)


def lone_player(*lines):
    """It sends nothing by itself."""
    world = keep(World("p-b"))
    player = Player(world["p"])
    world.players.clear()
    world["b"].lines = list(lines)
    world["b"].load()
    return player, lambda: world.run(0.1) or world["b"].neighbour("p")["ospf"]


def test_a_packet_must_be_addressed_to_it():
    player, state = lone_player()
    for dst, expected in ("ff02::1", "down"), ("fe80::77", "down"), (player.far.local, "exstart"):
        player.greet(dst=dst)
        equal(state(), expected, dst)


def test_the_at_bit_is_needed_with_a_key_and_ignored_without():
    player, state = lone_player(KEY)
    player.secret = SECRET
    player.greet()
    equal(state(), "down")
    player.options |= ospf.AT_BIT
    player.greet()
    equal(state(), "exstart")

    player, state = lone_player()
    hello = ospf.packet(ospf.HELLO, player.id, ospf.hello(2, options=ospf.OPTIONS | ospf.AT_BIT))
    player.inject(ospf.OSPF, ospf.with_sum(hello, player.local, ospf.ALL_ROUTERS) + bytes(48),
                  player.local, ospf.ALL_ROUTERS, 1)
    equal(state(), "exstart")


def test_a_signed_packet_that_came_too_early_cannot_be_replayed():
    player, state = lone_player(KEY)
    player.secret, player.options = SECRET, ospf.OPTIONS | ospf.AT_BIT
    player.greet()
    early = player.flood(router_address(7, "fd01::7"))
    for flags, sequence in (ospf.INITIAL | ospf.MORE | ospf.MASTER, 1), (ospf.MASTER, 2):
        player.send_ospf(ospf.DESCRIPTION,
                         ospf.description(flags, sequence, options=player.options))
    equal(state(), "full")
    player.inject(ospf.OSPF, early, player.local, ospf.ALL_ROUTERS, 1)
    state()
    contains(player.far.node.neighbour("p")["reason"], "replay")


def test_a_first_key_starts_an_exchange_anew():
    world = keep(World("a-b"))
    world["a"].ports["b"].set(mtu=9000)
    world.start()
    world.run(5)
    for node in world.nodes.values():
        node.lines = [KEY]
        node.load()
    world["a"].ports["b"].set(mtu=1500)
    world.run(5)
    equal(len(usable(world["a"])), 2)


def test_a_silent_neighbour_is_given_up():
    world = keep(World("a-b"))
    for node in world.nodes.values():
        node.lines = ["rsvp hello-time 60", "ospf hello-time 1 dead-time 3"]
    world.start()
    world.run(5)
    world["b"].kill()
    world.run(1.9)
    equal(len(usable(world["a"])), 2)
    world.run(1.2)
    equal((usable(world["a"]), world["a"].neighbour("b")["ospf"]), (set(), "down"))
    contains(world["a"].log()[-1], "its Hellos have stopped")
    world.run(3610)
    equal(addresses(world["a"]), {"fd00::1"})


@each(([], ["ospf instance 1"], None), ([], ["ospf area 0.0.0.1"], "is in area 0.0.0.1"),
      ([], ["ospf hello-time 3"], "hello-time 3s dead-time 12s, and this router 10s"),
      ([], [KEY], "this router has no key"), ([KEY], [], "does not sign OSPF"),
      ([KEY], ["key 8 correct-horse"], "key 8"), ([KEY], ["key 7 another-horse"], "another secret"))
def test_a_neighbour_that_differs_stays_down_with_the_reason(case):
    world = keep(World("a-b"))
    world["a"].lines, world["b"].lines, reason = case
    world.start()
    world.run(5)
    link = world["a"].neighbour("b")
    equal((link["ospf"], "reason" in link), ("down", bool(reason)))
    contains(link.get("reason", ""), reason or "")


def test_a_full_database_says_so_and_its_own_lsas_still_change():
    world = keep(World("p-b"))
    player, b = Player(world["p"]), world["b"]
    b.load()
    world.run(3)
    for number in range(290):
        player.flood(Lsa(0xa020, number, 9, bytes(60000)))
    b.links["p"] = "bandwidth 4mbit"
    world.run(1)
    b.load()
    world.run(2)
    contains(b.neighbour("p")["reason"], "database is full")
    equal(links(b)[2, 101, 2]["bandwidth"], 4e6)


def test_a_large_database_is_handed_on_by_scope_and_ages():
    world = keep(World("p-b b-c c-q"))
    p, q, b, c = Player(world["p"]), Player(world["q"]), world["b"], world["c"]
    b.load()
    world.run(3)
    many = [router_address(n, f"fd01::{n}") for n in range(1000, 1400)]
    p.flood(*many)
    world.start("c")
    world.run(5)
    equal(len(addresses(c)), len(many) + 4)
    # Unknown types: without the U-bit, of the link's scope, of the area's and of the AS's.
    p.flood(*(Lsa(kind, 1, 9, bytes(4)) for kind in (0x2020, 0x8020, 0xa020, 0xc020)))
    world.run(1)
    equal({lsa.kind for lsa in q.heard_lsas if lsa.router == 9}, {0xa020, 0xc020})

    p.send_ospf(ospf.UPDATE, ospf.update(router_address(8, "fd02::8"))[:-1] + b"\7")
    p.flood(router_address(9, "fd02::9", age=ospf.MAX_AGE - 3))
    world.run(1)
    equal({"fd02::8", "fd02::9"} & addresses(c), {"fd02::9"})
    world.run(4)
    assert any(lsa.router == 9 and lsa.age == ospf.MAX_AGE for lsa in p.heard_lsas)
    equal(len(addresses(b)), len(many) + 4)


def test_its_own_lsas_are_taken_back_even_at_the_last_sequence_number():
    net = Between()
    net.p.heard_lsas.clear()
    net.p.flood(router_address(2, "fd00::bad", ospf.LAST), Lsa(ospf.TE, 77, 2))
    net.world.run(10)
    for lsa in (router_address(2, "fd00::bad", ospf.LAST, ospf.MAX_AGE),
                Lsa(ospf.TE, 77, 2, age=ospf.MAX_AGE), router_address(2, "fd00::2", age=1)):
        contains(net.p.heard_lsas, lsa)


ksft.main(on_a_router=False)
