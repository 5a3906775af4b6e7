#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Groups and next hops that share a port or a path must not all make the same move."""
from lib import ksft
from lib.frames import V4, V6
from lib.ksft import between, equal, keep, lasting, wait_for
from lib.offer import HOLD, Offer, near, numbered
from lib.router import FAR, Router, via

RATE = 0.5e6
PAIR = f"nexthop {via(V4, 1)} nexthop {via(V4, 2)}"
SIBLINGS = f"nexthop {via(V4, 1)} nexthop {via(V6, 1)}"
FLOWS = 40


def route(router, routes, target):
    router.tectl(*(f"route replace {V4.subnet(FAR + n)} {target}" for n in range(routes)))


def start(routes, target, load, rates=(RATE, RATE)):
    """Each route has a group of its own, and as many flows as the others."""
    router = keep(Router(2))
    router.tectl(*(f"port set p{port} rate {rate:.0f}" for port, rate in enumerate(rates, 1)))
    route(router, routes, target)
    packets = [numbered(V4, FLOWS, FAR + n) for n in range(routes)]
    return router, keep(Offer(router, [packets[flow % routes][flow] for flow in range(FLOWS)],
                              load * RATE))


def test_adaptive_groups_on_the_same_ports():
    router, offer = start(8, f"algo adaptive gap 10s {PAIR} backup", 1.4)
    equal(offer.steady_paths(10), [1] * FLOWS)
    wait_for("the overload", lambda: router.hops()[0]["load"] > 130)
    route(router, 8, f"algo adaptive gap 10s {PAIR}")
    between(max(offer.shares()[2] for _ in range(15)), 0, 71, "the most that moved")
    offer.wait_for_shares((29, 71), times=10)


def test_lcm_groups_on_the_same_ports():
    _, offer = start(5, f"algo lcm alpha 1 interval 500ms {PAIR}", 0.8)
    offer.wait_for_shares((45, 80), times=10)


def test_spill_groups_on_the_same_ports():
    """Under one replicate, they all take their samples at the same packet."""
    router = keep(Router(2))
    router.tectl(f"port set p1 rate {2 * RATE:.0f}",
                 *(f"group add {group} algo spill {PAIR}" for group in range(1, 21)),
                 f"route add {V4.subnet(FAR)} algo replicate " +
                 " ".join(f"nexthop group {group}" for group in range(1, 21)))
    offer = keep(Offer(router, numbered(V4, 1), 2 * RATE * 2 / 20))
    offer.wait_for_shares((25, 50), frames=120, times=15)


def test_an_idle_spill_group_has_its_room_at_once():
    """The busy group wants more of the port at every sample, and is still one rival."""
    router = keep(Router(2))
    router.tectl("port set p1 rate 10mbit", "port set p2 rate 1gbit",
                 f"route add {V4.subnet(FAR)} algo spill limit 0.5 {PAIR}",
                 f"route add {V4.subnet(FAR + 1)} algo spill {PAIR}")
    offer = keep(Offer(router, numbered(V4, 1), RATE / 2))
    offer.wait_for_shares((5, 40), frames=100, times=6)
    offer.stop()
    equal(router.paths(numbered(V4, FLOWS + 1, FAR + 1)[1:]), [1] * FLOWS)


def test_groups_with_the_same_report():
    """The path carries 60% of other traffic, so half of ours has to leave, and no more."""
    router, offer = start(8, f"algo lcm congestion 80 {PAIR}", 0.4)
    wait_for("the load", lambda: 37 < router.hops()[0]["load"] < 43)
    router.tectl(f"group report {via(V4, 1)} load 100 lifetime 3600s")
    offer.wait_for_shares((25, 60), times=10)


def test_spill_over_two_next_hops_on_one_port():
    _, offer = start(1, f"algo spill {SIBLINGS} nexthop {via(V4, 2)}", 1.25)
    offer.wait_for_shares(*near(60, 40), frames=300)


def test_adaptive_over_two_next_hops_on_one_port():
    hops = f"algo adaptive gap 10s {SIBLINGS} nexthop {via(V4, 2)}"
    router, offer = start(1, f"{hops} backup", 1.3)
    equal(offer.steady_paths(10), [1] * FLOWS)
    route(router, 1, hops)
    offer.wait_for_shares((23, 77))


def test_a_group_with_one_port_tells_its_next_hops_apart():
    router, _ = start(1, f"algo lcm {SIBLINGS}", 0.8)
    wait_for("a split", lasting(HOLD, lambda: 20 < router.hops()[1]["share"] < 55))


ksft.main()
