#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Mirrored routes with the same next hops share one set, with its counters, buckets and load.

The routes lead to the links A, B and C.
"""
import json

from lib import frames, ksft
from lib.following import following, ip, mirrored, port_to
from lib.frames import V4, V6
from lib.ksft import between, each, equal, keep, wait_for
from lib.offer import Offer, numbered
from lib.router import flows, members, via

A, B, C = LINKS = 90, 91, 92
FLOWS = 120


def route(router, family, links, target):
    ip(router, family, *(f"route replace {family.subnet(link)} {target}" for link in links))
    mirrored(router)


def sharing(family, ports, settings=""):
    router = following(settings)
    route(router, family, LINKS, members(family, ports))
    return router


def paths(router, family, link):
    return router.paths(flows(family, FLOWS, link=link))


def of_hops(router, family, field, links=LINKS):
    """For each route, that field of each next hop."""
    routes = {entry["prefix"]: entry for entry in router.show("route")}
    return [[hop[field] for hop in routes[family.subnet(link)]["nexthop"]] for link in links]


def listed(router, family):
    lines = dict(line.split(" ", 1) for line in mirrored(router))
    return [lines.get(family.subnet(link)) for link in LINKS]


def tally(taken, ports):
    return [taken.count(port) for port in ports]


def test_live_rates_count_a_shared_set_once():
    router = sharing(V4, [1])
    route(router, V4, [C], members(V4, [1, 2]))
    watch = keep(router.started("tectl", "-j", "stats", "--watch", "interval", "300ms"))
    seen = [json.loads(watch.stdout.readline())]
    taken = paths(router, V4, A) + paths(router, V4, C)

    def total(rows):
        return sum(row["tx-pps"] * frame["interval"] / 1000
                   for frame in seen for row in frame[rows])

    def read():
        seen.append(json.loads(watch.stdout.readline()))
        return total("port") > 0.95 * len(taken)

    wait_for("the packets", read)
    read()
    between(total("nexthop"), 0.95 * len(taken), 1.05 * len(taken))


@each(V4, V6)
@each([1], [1, 2, 3])
def test_each_is_listed_and_counts_the_traffic_of_all(family, ports):
    router = sharing(family, ports)
    target = " ".join(f"nexthop {via(family, port)}" for port in ports)
    equal(listed(router, family), [target if ports[1:] else via(family, 1)] * 3)
    taken = []
    for link in A, C:
        taken += paths(router, family, link)
        equal(of_hops(router, family, "packets"), [tally(taken, ports)] * 3)


@each(V4, V6)
def test_a_route_that_changes_leaves_the_others_their_counters_and_flows(family):
    router = sharing(family, [1, 2, 3, 4], "algo resilient")
    # The buckets now differ from those of a new set.
    route(router, family, LINKS, members(family, [1, 2, 3]))
    before = {link: paths(router, family, link) for link in (A, B)}
    counted = tally(before[A] + before[B], [1, 2, 3])
    route(router, family, [A], members(family, [1, 3]))
    equal(of_hops(router, family, "packets"), [counted[::2], counted, counted])

    after = paths(router, family, A)
    equal({old for old, new in zip(before[A], after) if old != new}, {2}, "ports that lost flows")
    own = tally(before[A] + before[B] + after, [1, 3])
    equal(of_hops(router, family, "packets"), [own, counted, counted])
    equal(paths(router, family, B), before[B])

    counted = tally(before[A] + 2 * before[B], [1, 2, 3])
    route(router, family, [A], members(family, [1, 2, 3]))
    equal(of_hops(router, family, "packets"), [counted] * 3, "on its return")
    equal(paths(router, family, A), before[A])


@each(V4, V6)
def test_a_nexthop_object_that_changes_takes_its_routes_along(family):
    router = following()
    router.ip(*(f"nexthop add id {port} {via(family, port)}" for port in (1, 2, 3)),
              "nexthop add id 10 group 1/2")
    route(router, family, [A, B], "nhid 10")
    route(router, family, [C], members(family, [1, 2]))
    first = paths(router, family, C)
    router.ip("nexthop replace id 10 group 1/3")
    mirrored(router)
    second = paths(router, family, A)
    equal(of_hops(router, family, "packets"),
          [tally(first + second, [1, 3])] * 2 + [tally(first, [1, 2])])


@each(V4, V6)
@each("weights", "order", "gateway", "port", "number")
def test_routes_do_not_share_if_they_differ_in(family, what):
    router = sharing(family, [1, 2])
    first = f"nexthop {via(family, 1)}"
    other = {"weights": f"{first} nexthop {via(family, 2)} weight 3",
             "order": f"nexthop {via(family, 2)} {first}",
             "gateway": f"{first} nexthop via {family.addr(2, 3)} dev p2",
             "port": f"{first} nexthop via {family.addr(2, 2)} dev p3 onlink",
             "number": f"{first} nexthop {via(family, 2)} nexthop {via(family, 3)}"}[what]
    # Some kernels refuse an IPv6 gateway that is on another interface's subnet.
    router.ip(f"route add {family.addr(2, 2)} dev p3")
    route(router, family, [B], other)
    equal(listed(router, family)[1], other.removesuffix(" onlink"))
    counted = tally(paths(router, family, A), [1, 2])
    equal(of_hops(router, family, "packets"), [counted, [0] * other.count("nexthop"), counted])


def test_the_families_share_only_what_has_the_same_gateway():
    """The lookalike starts with the bytes of the IPv4 gateway, and ends in zeros."""
    router, lookalike = following(), V6.text(V4.raw(V4.addr(1, 2)) + bytes(12))
    router.ip(f"neigh add {lookalike} dev p1 lladdr {frames.mac(1, 3)}",
              f"neigh replace {V6.addr(1, 2)} dev p1 lladdr {frames.mac(1, 4)}")
    route(router, V4, [A], via(V4, 1))
    route(router, V6, [A], f"via {lookalike} dev p1 onlink")
    route(router, V4, [B], f"via inet6 {V6.addr(1, 2)} dev p1")
    route(router, V6, [B], via(V6, 1))
    for family, link, host, count in (V4, A, 2, 1), (V6, A, 3, 2), (V4, B, 4, 3), (V6, B, 4, 4):
        for packet in flows(family, count, link=link):
            equal(router.exchange(packet), [(1, frames.ethernet(
                frames.mac(1, host), frames.mac(1, 1), family.forwarded(packet)))])
    equal([of_hops(router, family, "packets", [A, B]) for family in (V4, V6)],
          [[[1], [3 + 4]], [[2], [3 + 4]]])


@each(V4, V6)
@each("deleted", "replaced", "left to the stack", "unfollowed")
def test_the_set_goes_when_its_last_route_is(family, how):
    def remove(link):
        subnet = family.subnet(link)
        ip(router, family, {"replaced": f"route replace {subnet} {via(family, 3)}",
                            "left to the stack": f"route replace {subnet} dev other"}
           .get(how, f"route del {subnet}"))
        mirrored(router)

    router = sharing(family, [1, 2])
    taken = paths(router, family, A)
    remove(A)
    remove(B)
    taken += paths(router, family, C)
    equal(of_hops(router, family, "packets", [C]), [tally(taken, [1, 2])])
    if how == "unfollowed":
        router.tectl("device set follow-kernel off", "device set follow-kernel on")
    else:
        remove(C)
    route(router, family, LINKS, members(family, [1, 2]))
    equal(of_hops(router, family, "packets"), [[0, 0]] * 3)


def check_sharing(router, family, ports):
    """All routes use just those ports, and count together. Returns the paths of their flows."""
    before = of_hops(router, family, "packets")[0]
    taken = [paths(router, family, link) for link in LINKS]
    equal([sorted({*one}) for one in taken], [ports] * 3, "ports")
    after = of_hops(router, family, "packets")
    equal((after, sum(after[0]) - sum(before)), ([after[0]] * 3, 3 * FLOWS), "counters")
    return taken


@each(V4, V6)
def test_all_lose_and_regain_a_port_s_carrier(family):
    router = sharing(family, [1, 2, 3])
    before = check_sharing(router, family, [1, 2, 3])
    router.carrier(2, False)
    wait_for("the loss", lambda: of_hops(router, family, "dead") == [[False, True, False]] * 3)
    check_sharing(router, family, [1, 3])
    router.carrier(2, True)
    wait_for("its return", lambda: {*paths(router, family, A)} == {1, 2, 3})
    equal(check_sharing(router, family, [1, 2, 3]), before)


@each(V4, V6)
def test_all_lose_and_regain_a_port(family):
    router = sharing(family, [1, 2, 3])
    before = check_sharing(router, family, [1, 2, 3])
    router.tectl("port del p2")
    equal(listed(router, family), ["stack # not-port"] * 3)
    equal([port_to(router, family, link) for link in LINKS], [None] * 3)
    router.tectl("port add p2", "route show")
    equal(check_sharing(router, family, [1, 2, 3]), before)


@each(V4, V6)
def test_all_take_the_mirror_s_new_algorithm(family):
    router, hops = sharing(family, [1, 2]), f"nexthop {via(family, 1)} nexthop {via(family, 2)}"
    for settings in "algo hrw", "algo resilient", "algo lcm mean 10%", "algo lcm mean 20%":
        counted = of_hops(router, family, "packets")
        router.tectl(f"device set {settings}")
        equal(listed(router, family), [f"{settings} {hops}"] * 3)
        equal(of_hops(router, family, "packets"), counted, settings)
        check_sharing(router, family, [1] if "lcm" in settings else [1, 2])
    router.tectl("device set algo hrw hash l3")
    equal(listed(router, family), [f"algo hrw hash l3 {hops}"] * 3)
    equal([len({*paths(router, family, link)}) for link in LINKS], [1] * 3, "ports in use")


def test_they_take_their_turns_together():
    router = sharing(V4, [1, 2, 3], "algo round-robin")
    equal(sorted(port_to(router, V4, link) for link in LINKS), [1, 2, 3])


def test_one_route_s_load_and_split_are_those_of_all():
    router = following()
    router.tectl("port set p1 rate 500kbit", "port set p2 rate 500kbit", "device set algo lcm")
    route(router, V4, LINKS, members(V4, [1, 2]))
    keep(Offer(router, numbered(V4, 50, A), 800e3))
    wait_for("all to use p2", lambda: all(second for _, second in of_hops(router, V4, "share")))


ksft.main()
