#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Explicit routes that other kinds of router write, and routers whose labels are MPLS's.

    p --- b === c --- d      Only p is played. Two cables join b and c, and the second is shorter.
           \\____ e ____/
"""
import struct

from lib import ksft, ospf
from lib import rsvp as r
from lib.ksft import contains, each, equal, keep
from lib.played import Between, Player
from lib.rsvp import link_hop, router_hop
from lib.simulated import World


class Routes:
    def __init__(self):
        self.world = world = keep(World("p-b b-c b-c c-d b-e e-d"))
        self.p, self.b, self.c, self.d, self.e = Player(world["p"]), *map(world.nodes.get, "bcde")
        world.set_link("b-c", "bandwidth 10mbit metric 3")
        world.set_link("b-e", "bandwidth 20mbit metric 2")
        world.set_link("e-d", "bandwidth 20mbit")
        world.start("bcde")
        world.run(4)
        self.lsp_id = 0

    def send(self, *hops, lsp_id=None, rate=0, **changes):
        self.lsp_id += not lsp_id
        parts = r.path_parts(self.p.local, lsp_id or self.lsp_id, tail=self.d.address, rate=rate)
        parts[r.EXPLICIT] = r.route(r.EXPLICIT, *hops) if hops else b""
        self.p.send(r.PATH, r.joined({**parts, **{getattr(r, key): value
                                                  for key, value in changes.items()}}))

    def cables(self):
        """Those after b that the last path takes."""
        hop = {"port": self.p.port.ifindex, "via": self.p.far.local,
               "label": self.p.take(r.RESV)[-1].labels()[self.lsp_id]}
        return " ".join(port.cable for port in self.world.follow(self.p.node, hop)[1:])


def test_each_way_to_name_a_hop_is_known():
    net = Routes()
    b, c, d, e = (router_hop(node.address) for node in (net.b, net.c, net.d, net.e))
    into, first, second = (net.b.ports[name] for name in ("p", "c", "c2"))
    into.set_addresses(f"{into.local}/64", f"{into.address}/64", "192.0.2.2/24")
    net.world.run(5)
    loose = router_hop(net.d.address, loose=True)
    for hops, cables in [
            ([router_hop(into.local), e, d], "b-e e-d"),
            ([router_hop(into.address), router_hop(second.far().address), d], "b-c2 c-d"),
            ([b, router_hop(first.far().address), d], "b-c c-d"),
            ([b, router_hop(second.far().local), d], "b-c2 c-d"),
            ([b, b, router_hop(second.local), c, d], "b-c2 c-d"),
            ([b, router_hop(second.address), c, d], "b-c2 c-d"),
            ([router_hop("2001:db8:1::", 64), e, d], "b-e e-d"),
            ([b, router_hop("2001:db8:6::", 64), d], "b-e e-d"),
            ([bytes([1, 8, 192, 0, 2, 0, 24, 0]), e, d], "b-e e-d"),
            ([link_hop(2, into.ifindex), e, d], "b-e e-d"),
            ([link_hop(2, second.ifindex), c, d], "b-c2 c-d"),
            ([b, link_hop(2, first.ifindex), loose], "b-c c-d"),
            ([b, link_hop(3, second.far().ifindex), link_hop(4, 2)], "b-c2 c-d"),
            ([router_hop("fd00::", 64), d], "b-c2 c-d"),
            ([router_hop("fd00::", 125), router_hop("fd00::4", 127), d], "b-e e-d"),
            ([b, loose], "b-c2 c-d"), ([b], "b-c2 c-d"), ([], "b-c2 c-d")]:
        net.send(*hops)
        net.world.run(0.05)
        equal(net.p.take(r.PATH_ERR), [], hops)
        equal(net.cables(), cables, hops)
    net.send(b, loose, rate=15e6)
    equal(net.cables(), "b-e e-d", "the only path with room")


def test_a_bad_route_gets_its_error():
    net = Routes()
    p, b, c, d = (router_hop(f"fd00::{number}") for number in range(1, 5))
    nowhere, unknown = "fd00::9", bytes([9, 4, 0, 0])
    for hops, error, node, quoted in [
            ([c, d], 4, 2, []), ([router_hop(net.b.ports["c"].local), c, d], 4, 2, []),
            ([link_hop(2, 99), c, d], 4, 2, []),
            ([b, d], 2, 2, []), ([b, router_hop(nowhere), d], 2, 2, []),
            ([b, struct.pack("!BBH", 32, 4, 64512), d], 2, 2, []),
            ([b, link_hop(2, net.b.ports["e"].ifindex), c, d], 2, 2, []),
            ([b, router_hop(nowhere, loose=True), d], 3, 2, []),
            ([b, p], 7, 2, []), ([b""], 1, 2, []),
            ([b, unknown, d], 1, 2, [unknown, d]), ([b, c, unknown, d], 1, 3, [unknown, d]),
            ([b, router_hop(net.c.address, 129), d], 1, 2, [router_hop(net.c.address, 129), d]),
            ([b, c, d, c], 1, 4, [c])]:
        net.send(*hops)
        answer = net.p.one(r.PATH_ERR)
        equal((answer.error(), answer.error_node(), answer[r.EXPLICIT][4:]),
              ((24, error), f"fd00::{node}", b"".join(quoted)), hops)
    net.send(b, router_hop(net.d.address, loose=True), ATTRIBUTE=r.attribute(affinities=(0, 1, 0)))
    equal(net.p.one(r.PATH_ERR).error(), (24, 5), "no link has that colour")


def test_a_live_path_follows_a_new_route_and_outlasts_a_bad_one():
    net = Routes()
    b, c, d, e = (router_hop(node.address) for node in (net.b, net.c, net.d, net.e))
    net.send(b, e, d, rate=12e6)
    equal(net.cables(), "b-e e-d")
    labels = net.b.entries("labels")
    for hops, error in ([b, d], (24, 2)), ([b, c, d], (1, 2)):
        net.send(*hops, lsp_id=1, rate=12e6)
        equal((net.p.one(r.PATH_ERR).error(), net.b.entries("labels")), (error, labels))
    net.send(b, router_hop(net.c.ports["b"].local), d, lsp_id=1, rate=1e6)
    equal((net.cables(), net.b.entries("labels").keys()), ("b-c c-d", labels.keys()))
    equal(net.world.holdings(), {"b": (1, 1e6), "c": (1, 1e6), "d": (1, 0)})


def test_a_path_that_moves_leaves_no_router_with_a_dead_label():
    world = keep(World("p-b b-q s-b"))
    p, q, s = (Player(world[name]) for name in "pqs")
    world.start("b")
    world.run(3)
    parts = r.path_parts(p.local, tail="fd00::9", hops=["fd00::2", "fd00::3"])
    p.send(r.PATH, r.joined(parts))
    q.send(r.RESV, r.joined(q.answer(q.one(r.PATH))))
    labels = p.one(r.RESV).labels()
    s.send(r.PATH, r.joined({**parts, r.HOP: r.hop(s.local)}))
    equal((s.one(r.RESV).labels(), len(p.take(r.RESV_TEAR))), (labels, 1), "another previous hop")

    s.send(r.PATH, r.joined(r.path_parts(s.local, tail="fd00::9", hops=["fd00::2", "fd00::1"])))
    equal([len(q.take(r.PATH_TEAR)), len(p.take(r.PATH)), len(s.take(r.RESV_TEAR, 5))], [1] * 3,
          "another next hop, which does not answer")
    equal(world["b"].entries("labels"), {})


def test_a_link_that_is_chosen_by_its_number_is_recorded_and_named():
    net = Between()
    out = link_hop(2, net.q.far.ifindex)
    path, _ = net.set_up({**net.path(),
                          r.EXPLICIT: r.route(r.EXPLICIT, out, router_hop("fd00::3"))})
    contains(path[r.RECORDED], router_hop("fd00::2") + out)
    equal((path[r.HOP][3], path.words(r.HOP)[5:]), (4, (3 << 16 | 12, 2, net.q.far.ifindex)))


def mpls_router(net, player, announces):
    del player.link[ospf.FLOW_LABELS]
    # So far it might be the first release of tesigd, but for the R-bit.
    player.link[33] = bytes(4)
    player.lsas[2:] = [ospf.te_link(player.id, 55, player.link)] * announces
    net.start()


@each("p", "q")
@each(True, False)
def test_a_path_from_or_to_an_mpls_router_is_refused(name, announces):
    net = Between(start=False)
    mpls_router(net, getattr(net, name), announces)
    net.send_path(net.path())
    equal((net.p.one(r.PATH_ERR).error(), net.q.take(r.PATH)), ((24, 6), []))
    contains(net.b.neighbour(name)["reason"], "does not switch flow labels")
    net.b.links[name] += " flow-labels"
    net.b.load()
    net.set_up(net.path())


def test_a_head_says_which_router_does_not_switch_flow_labels():
    world = keep(World("a-b b-m"))
    player = Player(world["m"], flow_labels=False)
    world["a"].add_lsp("east", "m")
    world.start("ab")
    equal(player.take(r.PATH, 6), [])
    reason = "there is no way to fd00::3: fd00::3 does not switch flow labels"
    equal(world["a"].lsp("east")["reason"], reason)
    contains(world["a"].log(), f"lsp east does not come up: {reason}")
    equal([(link["unusable"], link["no-flow-labels"]) for router in world["a"].show("ted")
           for link in router["links"]], [(False, False)] * 2 + [(True, True)] * 2)

    world["b"].links["m"] += " flow-labels"
    world["b"].load()
    path = player.one(r.PATH, 2)
    equal(path[r.EXPLICIT], r.route(r.EXPLICIT, router_hop("fd00::3")))
    player.send(r.RESV, r.joined(player.answer(path)))
    world.run(0.05)
    equal(world["a"].paths("east"), {"bm": "active"})

    world["b"].links["m"] = "bandwidth 10mbit"
    world["b"].load()
    player.send(r.RESV, r.joined(player.answer(path)))
    world.run(5)
    equal((world["a"].lsp("east")["state"], world.holdings()), ("down", {}))


@each((34, 0), (34, 9), (25, 7), (25, 8), (25, 3))
def test_a_head_makes_before_it_breaks_for_error(error):
    """Both players have links to a tail that only they announce. m has two, and is nearer."""
    world = keep(World("a-m a-n"))
    head, m, n = world["a"], Player(world["m"]), Player(world["n"])
    for player, number, metric in (m, 7, 1), (m, 8, 2), (n, 9, 3):
        player.lsas += [ospf.te_link(player.id, number, ospf.link_tlvs(number, 200, metric)),
                        ospf.te_link(200, number, ospf.link_tlvs(number, player.id))]
    m.lsas.append(ospf.router_address(200, "fd00::99"))
    head.lsps["east"] = "to fd00::99 fec fd99::/32"
    world.start("a")
    path = m.one(r.PATH, 4)
    m.send(r.RESV, r.message_id(1) + r.joined(m.answer(path)))
    m.complain(path, *error, more=r.message_id(2))
    asked = [(player, new) for player in (m, n) for new in player.take(r.PATH, 1.5)]
    equal([player for player, _ in asked], {(25, 3): [], (25, 8): [n]}.get(error, [m]))
    equal((m.take(r.PATH_TEAR), head.lsp("east")["state"]), ([], "up"))
    for player, new in asked:
        player.send(r.RESV, r.joined(player.answer(new, 600)))
        equal(m.one(r.PATH_TEAR, 1.1).lsp_id(), path.lsp_id())
        equal([hop["label"] for hop in head.entries("routes")["fd99::/32"]], [600])


def test_a_request_to_move_a_standby_is_discarded_if_it_cannot():
    world = keep(World("a-m a-n"))
    head, m, n = world["a"], Player(world["m"]), Player(world["n"])
    for player, number in (m, 1), (n, 2):
        player.lsas += [ospf.te_link(player.id, 7, ospf.link_tlvs(number, 200, number)),
                        ospf.te_link(200, number, ospf.link_tlvs(7, player.id))]
    m.lsas.append(ospf.router_address(200, "fd00::99"))
    head.lsps["east"] = "to fd00::99 fec fd99::/32 protect"
    world.start("a")
    world.run(4)
    for player in m, n:
        path = player.take(r.PATH)[-1]
        player.send(r.RESV, r.message_id(1) + r.joined(player.answer(path)))
    world.run(2)
    n.take(r.PATH_TEAR)
    n.complain(path, 25, 7, more=r.message_id(2))
    equal((n.take(r.PATH_TEAR, 10), head.lsp("east")["state"]), ([], "up"))


ksft.main(on_a_router=False)
