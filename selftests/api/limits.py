#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Limits, each at its value and one past it. capacity.py has those of routes and labels."""
import errno

from lib import ksft
from lib.core import PLAIN, domain
from lib.fabric import raw_socket
from lib.frames import V4, V6
from lib.genl import Client, attrs
from lib.ksft import contains, each, equal, keep
from lib.labels import labelled
from lib.netns import Netns
from lib.router import FAR, Router, flows, via
from lib.switch import ALL, TEST_TYPE, Switch, frame, station


@each("hash-threshold", "modulo", "hrw", "resilient", "round-robin", "random", "replicate")
def test_256_next_hops_of_the_greatest_weight_with(algo):
    router = keep(Router(0))
    router.ip("link add sink up type dummy", V4.addr_add(1, 1, "sink"))
    router.tectl("port add sink", f"route add {V4.subnet(FAR)} algo {algo} " + " ".join(
        f"nexthop via 10.1.1.{n} dev sink weight 65535" for n in range(256)))
    # With 12,000 packets, chance leaves a next hop without one in one run of 10 ** 18.
    router.write(flows(V4, {"replicate": 1, "random": 12000}.get(algo, 3500)))
    equal([hop["packets"] > 0 for hop in router.hops()], [True] * 256)


def test_one_next_hop_and_one_weight_more():
    router = keep(Router(0))
    client, port = keep(Client(router)), router.ifindex("p0")

    def add(count, weight):
        return client.request("GROUP_REPLACE", attrs(DEVICE=router.ifindex("te0"), GROUP=1, HOP=[
            {"PORT": port, "VIA": bytes([10, 1, n // 256, n % 256]), "WEIGHT": weight}
            for n in range(count)]))

    equal([add(256, 1), add(1, 65535)], [(0, "")] * 2)
    equal([add(257, 1), add(0, 1)], [(errno.ERANGE, "A group has 1 to 256 next hops")] * 2)
    equal([add(1, 65536), add(1, 0)], [(errno.ERANGE, "A weight is 1 to 65535")] * 2)


def test_four_labels_and_the_sender_s():
    router, four = domain(), "push 1 push 2 push 3 push 4"
    router.tectl(f"route add {V6.subnet(FAR)} {four} {via(V6, 1)}",
                 f"label add 4 push 5 {via(V6, 2)}")
    sent, = router.exchange(PLAIN)
    equal(sent.packet, V6.forwarded(labelled(PLAIN, four)))
    router.exchange(sent.packet, port=1, expect=0)
    equal(router.drops(), {"too-deep": 1})
    contains(router.refusal(f"route replace {V6.subnet(FAR)} {four} push 5 dev p1"), "4 labels")


def test_256_ports():
    ns = keep(Netns())
    ns.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    ns.ip(*(f"link add d{n} up type dummy" for n in range(257)))
    ns.tectl("device add te0", *(f"port add d{n} role bridged" for n in range(256)))
    contains(ns.refusal("port add d256"), "at most 256 ports")
    keep(raw_socket(ns, "te0", TEST_TYPE)).send(frame(ALL, station(1)))
    equal({port["iface"]: port["tx-packets"] for port in ns.show("port")},
          {f"d{n}": 1 for n in range(256)})


def test_65536_stations_or_as_many_as_are_set():
    sw = keep(Switch(2, "ageing-time 3600s"))
    sw.pass_on(1, frame(ALL, station(0)))
    sw.write(0, *(frame(station(0), station(n)) for n in range(1, 65536 + 1)))
    equal(sw.tectl("station show").replace(" locked", "").splitlines(),
          [f"{station(n)} dev p{int(not n)}" for n in range(65536)])
    sw.tectl("device set max-stations 65537")
    sw.write(0, *(frame(station(0), station(n)) for n in (65536, 65537)))
    equal(sw.stats()["stations"], 65537)
    sw.tectl("device set max-stations 1048576")
    contains(sw.refusal("device set max-stations 1048577", status=1), "1 to 1048576")
    sw.tectl("station flush")
    equal(sw.stats()["stations"], 0)


ksft.main()
