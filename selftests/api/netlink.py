#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The generic netlink family, as a program other than tectl sees it."""
import contextlib
import errno
import struct
import sys

from lib import ksft
from lib.frames import V4, V6
from lib.genl import CHANGES, DONE, DUMP_INTR, LISTS, UAPI, Client, attr, attrs
from lib.ksft import between, each, equal, keep
from lib.rate_limit import RateLimit
from lib.router import FAR, Router, flows


def test_bad_requests_are_refused_with_a_cause():
    router = keep(Router(1))
    router.tectl("group add 1 dev p1", "route add 10.50.0.0/16 group 1")
    client, before = keep(Client(router)), router.configuration()
    device, port, lo = (router.ifindex(name) for name in ("te0", "p1", "lo"))
    hop, dst = {"PORT": port}, V4.raw("10.60.0.0")
    route = {"DST": dst, "DST_LEN": 16}
    many = [{"PORT": port, "VIA": V4.raw(f"10.1.{n // 200}.{n % 200 + 1}")} for n in range(257)]
    pop = {"OP_KIND": UAPI["OP_POP"]}
    tunnel = {"OP_KIND": UAPI["OP_PUSH_GPT"], "LABEL": 1, "SRC": V6.raw("fd00::1"),
              "DST": V6.raw("fd00::2")}

    cases = [
        ("DEVICE_SET", {"HASH_SEED": b"\1"}, errno.EINVAL, "invalid"),
        ("DEVICE_SET", {"HASH_SEED": bytes(8)}, errno.EINVAL, "invalid"),
        ("DEVICE_SET", {"METRIC": 1}, errno.EINVAL, "Unsupported attribute"),
        *(("DEVICE_SET", {"HASH_SEED": 2, name: value}, errno.ERANGE, f" is {low} to {high}")
          for name, low, high in [("LOCK_TIME", 1, 3600000), ("AGEING_TIME", 100, 10 ** 9),
                                  ("HELLO_TIME", 10, 3600000), ("MAX_STATIONS", 1, 1 << 20)]
          for value in (low - 1, high + 1)),
        ("PORT_SET", {"PORT": port, "HOST_ONLY": 2}, errno.ERANGE, "out of range"),
        ("PORT_ADD", {}, errno.EINVAL, "names no port"),
        ("PORT_ADD", {"PORT": 9999}, errno.ENODEV, "No such interface"),
        ("PORT_SET", {"PORT": port, "ROLE": 99}, errno.ERANGE, "out of range"),
        ("PORT_DEL", {"PORT": lo}, errno.ENXIO, "Not a port"),
        ("GROUP_ADD", {"HOP": hop}, errno.EINVAL, "names no group"),
        ("GROUP_ADD", {"GROUP": 0, "HOP": hop}, errno.ERANGE, "out of range"),
        ("GROUP_ADD", {"GROUP": 2}, errno.ERANGE, "1 to 256 next hops"),
        ("GROUP_REPLACE", {"GROUP": 1, "HOP": many}, errno.ERANGE, "1 to 256 next hops"),
        ("GROUP_REPLACE", {"GROUP": 1, "HOP": hop, "ALGO": 99}, errno.ERANGE, "out of range"),
        ("GROUP_REPLACE", {"GROUP": 1, "HOP": [hop, {}]}, errno.EINVAL, "names no port"),
        ("GROUP_ADD", {"GROUP": 2, "HOP": {**hop, "WEIGHT": 0}}, errno.ERANGE, "1 to 65535"),
        ("GROUP_ADD", {"GROUP": 2, "HOP": {**hop, "WEIGHT": 65536}}, errno.ERANGE, "1 to 65535"),
        ("GROUP_ADD", {"GROUP": 2, "HOP": {**hop, "GROUP": 1}}, errno.EINVAL, "not both"),
        ("GROUP_ADD", {"GROUP": 2, "HOP": {**hop, "VIA": bytes(5)}}, errno.EINVAL, "4 or 16"),
        ("GROUP_ADD", {"GROUP": 2, "HOP": {**hop, "DEAD": b""}}, errno.EINVAL, "Unsupported"),
        *(("GROUP_ADD", {"GROUP": 2, "HOP": hop, "ALGO": UAPI[f"ALGO_{algo}"], name: value},
           errno.ERANGE, f"The {name.lower()} is {low} to {high}")
          for algo, name, low, high in [
            ("ADAPTIVE", "GAP", 1, 10000), ("SPILL", "LIMIT", 1, 10000),
            ("SPILL", "BLOCK", 1, 16000000), ("LCM", "CONGESTION", 1, 10000),
            ("LCM", "MEAN", 0, 10000), ("LCM", "ALPHA", 10, 10000), ("LCM", "INTERVAL", 10, 60000)]
          for value in ((low - 1) % 2 ** 32, high + 1)),
        ("GROUP_ADD", {"GROUP": 2, "HOP": hop, "GAP": 5}, errno.EINVAL, "another algorithm"),
        ("LOAD_REPORT", {"HOP": hop}, errno.EINVAL, "a next hop and a load"),
        ("LOAD_REPORT", {"LOAD": 1}, errno.EINVAL, "a next hop and a load"),
        ("LOAD_REPORT", {"LOAD": 1, "HOP": many[:2]}, errno.EINVAL, "one next hop"),
        ("LOAD_REPORT", {"LOAD": 100001, "HOP": hop}, errno.ERANGE, "0 to 100000"),
        ("LOAD_REPORT", {"LOAD": 1, "HOP": hop, "LIFETIME": 3600001}, errno.ERANGE, "0 to 3600000"),
        ("LOAD_REPORT", {"LOAD": 1, "HOP": hop}, errno.ENOENT, "No adaptive, lcm or spill group"),
        ("GROUP_DEL", {}, errno.EINVAL, "names no group"),
        ("GROUP_GET", {"GROUP": 7}, errno.ENOENT, "No such group"),
        ("ROUTE_ADD", {"GROUP": 1}, errno.EINVAL, "names no prefix"),
        ("ROUTE_ADD", route, errno.EINVAL, "one target"),
        ("ROUTE_ADD", {**route, "GROUP": 1, "HOP": hop}, errno.EINVAL, "one target"),
        ("ROUTE_ADD", {**route, "GROUP": 1, "ACTION": 1}, errno.EINVAL, "one target"),
        ("ROUTE_ADD", {**route, "GROUP": 1, "GAP": 5}, errno.EINVAL, "one target"),
        ("ROUTE_ADD", {"DST": dst, "DST_LEN": 33, "GROUP": 1}, errno.ERANGE, "longer than"),
        ("ROUTE_ADD", {"DST": dst, "DST_LEN": 8, "GROUP": 1}, errno.EINVAL, "host bits"),
        ("ROUTE_ADD", {**route, "SRC": bytes(16), "GROUP": 1}, errno.EINVAL, "different families"),
        ("ROUTE_ADD", {**route, "SRC_LEN": 8, "GROUP": 1}, errno.EINVAL, "no source"),
        ("ROUTE_ADD", {**route, "DSCP": 64, "GROUP": 1}, errno.ERANGE, "out of range"),
        ("ROUTE_ADD", {**route, "IIF": 0, "GROUP": 1}, errno.ENXIO, "Not a port"),
        ("ROUTE_DEL", {**route, "GROUP": 1}, errno.EINVAL, "Unsupported attribute"),
        ("ROUTE_FLUSH", {"OWNER": 256}, errno.ERANGE, "out of range"),
        ("ROUTE_GET", {"COVERING": b""}, errno.EINVAL, "names no prefix"),
        ("ROUTE_GET", {"DST": dst, "DST_LEN": 8}, errno.EINVAL, "host bits"),
        ("LABEL_GET", {"LABEL": 1 << 20}, errno.ERANGE, "1 to 1048575"),
        ("STATION_GET", {"MAC": bytes(5)}, errno.ERANGE, ""),
        ("DEVICE_REPLACE", {"NAME": b"te1\0"}, errno.ERANGE, "An alias is at least"),
        ("GROUP_FLUSH", {}, errno.EBUSY, "in use"),
        ("LABEL_ADD", {"GROUP": 1}, errno.EINVAL, "names no label"),
        ("LABEL_ADD", {"LABEL": 1}, errno.EINVAL, "one target"),
        ("LABEL_ADD", {"LABEL": 0, "GROUP": 1}, errno.ERANGE, "1 to 1048575"),
        ("LABEL_DEL", {"LABEL": 1 << 20}, errno.ERANGE, "1 to 1048575"),
        ("LABEL_ADD", {"LABEL": 1, "HOP": {"GROUP": 1, "OP": pop}}, errno.EINVAL,
         "inside the group"),
        ("LABEL_ADD", {"LABEL": 1, "HOP": [{"OP": [pop] * 5}] * 205}, errno.ERANGE, "at most 1024"),
        *(("LABEL_ADD", {"LABEL": 1, "HOP": {**hop, "OP": [tunnel, *ops]}}, error, cause)
          for ops, error, cause in [
            ([{}], errno.EINVAL, "no kind"), ([{"OP_KIND": 0}], errno.ERANGE, "out of range"),
            ([{"OP_KIND": UAPI["OP_SWAP"]}], errno.EINVAL, "names no label"),
            ([{**pop, "LABEL": 1}], errno.EINVAL, "takes a label"),
            ([{**tunnel, "OP_KIND": UAPI["OP_PUSH"]}], errno.EINVAL, "two addresses"),
            ([{"OP_KIND": UAPI["OP_PUSH_GPT"], "LABEL": 1}], errno.EINVAL, "two addresses"),
            ([pop] * 8, errno.ERANGE, "at most 8"),
          ]),
    ]
    for cmd, values, error, cause in cases:
        got, message = client.request(cmd, attrs(DEVICE=device, **values))
        equal((got, cause in message), (error, True), f"{cmd} {list(values)}: {message}")
    for cmd in CHANGES + LISTS:
        equal(client.request(cmd, attrs(DEVICE=port)), (errno.ENODEV, "Not a teplane device"), cmd)
        equal(client.request(cmd, attrs(DEVICE=device) + attr(999, 1)),
              (errno.EINVAL, "Unknown attribute type"), cmd)
        if cmd != "DEVICE_GET":
            equal(client.request(cmd, b""), (errno.EINVAL, "The request names no device"), cmd)
    equal(router.configuration(), before)


@each("ROUTE", "LABEL", "GROUP")
def test_a_change_can_be_held_to_one_owner(kind):
    router = keep(Router(1))
    router.tectl("route add 10.50.0.1/32 blackhole", "label add 5 blackhole", "group add 5 pop")
    client, before = keep(Client(router)), router.configuration()
    key = attrs(DEVICE=router.ifindex("te0"),
                **{"DST": V4.raw("10.50.0.1")} if kind == "ROUTE" else {kind: 5})
    target = attrs(HOP={"PORT": router.ifindex("p1")}, OWNER=255)
    ours, theirs = attrs(IF_OWNER=255), attrs(IF_OWNER=UAPI["OWNER_STATIC"])
    for verb, rest in ("REPLACE", target), ("DEL", b""):
        equal(client.request(f"{kind}_{verb}", key + rest + ours),
              (errno.EEXIST, "The entry has another owner"))
    equal(router.configuration(), before)
    for verb, rest in [("DEL", theirs), ("REPLACE", target + ours), ("REPLACE", target + ours),
                       ("DEL", ours)]:
        equal(client.request(f"{kind}_{verb}", key + rest), (0, ""), verb)
    equal(router.show(kind.lower()), [])


def test_large_dumps_are_whole():
    router = keep(Router(1))
    widest = " ".join(f"nexthop via 2001:db8:1::1:{n:x} dev p1 weight 65535 rate 1tbit backup"
                      for n in range(256))
    groups = [f"{n} dev p1" for n in range(1, 1500)] + [f"{n} {widest}" for n in (2000, 2**32 - 1)]
    routes = [f"10.50.0.0/16 metric {n} group {n}" for n in range(1, 700)]
    routes += [f"10.50.0.0/16 from 10.{n // 256}.{n % 256}.0/24 blackhole" for n in range(700)]
    routes += [f"11.{n // 256}.{n % 256}.0/24 dev p1" for n in range(1500)]
    routes += [f"2001:db8:{n:x}::/48 {widest if n % 500 == 1 else 'notify'}"
               for n in range(1, 1500)]
    router.tectl(*(f"group add {line}" for line in groups),
                 *(f"route add {line}" for line in reversed(routes)))
    equal(router.tectl("group show").splitlines(), groups)
    equal(router.tectl("route show").splitlines(), routes)
    equal(router.tectl("route show 10.50.0.0/16").splitlines(), routes[:1399])
    router.tectl("route add 10.0.0.0/8 notify", "route add 10.50.0.9/32 notify")
    equal(router.tectl("route show match 10.50.0.9").splitlines(),
          ["10.0.0.0/8 notify", *routes[:1399], "10.50.0.9/32 notify"])


def test_the_largest_entries_are_listed():
    router = keep(Router(1))
    labels = [f"{n} pop" for n in range(1, 3000)]
    for n, ops in [(7, "swap 1 push 2 push 3 push 4"),
                   (2000, "swap 1 push 2 gpt src fd::1 dst fd::2")]:
        labels[n - 1] = f"{n} algo adaptive " + " ".join(
            f"nexthop {ops} via 2001:db8:1::1:{i:x} dev p1 weight 65535 rate 1tbit backup"
            for i in range(256))
    equal(router.tectl(*(f"label add {line}" for line in labels), "label show").splitlines(),
          labels)


@each("routes", "groups", "labels")
def test_a_dump_survives_changes(table):
    """After each datagram, the entries about the dump's place are deleted and others added."""
    router = keep(Router(1))
    client, device = keep(Client(router)), attrs(DEVICE=router.ifindex("te0"))
    cmd, key, order = ("ROUTE_GET", "DST", "big") if table == "routes" else \
        (f"{table[:5].upper()}_GET", table[:5].upper(), sys.byteorder)
    first = 11 << 24 if table == "routes" else 1000

    def line(verb, n):
        name = f"route {verb} {V4.text(n.to_bytes(4, 'big'))}" if table == "routes" else \
            f"{table[:5]} {verb} {n}"
        return name + " dev p1" * (verb == "add")

    router.tectl(*(line("add", first + 2 * n) for n in range(2000)))
    stable, listed, flags = {first + 2 * n for n in range(2000)}, [], 0
    for part in client.dump(cmd, device):
        listed += [int.from_bytes(m.get(key), order) for m in part if m.kind != DONE]
        for message in part:
            flags |= message.flags
        # The kernel has already filled the next datagram, which ends about here.
        place = listed[-1] + 2 * len(part)
        doomed = stable & set(range(place - 12, place + 12))
        stable -= doomed
        router.tectl(*(line("del", n) for n in doomed), *(line("add", n + 1) for n in doomed))
    equal((listed, stable - set(listed)), (sorted(set(listed)), set()))
    between(len(stable), 1000, 1990, "entries that stayed")
    assert flags & DUMP_INTR, "the dump did not say that it was interrupted"
    assert not any(m.flags & DUMP_INTR for part in client.dump(cmd, device) for m in part)


def test_a_dump_outlives_its_device():
    router = keep(Router(1))
    router.tectl(*(f"route add 11.{n // 256}.{n % 256}.0/24 dev p1" for n in range(3000)))
    dump = keep(Client(router)).dump("ROUTE_GET", attrs(DEVICE=router.ifindex("te0")))
    next(dump)
    router.tectl("device del te0")
    equal(list(dump)[-1][-1].verdict(), (errno.ENODEV, "Not a teplane device"))


@each(V4, V6)
def test_notify_sends_rate_limited_events(family):
    router = keep(Router(1))
    router.tectl(f"route add {family.subnet(FAR)} notify")
    client = keep(Client(router))
    client.subscribe()
    limit = RateLimit(rate=100, burst=20)
    router.write(flows(family, 1000))
    allowed = limit.allowed()

    events = client.receive()
    client.socket.setblocking(False)
    with contextlib.suppress(BlockingIOError):
        while True:
            events += client.receive()
    between(len(events), 20, allowed, "events")
    equal([events[0].body[0], *map(events[0].get, ["DEVICE", "IIF", "SRC", "DST"])],
          [UAPI["CMD_PACKET_NTF"], *(struct.pack("I", router.ifindex(n)) for n in ("te0", "p0")),
           family.raw(family.addr(0, 2)), family.raw(family.addr(FAR, 9))])


ksft.main()
