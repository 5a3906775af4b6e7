#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How load is measured, shown and reported."""
import socket

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import between, contains, each, equal, keep, lasting, wait_for
from lib.offer import Offer, Source, numbered
from lib.router import FAR, Router, via
from lib.traffic import UDP_SEGMENT

ROUTE = f"route add {V4.subnet(FAR)} group 1"
PAIR = f"nexthop {via(V4, 1)} rate 1mbit nexthop {via(V4, 2)} rate 1mbit"


def column(router, key, what="group"):
    return [hop[key] for hop in router.hops(what)]


def loads_reach(router, *expected, what="group"):
    """They must stay there for more than two samples."""
    wait_for(f"loads of {expected}", lasting(0.6, lambda: all(
        abs(load - goal) <= goal / 10
        for load, goal in zip(column(router, "load", what), expected))))


def test_a_link_s_speed_is_read_again_when_it_comes_up():
    ksft.need("ethtool")
    router = keep(Router(1))
    router.tectl("group add 1 algo adaptive nexthop dev p1")
    router.set_link("p1", False)
    router.run("ethtool", "-s", "p1", "speed", "2500")
    router.set_link("p1", True)
    wait_for("the speed", lambda: column(router, "rate") == [2500e6])


def test_whose_rate_counts():
    ksft.need("ethtool")
    router = keep(Router())
    router.run("ethtool", "-s", "p3", "speed", "100")
    router.tectl("port set p1 rate 3mbit", "port set p2 rate 2mbit",
                 "group add 2 nexthop dev p1 nexthop dev p2 nexthop dev p3 backup",
                 "group add 3 algo replicate nexthop dev p1 nexthop dev p2",
                 "group add 1 algo adaptive nexthop dev p1 rate 1mbit nexthop dev p2 "
                 "nexthop dev p3 nexthop group 2 nexthop group 3")
    equal(column(router, "rate"), [1e6, 2e6, 100e6, 5e6, 2e6])
    router.tectl("port set p2 rate 7mbit")
    equal(column(router, "rate"), [1e6, 7e6, 100e6, 10e6, 3e6])
    equal(router.run("tectl", "-s", "group", "show", "1").stdout.splitlines()[1],
          "    dev p1 packets 0 bytes 0 rate 1mbit load 0% share 0%")


@each("adaptive", "lcm", "spill")
def test_load_follows_the_traffic(algo):
    router = keep(Router(2))
    router.tectl(f"group add 1 algo {algo} {PAIR} backup", ROUTE)
    offer = keep(Offer(router, numbered(V4, 20), 0.3e6))
    loads_reach(router, 30, 0)
    equal(column(router, "share"), [100, 0])
    offer.stop()
    loads_reach(router, 0, 0)


def test_a_ports_rate_is_shared_and_a_next_hops_is_not():
    """Its queue refuses most of the packets. They count all the same."""
    router = keep(Router(1))
    router.run(*"tc qdisc replace dev p1 root tbf rate 50kbit burst 1600 limit 1600".split())
    router.tectl("port set p1 rate 250kbit", f"route add {V4.subnet(FAR)} {via(V4, 1)}",
                 f"group add 1 algo spill nexthop {via(V4, 1)} nexthop {via(V6, 1)} rate 1mbit")
    keep(Offer(router, numbered(V4, 20), 0.4e6))
    loads_reach(router, 160, 0)


def test_a_gso_packet_weighs_what_its_segments_will():
    router = keep(Router(1))
    router.tectl(f"group add 1 algo adaptive nexthop {via(V4, 1)} rate 1mbit", ROUTE)
    router.ip(f"route add {V4.subnet(FAR)} dev te0 src {V4.addr(0, 1)}")
    sender = keep(router.socket(V4.af, socket.SOCK_DGRAM))
    sender.setsockopt(socket.SOL_UDP, UDP_SEGMENT, 8)
    keep(Source(lambda _: sender.sendto(bytes(80), (V4.addr(FAR, 9), 9)), 10 * 50, 0.4e6))
    loads_reach(router, 40)


def test_a_report_moves_traffic_until_it_is_stale():
    router = keep(Router(2))
    router.tectl(f"group add 1 algo lcm {PAIR}", ROUTE)
    offer = keep(Offer(router, numbered(V4, 40), 0.25e6))
    loads_reach(router, 25, 0)
    equal(offer.shares(), {1: 100})

    router.tectl(f"group report {via(V4, 1)} load 150 lifetime 3600s")
    wait_for("the flows to leave", lambda: offer.shares() == {2: 100})
    loads_reach(router, 125, 25)
    equal(column(router, "reported"), [True, False])
    contains(router.run("tectl", "-s", "group").stdout, "% reported\n")

    router.tectl(f"group report {via(V4, 1)} load 125 lifetime 300ms")
    wait_for("the flows to return", lambda: offer.shares() == {1: 100})
    loads_reach(router, 25, 0)
    equal(column(router, "reported"), [False, False])


def test_a_report_is_smoothed_like_any_sample():
    router = keep(Router(2))
    router.tectl(f"group add 1 algo lcm alpha 0.001 {PAIR}", ROUTE)
    keep(Offer(router, numbered(V4, 20), 0.5e6))
    wait_for("some samples", lambda: column(router, "load")[0] > 0.1)
    router.tectl(f"group report {via(V4, 1)} load 50")
    between(column(router, "load")[0], 0.1, 10, "the load")


def test_a_report_goes_to_every_group_with_that_path():
    router = keep(Router(1)).core(1)
    first, second = (f"push {label} {via(V6, 1)}" for label in (1, 2))
    hops = f"nexthop {first} nexthop {second} nexthop group 2"
    router.tectl("group add 2 dev p0", f"group add 1 algo adaptive {hops}",
                 f"label add 1 algo spill {hops}", f"route add ::/0 algo adaptive {hops}",
                 f"group report {second} load 80 lifetime 3600s",
                 "group report group 2 load 12.5% lifetime 3600s")
    for what in "group", "label", "route":
        loads_reach(router, 0, 80, 12.5, what=what)
    router.tectl(f"group report {second} load 80 lifetime 0")
    equal(column(router, "reported"), [False, False, True])
    loads_reach(router, 0, 0, 12.5)


def test_replace_keeps_the_load_and_the_flows():
    router = keep(Router(2))
    router.tectl(f"group add 1 algo lcm congestion 20 mean 10 {PAIR}", ROUTE)
    offer = keep(Offer(router, numbered(V4, 40), 0.5e6))
    loads_reach(router, 25, 25)
    # With this interval, nothing is sampled any more.
    router.tectl(f"group replace 1 algo lcm interval 60s {PAIR}")
    loads, paths = column(router, "load"), offer.paths()
    between(sum(loads), 30, 70, "load")
    between(paths.count(1), 10, 30, "flows on the primary")
    router.tectl(f"group replace 1 algo lcm interval 60s mean 30 {PAIR}")
    equal((column(router, "load"), offer.paths()), (loads, paths))


ksft.main()
