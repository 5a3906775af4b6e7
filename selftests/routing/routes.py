#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Which route a packet takes. The router is lib/router.py's."""
import ipaddress
import random

from lib import frames, ksft
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep
from lib.router import FAR, Router, via


@each(V4, V6)
def test_precedence(family):
    """Each route beats all that follow it. They go one by one, best first."""
    router = keep(Router(2))
    src, dst = family.addr(50, 9), family.addr(FAR, 9)
    near, wide = family.subnet(FAR), family.subnet(50)
    matches = [f"{dst} metric 9", f"{near} from {src} metric 9", f"{near} from {wide} iif p0",
               f"{near} from {wide} dscp 46", f"{near} from {wide}",
               f"{near} iif p0 dscp 46 metric 9", f"{near} iif p0 metric 9",
               f"{near} dscp 46 metric 9", f"{near} metric 1", f"{near} metric 4294967295",
               f"{family.default} from {src} iif p0 dscp 46", family.default]
    misses = [f"{dst} from {family.subnet(51)}", f"{dst} iif p1", f"{dst} dscp 0",
              f"{dst} from {wide} iif p0 dscp 45", family.addr(FAR, 8)]
    shuffled = random.Random(1).sample(matches + misses, len(matches + misses))
    router.tectl(*(f"route add {match} {via(family, 2)}" for match in shuffled))

    packet = family.udp(src, dst, tos=46 << 2 | 1)
    for match in matches:
        router.tectl(f"route replace {match} {via(family, 1)}")
        equal(router.port_of(packet), 1, match)
        router.tectl(f"route del {match}")
    equal(router.port_of(packet), None)


class Model:
    """Random routes that nest and collide, and a linear search of them."""

    def __init__(self, family, seed):
        self.family, self.rng, self.routes = family, random.Random(seed), {}
        top = 64 << 24 if family is V4 else 0x40 << 120
        self.anchors = [top | self.rng.getrandbits(family.bits - 3) for _ in range(4)]

    def address(self):
        low = self.rng.getrandbits(self.rng.randint(0, self.family.bits - 3))
        return self.rng.choice(self.anchors) ^ low

    def prefix(self):
        length = self.rng.randint(0, self.family.bits)
        spare = self.family.bits - length
        return self.address() >> spare << spare, length

    def text(self, address):
        return self.family.text(address.to_bytes(self.family.bits // 8, "big"))

    def words(self, match):
        dst, src, iif, dscp, metric = match
        return " ".join(filter(None, [
            f"{self.text(dst[0])}/{dst[1]}", src[1] and f"from {self.text(src[0])}/{src[1]}",
            iif is not None and f"iif p{iif}", dscp is not None and f"dscp {dscp}",
            metric and f"metric {metric}"]))

    def add(self):
        rng = self.rng
        again = self.routes and rng.random() < 0.3
        dst = rng.choice(list(self.routes))[0] if again else self.prefix()
        match = (dst, self.prefix() if rng.random() < 0.25 else (0, 0),
                 rng.choice([None] * 4 + [0, 1]), rng.choice([None] * 4 + [0, 1]), rng.randrange(2))
        self.routes[match] = rng.randint(2, 7)
        return f"route replace {self.words(match)} {via(self.family, self.routes[match])}"

    def delete(self):
        match = self.rng.choice(list(self.routes))
        del self.routes[match]
        return f"route del {self.words(match)}"

    def lookup(self, dst, src, iif, dscp):
        bits = self.family.bits
        found = [(-d[1], -s[1], i is None, c is None, metric, port)
                 for (d, s, i, c, metric), port in self.routes.items()
                 if not (d[0] ^ dst) >> bits - d[1] and not (s[0] ^ src) >> bits - s[1]
                 and i in (None, iif) and c in (None, dscp)]
        return min(found)[-1] if found else None


@each(V4, V6)
@each(1, 2)
def test_against_a_linear_search(family, seed):
    router, model = keep(Router(7)), Model(family, seed)
    for adds, deletes in (6, 0), (300, 20), (100, 200), (0, 150), (200, 60), (0, 160):
        lines = [model.add() for _ in range(adds)]
        lines += [model.delete() for _ in range(min(deletes, len(model.routes)))]
        shown = router.tectl(*lines, "route show").splitlines()
        equal(sorted(shown), sorted(f"{model.words(match)} {via(family, port)}"
                                    for match, port in model.routes.items()))
        prefixes = [ipaddress.ip_network(line.split()[0]) for line in shown]
        equal(prefixes, sorted(prefixes), "the order of the listing")
        for _ in range(150):
            key = model.address(), model.address(), model.rng.randrange(2), model.rng.randrange(3)
            packet = family.udp(model.text(key[1]), model.text(key[0]), tos=key[3] << 2)
            equal(router.port_of(packet, key[2]), model.lookup(*key), f"{key}")


@each(V4, V6)
def test_every_prefix_length(family):
    """One address under a prefix of each length. Flipping bit N of it leaves only N bits right."""
    router = keep(Router(3))
    address = int(ipaddress.ip_address("85.170.51.204" if family is V4 else "55aa:33cc:f0f::a5:c3"))
    kind = ipaddress.IPv4Network if family is V4 else ipaddress.IPv6Network
    router.tectl(*(f"route add {kind((address, n), strict=False)} {via(family, 1 + n % 3)}"
                   for n in range(family.bits + 1)))
    for n in range(family.bits + 1):
        dst = kind(address ^ (1 << family.bits >> n + 1)).network_address
        equal(router.port_of(family.udp(family.addr(0, 2), str(dst))), 1 + n % 3, f"length {n}")


@each(V4, V6)
def test_blackhole_is_silent_and_counted(family):
    router = keep(Router(1))
    router.tectl(f"route add {family.default} {via(family, 1)}",
                 f"route add {family.subnet(FAR)} blackhole")
    router.exchange(family.udp(family.addr(0, 2), family.addr(FAR, 9), ttl=1), expect=0)
    equal(router.drops(), {"blackhole": 1})


def test_one_group_serves_both_families():
    router = keep(Router(2))
    router.tectl(f"group add 1 {via(V6, 1)}", f"route add {V4.subnet(FAR)} group 1",
                 f"route add {V6.subnet(FAR)} group 1")
    for port in 1, 2:
        for family in V4, V6:
            packet = family.udp(family.addr(0, 2), family.addr(FAR, 9))
            equal(router.exchange(packet), [(port, frames.ethernet(
                frames.mac(port, 2), frames.mac(port, 1), family.forwarded(packet)))])
        router.tectl(f"group replace 1 {via(V4, 2)}")


def test_owners():
    router = keep(Router(1))
    lines = ["10.50.0.0/16 dev p1", "10.51.0.0/16 dev p1 proto kernel",
             "10.52.0.0/16 from 10.1.0.0/16 blackhole proto tesigd", "2001:db8::/32 dev p1"]
    router.tectl(*(f"route add {line}" for line in lines))
    equal(router.tectl("route show").splitlines(), lines)
    equal(router.tectl("route show proto kernel").splitlines(), lines[1:2])
    equal(router.tectl("route flush", "route show").splitlines(), lines[1:3])
    equal(router.tectl("route flush proto tesigd", "route show").splitlines(), lines[1:2])
    equal(router.tectl("route replace 10.51.0.0/16 dev p1", "route flush", "route show"), "")


def test_limit_of_variants():
    router = keep(Router(1))
    router.tectl(*(f"route add 10.50.0.0/16 metric {n} blackhole" for n in range(16384, 0, -1)))
    contains(router.refusal("route add 10.50.0.0/16 blackhole"), "At most 16384 routes")
    router.tectl("route replace 10.50.0.0/16 metric 1 dev p1",
                 "route add 10.50.0.0/16 from 10.1.0.0/16 blackhole")


ksft.main()
