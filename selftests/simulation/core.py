#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The daemon's core, by a third protocol that no file of the daemon knows: beacon.c."""
from lib import ksft
from lib.ksft import equal, keep
from lib.simulated import World


def lan():
    """Three routers, each with a routed port on one switch."""
    world = keep(World(""))
    for name in "abc":
        node = world[name]
        port = node.plug("lan", "lan", "routed")
        port.set_addresses(f"{port.local}/64", f"192.0.2.{node.number}/24")
        node.lines = ["beacon lan"]
    world.start()
    world.run(1)
    return world


def test_an_interface_of_any_role_has_any_number_of_neighbours():
    world = lan()
    equal(world["a"].show("neighbour"), [
        {"dev": "lan", "via": via, "beacon": "heard"}
        for via in ("192.0.2.2", "192.0.2.3", "fe80::2:2", "fe80::3:2")])
    equal([(caller["udp"], caller["raw"]) for caller in world["a"].show("beacon")],
          [(True, True)] * 2 + [(True, False)] * 2)
    world["c"].kill()
    world.run(4)
    equal(len(world["a"].show("neighbour")), 2)


def test_a_protocol_runs_only_while_the_file_asks_for_it():
    world = lan()
    world["c"].lines = []
    world["c"].load()
    world.run(4)
    equal([world["c"].show(topic) for topic in ("beacon", "neighbour", "lsp", "transit")], [[]] * 4)
    equal((len(world["a"].show("beacon")), world["c"].show("ted")),
          (2, [{"router-id": "0.0.0.3", "address": "fd00::3", "links": []}]))
    world["c"].lines = ["beacon lan"]
    world["c"].load()
    world.run(1)
    equal([len(world[name].show("beacon")) for name in "ac"], [4, 4])


def test_protocols_share_a_neighbour_and_outlast_each_other():
    world = keep(World("a-b"))
    a, b = world.nodes.values()
    a.add_lsp("east", "b")
    a.lines, b.lines = ["beacon b"], ["beacon a"]
    world.start()
    world.run(3)
    shared = {"dev": "b", "via": "fe80::2:2", "beacon": "heard"}
    whole = {**shared, "router-id": "0.0.0.2", "ospf": "full", "rsvp": "up", "reserved": 0}
    equal(a.show("neighbour"), [whole])

    links, lsps, a.links, a.lsps = a.links, a.lsps, {}, {}
    a.load()
    world.run(1)
    equal((a.show("neighbour"), a.entries("routes")), ([shared], {}))
    a.links, a.lsps = links, lsps
    a.load()
    world.run(5)
    equal((a.show("neighbour"), world.delivers("a", "east")), ([whole], True))


def test_an_earlier_runs_entries_go_even_if_no_protocol_runs():
    world = keep(World("a-b"))
    for head, tail in "ab", "ba":
        world[head].add_lsp("x", tail)
    world.start()
    world.run(3)
    a = world["a"]
    a.kill()
    a.links, a.lsps = {}, {}
    a.load()
    world.run(29)
    equal([len(a.entries(table)) for table in ("routes", "labels")], [0, 1])
    world.run(2)
    equal(a.entries("labels"), {})


ksft.main(on_a_router=False)
