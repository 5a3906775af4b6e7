#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Next hops that die and return.

The first cases use lib/router.py's router. The rest have real neighbours:

                  +-- g1
    src --- r ----+          the gateways count what reaches the far address
                  +-- g2
"""
import itertools
import socket
from collections import Counter

from lib import frames, ksft
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, wait_for
from lib.network import Network
from lib.router import FAR, Router, flows, members, via

ALGORITHMS = ["hash-threshold", "modulo", "hrw", "resilient", "round-robin", "random"]
QUICK_NEIGHBOURS = {"base_reachable_time_ms": 500, "delay_first_probe_time": 1,
                    "retrans_time_ms": 300}


def wait_until_dead(router, ports, what="route"):
    wait_for(f"{ports} to be the dead ones", lambda: router.dead(what) == ports)


@each(*ALGORITHMS)
def test_no_loss_after_carrier_loss(algo):
    """Link watch reports at most once a second, so the later cuts are not reported in time."""
    router = keep(Router())
    router.tectl(f"route add {V4.subnet(FAR)} algo {algo} {members(V4, [1, 2, 3, 4])}")
    packets, live = flows(V4, 120), {1, 2, 3, 4}
    for port in 2, 4, 1:
        equal(set(router.paths(packets)), live)
        router.carrier(port, False)
        live.remove(port)
    equal(set(router.paths(packets)), {3})
    equal(router.drops(), {})


@each("hash-threshold", "resilient", "round-robin")
def test_next_hops_return_after_flaps(algo):
    router = keep(Router(2))
    router.tectl(f"route add {V6.subnet(FAR)} algo {algo} {members(V6, [1, 2])}")
    for flap in range(8):
        # New flows each time, since resilient leaves busy ones where they are.
        packets = flows(V6, 40, first=80 * flap)
        port = 1 + flap % 2
        for _ in range(1 + flap % 3):
            router.carrier(port, False)
            equal(set(router.paths(packets)), {3 - port})
            router.carrier(port, True)
        wait_until_dead(router, [])
        equal(set(router.paths(flows(V6, 40, first=80 * flap + 40))), {1, 2})
    equal(router.drops(), {})


def test_port_set_down_and_up():
    router = keep(Router(2))
    router.tectl(f"route add {V4.subnet(FAR)} {members(V4, [1, 2])}")
    router.ip("link set p1 down")
    equal(set(router.paths(flows(V4, 40))), {2})
    router.ip("link set p1 up", f"neigh add {V4.addr(1, 2)} lladdr {frames.mac(1, 2)} dev p1")
    equal(set(router.paths(flows(V4, 40))), {1, 2})


@each("hash-threshold", "hrw", "resilient", "random")
def test_backups_wait_for_all_others(algo):
    router = keep(Router())
    router.tectl(f"route add {V4.subnet(FAR)} algo {algo} nexthop {via(V4, 3)} backup "
                 f"{members(V4, [1, 2])} nexthop {via(V4, 4)} weight 3 backup")
    packets = flows(V4, 400)
    equal(set(router.paths(packets)), {1, 2})
    router.carrier(1, False)
    equal(set(router.paths(packets)), {2})
    router.carrier(2, False)
    counts = Counter(router.paths(packets))
    equal(set(counts), {3, 4})
    ksft.between(counts[4], 255, 345, "the heavier backup's flows")
    router.carrier(1, True)
    wait_for("the primary", lambda: set(router.paths(packets)) == {1})


def test_nested_group_dies_with_its_last_next_hop():
    router = keep(Router(3))
    router.tectl(f"group add 1 {members(V4, [1, 2])}",
                 f"route add {V4.subnet(FAR)} nexthop group 1 nexthop {via(V4, 3)} backup")
    packets = flows(V4, 60)
    for cut, left in (1, {2}), (2, {3}):
        router.carrier(cut, False)
        equal(set(router.paths(packets)), left)
    wait_until_dead(router, [1])
    router.carrier(1, True)
    wait_for("the group", lambda: set(router.paths(packets)) == {1})
    router.tectl(f"group replace 1 {via(V4, 2)}")
    equal((router.dead(), set(router.paths(packets))), ([1], {3}))


@each(V4, V6)
def test_all_dead_draws_an_error(family):
    router = keep(Router(1))
    router.tectl(f"route add {family.subnet(FAR)} {via(family, 1)}")
    router.carrier(1, False)
    [error] = router.exchange(flows(family, 1)[0])
    equal((error.port, family.read_icmp(error.packet)[0]), (0, family.no_route))
    equal(router.drops(), {"no-next-hop": 1})


@each("vlan id 5", "macvlan")
def test_stacked_port_follows_its_cable(kind):
    router = keep(Router(3))
    router.ip("link set p1 nomaster", f"link add link p1 name v1 up type {kind}",
              f"neigh add {V4.addr(1, 2)} lladdr {frames.mac(1, 2)} dev v1")
    router.tectl("port add v1", f"route add {V4.subnet(FAR)} "
                 f"nexthop via {V4.addr(1, 2)} dev v1 {members(V4, [2])}")
    packets = flows(V4, 40)
    for _ in range(3):
        wait_for("both paths", lambda: set(router.paths(packets)) == {1, 2})
        router.carrier(1, False)
        equal(set(router.paths(packets)), {2})
        router.carrier(1, True)
    wait_for("both paths", lambda: set(router.paths(packets)) == {1, 2})


@each(V4, V6)
def test_packets_wait_for_their_neighbour(family):
    router = keep(Router(1, static_neighbours=False))
    router.sysctl({f"net.ipv{family.version}.neigh.p1.retrans_time_ms": 60000})
    router.tectl(f"route add {family.subnet(FAR)} {via(family, 1)}")
    packets = flows(family, 2000)
    router.write(packets)
    equal(router.read(), [])
    router.ip(f"neigh replace {family.addr(1, 2)} lladdr {frames.mac(1, 2)} dev p1")

    lost = router.drops()["hold-full"]
    ksft.between(lost, 1000, 1950, "packets over the bound")
    equal([sent.packet for sent in router.read(2000 - lost)],
          [family.forwarded(packet) for packet in packets[lost:]], "the newest, in order")


@each(V4, V6)
@each("gateway", "on-link")
def test_absent_neighbour_draws_an_error(family, kind):
    router = keep(Router(1, static_neighbours=False))
    router.sysctl({f"net.ipv{family.version}.neigh.p1.retrans_time_ms": 50})
    hop = via(family, 1) if kind == "gateway" else "dev p1"
    router.tectl(f"route add {family.subnet(FAR)} {hop}")
    [error] = router.exchange(flows(family, 1)[0])
    equal((error.port, family.read_icmp(error.packet)[0]), (0, family.no_host))
    equal(router.drops(), {"unresolved": 1})


@each(V4, V6)
def test_an_error_by_the_failed_gateway_does_not_hide_its_failure(family):
    router = keep(Router(2, static_neighbours=False))
    router.ip(f"route add {family.subnet(50)} {via(family, 1)}")
    router.tectl(f"route add {family.subnet(FAR)} nexthop {via(family, 1)} nexthop dev p2 backup")

    def dead_under_traffic():
        router.write([family.udp(family.addr(50, 9), family.addr(FAR, 9))])
        router.read()
        return router.dead()

    equal(wait_for("the gateway to die", dead_under_traffic), ["p1"])


def test_gateway_on_a_port_without_ipv6():
    router = keep(Router(2))
    router.tectl(f"route add {V6.subnet(FAR)} {members(V6, [1, 2])}")
    router.ip("link set p1 mtu 1200")
    router.write(flows(V6, 20))
    wait_until_dead(router, ["p1"])
    router.ip("link set p1 mtu 1500",
              f"neigh replace {V6.addr(1, 2)} lladdr {frames.mac(1, 2)} dev p1")
    wait_until_dead(router, [])


class Gateways:
    def __init__(self, family, algo="hash-threshold"):
        self.family = family
        self.net = net = keep(Network([("src", "r"), ("r", "g1"), ("r", "g2")], ["r"]))
        self.far = (family.addr(FAR, 9), 9)
        self.sinks, self.rounds = {}, itertools.count()
        net["src"].ip(f"route add {family.default} {net.via(family, 'src', 'r')}")
        for name in "g1", "g2":
            net[name].ip(family.addr_add(FAR, 9, "lo"))
            net["r"].sysctl({f"net.ipv{family.version}.neigh.{name}.{key}": value
                             for key, value in QUICK_NEIGHBOURS.items()})
            self.sinks[name] = keep(net[name].socket(family.af, socket.SOCK_DGRAM))
            self.sinks[name].bind(("", 9))
            self.sinks[name].setblocking(False)
        net["r"].tectl(f"route add {family.subnet(FAR)} algo {algo} " + " ".join(
            f"nexthop {net.via(family, 'r', name)}" for name in self.sinks))
        self.senders = [keep(net["src"].socket(family.af, socket.SOCK_DGRAM)) for _ in range(32)]

    def arrivals(self):
        """Sends a packet in each flow, and tells where those arrived that did so at once."""
        turn = next(self.rounds) % 256
        for flow, sender in enumerate(self.senders):
            sender.sendto(bytes([turn, flow]), self.far)
        arrived = {}
        for name, sink in self.sinks.items():
            try:
                while data := sink.recv(2):
                    if data[0] == turn:
                        arrived[data[1]] = name
            except BlockingIOError:
                pass
        return arrived

    def settle_on(self, *names):
        def settled():
            arrived = self.arrivals()
            return len(arrived) == len(self.senders) and {*arrived.values()} == {*names} and arrived
        return wait_for(f"all flows to arrive, at {names}", settled)


@each(V4, V6)
def test_silent_gateway(family):
    gateways = Gateways(family)
    net = gateways.net
    address = f"{net.addr(family, 'g1', 'r')}/{family.link_len} dev r"
    gateways.settle_on("g1", "g2")
    for _ in range(2):
        net["g1"].ip(f"addr del {address}")
        gateways.settle_on("g2")
        wait_until_dead(net["r"], ["g1"])
        net["g1"].ip(f"addr add {address}")
        wait_for("g1 to return, with no traffic", lambda: not gateways.net["r"].dead())
        gateways.settle_on("g1", "g2")


@each(V4, V6)
def test_gateway_changes_its_mac(family):
    gateways = Gateways(family)
    before = gateways.settle_on("g1", "g2")
    gateways.net["g1"].ip("link set r address 02:00:00:00:77:77")
    wait_for("the flows to reach g1 again", lambda: gateways.arrivals() == before)
    ksft.contains(gateways.net["r"].ip("neigh show dev g1"), "02:00:00:00:77:77")


@each(V4, V6)
def test_neighbour_flush_moves_no_flow(family):
    gateways = Gateways(family, "resilient")
    before = gateways.settle_on("g1", "g2")
    gateways.net["r"].ip("neigh flush dev g1", "neigh flush dev g2")
    equal(gateways.net["r"].dead(), [])
    equal(gateways.settle_on("g1", "g2"), before)
    equal(gateways.net["r"].drops(), {})


ksft.main()
