#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What adaptive, lcm and spill do with the load. The experiments have the exact figures."""
from lib import ksft
from lib.frames import V4, V6
from lib.ksft import between, each, equal, keep, wait_for
from lib.labels import gpt, labelled
from lib.offer import Offer, near, numbered
from lib.router import FAR, Router, via

UNIT = 0.5e6  # of rates and loads here, in bit/s
ENTRIES = ["route", "label"]


def hops(rates, weights=(1, 1, 1, 1), ops=""):
    return " ".join(f"nexthop {ops} {via(V6, port)} rate {rate * UNIT:.0f} weight {weight}"
                    for port, (rate, weight) in enumerate(zip(rates, weights), 1))


def configure(router, algo, rates, entry="route", **options):
    router.tectl(f"label replace 5 algo {algo} {hops(rates, ops='swap 6', **options)}"
                 if entry == "label" else
                 f"route replace {V4.subnet(FAR)} algo {algo} {hops(rates, **options)}")


def start(algo, rates, flows, load, entry="route", **options):
    router, packets = keep(Router(len(rates))), numbered(V4, flows)
    if entry == "label":
        router.core(*range(len(rates) + 1))
        packets = [labelled(packet, "push 5") for packet in numbered(V6, flows)]
    configure(router, algo, rates, entry, **options)
    return router, keep(Offer(router, packets, load * UNIT))


def shares_reach(offer, load, *bounds, frames=0):
    offer.rate = load * UNIT
    offer.wait_for_shares(*bounds, frames=frames)


@each(*ENTRIES)
def test_lcm_up_and_down(entry):
    """A late sender looks like a burst, so the primary may rest anywhere between the thresholds."""
    _, offer = start("lcm", [1, 1], 50, 0.3, entry)
    equal(offer.steady_paths(3), [1] * 50)
    shares_reach(offer, 0.8, (48, 76))
    shares_reach(offer, 1.6, *near(50))
    shares_reach(offer, 0.55, (68, 100))
    shares_reach(offer, 0.3, (100, 100))


def test_lcm_evens_out_parts_of_unequal_rates():
    _, offer = start("lcm", [1.5, 0.5], 50, 1.8)
    shares_reach(offer, 1.8, *near(75))


def test_lcm_returns_to_its_split_after_an_outage():
    router, offer = start("lcm interval 500ms alpha 0.5", [1, 1], 50, 1.6)
    shares_reach(offer, 1.6, *near(50))
    router.carrier(1, False)
    wait_for("the load to follow", lambda: router.hops()[0]["load"] < 5)
    router.carrier(1, True)
    wait_for("its return", lambda: 1 in offer.paths())
    for _ in range(8):
        between(offer.shares()[1], 35, 62, "the primary's share")


def test_lcm_leaves_one_large_flow_alone():
    _, offer = start("lcm congestion 20 mean 10", [1, 1], 1, 0.8)
    equal(offer.steady_paths(400), [1])


@each("adaptive gap 10s", "lcm", "spill")
def test_a_dead_next_hop_is_avoided_at_once(algo):
    router, offer = start(algo, [2, 2], 20, 0.4)
    assert 1 in offer.paths()
    router.carrier(1, False)
    equal(offer.paths(), [2] * 20)
    equal(router.drops().keys() - {"transmit"}, set())
    router.carrier(1, True)
    wait_for("its return", lambda: not router.dead())
    router.tectl("port del p2")
    equal(offer.paths(), [1] * 20)


@each(*ENTRIES)
def test_adaptive_makes_the_load_fit(entry):
    """No flow pauses for as long as this gap, so every move is forced."""
    router, offer = start("adaptive gap 10s", [99] * 4, 40, 1.6, entry)
    assert offer.shares()[3] > 13, "the load would fit as it is"
    configure(router, "adaptive gap 10s", [1, 1, 0.2, 0.2], entry)
    shares_reach(offer, 1.6, (0, 62), (0, 62), (0, 12), (0, 12))


def test_adaptive_moves_a_flow_with_room_only_after_a_pause():
    router, offer = start("adaptive gap 10s", [4, 4], 20, 0.4)
    paths = offer.paths()
    router.tectl(f"group report {via(V6, 1)} load 60 lifetime 3600s")
    wait_for("the report", lambda: router.hops()[0]["load"] > 50)
    equal((1 in paths, offer.steady_paths()), (True, paths))
    configure(router, "adaptive gap 10ms", [4, 4])
    shares_reach(offer, 0.4, (0, 0))


def test_adaptive_moves_the_one_flow_that_will_do():
    router = keep(Router(2))
    router.tectl(f"route add {V4.subnet(FAR)} algo adaptive gap 10s {hops([9, 9])} backup")
    large, *small = numbered(V4, 11)
    offer = keep(Offer(router, [one for packet in small for one in (large, packet)], 0.8 * UNIT))
    equal(offer.steady_paths(), [1] * 11)
    configure(router, "adaptive gap 10s", [0.7, 9])
    wait_for("a move", lambda: 2 in offer.paths())
    equal(offer.steady_paths(), [2] + [1] * 10)


def test_adaptive_leaves_a_flow_that_fits_nowhere():
    router, offer = start("adaptive gap 10s", [0.5, 0.5], 1, 1)
    wait_for("the overload", lambda: max(hop["load"] for hop in router.hops()) > 150)
    offer.steady_paths(400)


@each(*ENTRIES)
def test_spill_fills_in_order_and_then_by_weight(entry):
    _, offer = start("spill limit 50 block 2000", [0.5] * 3, 1, 0.1, entry, weights=[3, 2, 1])
    shares_reach(offer, 0.1, (100, 100), frames=50)
    shares_reach(offer, 0.4, *near(62.5, 37.5, 0), frames=150)
    shares_reach(offer, 0.65, *near(38.5, 38.5, 23), frames=250)
    shares_reach(offer, 2, *near(50, 33.3, 16.7), frames=500)
    shares_reach(offer, 0.1, (100, 100), frames=50)


def test_spill_holds_two_cpus_to_one_limit():
    """Each alone stays under the limit. A guest with one CPU has just two senders."""
    router, offers = keep(Router(2)), []
    configure(router, "spill limit 50", [1, 9])
    for cpu in min, max:
        with ksft.on_one_cpu(cpu):
            offers.append(keep(Offer(router, numbered(V4, 1), 0.4 * UNIT)))
    offers[0].wait_for_shares(*near(62.5, 37.5), frames=300)


def test_spill_allows_for_what_a_nested_group_adds():
    router = keep(Router(2)).core(1)
    router.tectl(f"group add 1 algo replicate nexthop {gpt(1)} {via(V6, 1)}",
                 f"route add {V4.subnet(FAR)} algo spill nexthop group 1 rate {UNIT:.0f} "
                 f"nexthop {via(V6, 2)}")
    shares_reach(keep(Offer(router, numbered(V4, 1), UNIT)), 1, *near(75 * 250 / 290), frames=600)


def test_spill_leaves_room_for_a_reported_load():
    router, offer = start("spill", [1, 1], 1, 0.4)
    wait_for("the load", lambda: 38 < router.hops()[0]["load"] < 42)
    router.tectl(f"group report {via(V6, 1)} load 95 lifetime 3600s")
    shares_reach(offer, 0.4, (25, 75), frames=100)
    between(router.hops()[0]["load"], 65, 85, "the first's load")


ksft.main()
