#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""libteplane against the module: objects, errors, batches and events.

lib/library.py says how its structures are written here, and lib/router.py draws the router.
"""
import errno
import os
import resource
import socket
from pathlib import Path

from lib import frames, genl, ksft, netfilter
from lib.frames import V4, V6
from lib.genl import UAPI
from lib.ksft import contains, each, equal, keep, same, wait_for
from lib.library import FLAGS, STRUCTURES, Connection, Refusal, build
from lib.netns import Netns
from lib.router import FAR, Router

OWN_ONLY, CHECK_ONLY = FLAGS["OWN_ONLY"], FLAGS["CHECK_ONLY"]
ALIAS = 1 << 31
BLACKHOLE, NOTIFY = {"action": UAPI["ACTION_BLACKHOLE"]}, {"action": UAPI["ACTION_NOTIFY"]}
PUSH = {"kind": UAPI["OP_PUSH"], "label": 5}
GPT = {"kind": UAPI["OP_PUSH_GPT"], "label": 6, "src": "fd00::1", "dst": "fd00::2"}
PACKET = V4.udp(V4.addr(0, 2), V4.addr(FAR, 9))


def given(*names):
    return sum(FLAGS[f"GIVEN_{name}"] for name in names)


def hops(*members, **policy):
    return {"hops": {"at": list(members), "policy": policy}}


class Subject:
    """A router whose p1 and p2 are core ports, and a connection to it."""

    def __init__(self):
        self.router = keep(Router(2)).core(1, 2)
        self.te = keep(Connection(self.router))
        self.device = self.router.ifindex("te0")
        self.ports = [self.router.ifindex(f"p{n}") for n in range(3)]

    def hop(self, port, family=V4, **more):
        return {"port": self.ports[port], "via": family.addr(port, 2), "weight": 1, **more}

    def route(self, dst, target=BLACKHOLE, **more):
        return {"device": self.device, "match": {"dst": dst}, "target": target, **more}

    def prefixes(self, only=None):
        return [route["match"]["dst"] for route in self.te.route_list(self.device, only)]


def refusal(call, *arguments, **options):
    """What teplane_error() says, without the fields that are -1."""
    try:
        call(*arguments, **options)
    except Refusal as refused:
        return {name: value for name, value in {"request": 0, "owner": 0, **refused.args[0]}.items()
                if value != -1}
    raise AssertionError(f"{arguments!r:.300} was not refused")


def has(got, **expected):
    same({name: got.get(name) for name in expected}, expected, f"in {got}")


def events(te):
    found = []
    while True:
        try:
            found += te.events_read()
        except Refusal as refused:
            equal(refused.args[0]["code"], errno.EAGAIN)
            return found


def test_a_device_round_trips():
    ns = keep(Netns())
    te = keep(Connection(ns))
    settings = {"name": "te0", "hash_seed": 7, "lock_time": 600, "ageing_time": 7000,
                "hello_time": 800, "max_stations": 9, "follow_kernel": 1,
                "netfilter": UAPI["NETFILTER_OFF"]}
    policy = {"algo": UAPI["ALGO_SPILL"], "hash": UAPI["HASH_L3"], "limit": 5000, "block": 999}
    device = build(STRUCTURES["struct teplane_device"], {**settings, "policy": policy})
    te.device_add(device)
    equal(device.ifindex, ns.ifindex("te0"))
    listed, = te.device_list()
    has(listed, ifindex=device.ifindex, mirror_ipv4=UAPI["MIRROR_ACTIVE"], **settings,
        policy={**policy, "given": given("ALGO", "HASH", "LIMIT", "BLOCK")},
        given=given(*(name.upper() for name in settings if name != "name")))
    equal(listed["switch_id"].hex(":"), ns.show("device")[0]["switch"])
    te.device_replace(listed)
    equal(te.device_list(device.ifindex), [listed])

    te.device_set({"ifindex": device.ifindex, "given": given("FOLLOW_KERNEL")})
    has(te.device_list()[0], follow_kernel=None, lock_time=600, netfilter=UAPI["NETFILTER_OFF"])
    te.device_set({"ifindex": device.ifindex, "given": given("NETFILTER")})
    has(te.device_list()[0], netfilter=None)
    te.device_replace({"name": "te1"})
    te.device_del(device.ifindex)
    equal([one["name"] for one in te.device_list()], ["te1"])
    te.device_flush()
    equal(te.device_list(), [])


def test_the_vrf_the_firewall_and_the_reason_of_a_mirrored_route_are_read():
    ns = keep(Netns())
    te = keep(Connection(ns))
    ns.ip("link add red up type vrf table 9", "link add name a up master red type dummy",
          "route add prohibit 10.9.0.0/16 vrf red")
    ns.tectl("device add te0 netfilter on follow-kernel on", "port add a",
             "route add default dev a")
    device = ns.ifindex("te0")
    has(te.device_list()[0], vrf=ns.ifindex("red"), firewall=None)
    netfilter.load(ns, forward="")
    listed, = te.device_list()
    has(listed, firewall=True)
    te.device_replace(listed)
    wait_for("the reason", lambda: [route.get("unmirrored") for route in te.route_list(
        device, {"prefix": "10.9.0.0/16"})] == [UAPI["UNMIRRORED_PROHIBIT"]])
    has(te.trace({"device": device, "iif": ns.ifindex("a"), "src": "10.1.0.1", "dst": "10.2.0.1",
                  "proto": frames.UDP, "hop_limit": 9})[-1], netfilter=True)


def test_a_device_that_is_refused_is_not_left_behind():
    ns = keep(Netns())
    te = keep(Connection(ns))
    has(refusal(te.device_add, {"name": "lo"}), code=errno.EEXIST, attr=UAPI["A_NAME"])
    has(refusal(te.device_add, {"name": "te0", "hello_time": 1}), code=errno.ERANGE,
        attr=UAPI["A_HELLO_TIME"], number=1)
    for name in "", "te%d", "sixteen-letters!":
        has(refusal(te.device_add, {"name": name}), code=errno.EINVAL, attr=UAPI["A_NAME"])
    equal([name for name in ns.interfaces() if name.startswith(("te", "six"))], [])


def test_a_port_round_trips():
    s = Subject()
    key = {"device": s.device, "ifindex": s.ports[2]}
    s.te.port_del(s.device, s.ports[2])
    s.te.port_add({**key, "role": UAPI["ROLE_BRIDGED"], "rate": 1 << 40, "host_only": 1})
    listed = s.te.port_list(s.device)[2]
    settings = {"role": UAPI["ROLE_BRIDGED"], "rate": 1 << 40, "host_only": 1}
    has(listed, **key, **settings, capacity=1 << 40, given=given("ROLE", "RATE", "HOST_ONLY"))
    s.te.port_replace(listed)
    has(s.te.port_list(s.device)[2], **settings)
    s.te.port_set({**key, "given": given("RATE", "ROLE")})
    has(s.te.port_list(s.device)[2], role=None, rate=None, host_only=1)
    s.te.port_flush(s.device)
    equal(s.te.port_list(s.device), [])


@each("group", "route", "label")
def test_it_round_trips_a(kind):
    s = Subject()
    s.te.group_add({"device": s.device, "id": 9, **hops(s.hop(1, V6))})
    members = hops(s.hop(1, V6, ops=[GPT, PUSH], weight=3, rate=1 << 33), {"group": 9, "weight": 2},
                   s.hop(2, V6, backup=True), algo=UAPI["ALGO_HRW"], hash=UAPI["HASH_L3"],
                   given=given("ALGO", "HASH"))
    match = {"dst": "fd09::/48", "src": "fd08::/64", "iif": s.ports[0], "metric": 4,
             "has_dscp": True, "dscp": 46}
    entry = {"device": s.device, "owner": 200, **{
        "group": {"id": 1, **members}, "route": {"match": match, "target": members},
        "label": {"label": 77, "target": members}}[kind]}
    add, replace, delete, flush, listing = (
        getattr(s.te, f"{kind}_{verb}") for verb in ("add", "replace", "del", "flush", "list"))
    own = {"has_owner": True, "owner": 200}

    add(entry, CHECK_ONLY)
    equal(listing(s.device, own), [])
    add(entry)
    equal(listing(s.device, own), [entry])
    contains(s.router.tectl(f"{kind} show"), "push 6 gpt src fd00::1 dst fd00::2 push 5 via")
    equal(refusal(add, entry)["code"], errno.EEXIST)
    for change in replace, delete:
        has(refusal(change, {**entry, "owner": 0}, OWN_ONLY), code=errno.EEXIST)
    replace(entry, OWN_ONLY)
    delete(entry, OWN_ONLY)
    equal(listing(s.device, own), [])
    replace(entry)
    flush(s.device, 199)
    equal(listing(s.device, own), [entry])
    flush(s.device, 200)
    equal(listing(s.device, own), [])


def test_the_largest_entry_round_trips_alone_and_in_a_batch():
    s = Subject()
    members = [{"port": s.ports[1], "via": f"fd00::1:{n:x}", "weight": 2, "rate": 9, "backup": True,
                "ops": [PUSH] * 4} for n in range(256)]
    del members[0]["backup"]
    groups = [{"device": s.device, "id": n, **hops(*members, given=given("ALGO", "HASH"))}
              for n in (1, 2, 3)]
    s.te.group_add(groups[0])
    s.te.batch_begin()
    for group in groups[1:]:
        s.te.group_add(group)
    equal([event["of"]["id"] for event in s.te.batch_commit()], [2, 3])
    equal(s.te.group_list(s.device), groups)


def test_loads_counters_and_traces_are_read():
    s = Subject()
    policy = {"algo": UAPI["ALGO_LCM"], "given": given("MEAN"), "congestion": 7000, "alpha": 9000,
              "interval": 20}
    s.te.route_add(s.route(V4.subnet(FAR), hops(s.hop(1, rate=10**9), s.hop(2, rate=10**6),
                                                **policy)))
    equal(s.router.port_of(PACKET), 1)
    s.te.load_report(s.device, s.hop(2), 1234, 60000)
    route, = s.te.route_list(s.device)
    has(route["target"]["hops"]["policy"], mean=None, congestion=7000, alpha=9000, interval=20)
    first, second = route["target"]["hops"]["at"]
    has(first, measured=True, capacity=10**9, tx={"packets": 1, "bytes": 14 + len(PACKET)})
    has(second, reported=True)
    equal(s.te.port_list(s.device)[0]["rx"]["packets"], 1)

    def has_been_sampled():
        s.router.write([PACKET] * 10)
        first, second = s.te.route_list(s.device)[0]["target"]["hops"]["at"]
        return first.get("share") == 10000 and 1200 < second.get("load", 0) <= 1234

    wait_for("the smoothed loads", has_been_sampled)

    packet = {"device": s.device, "iif": s.ports[0], "src": V4.addr(0, 2), "dst": V4.addr(FAR, 9),
              "proto": 17, "hop_limit": 9, "length": 100}
    found, choice, forward = s.te.trace(packet)
    equal(found["route"]["match"], route["match"])
    has(choice, step=UAPI["STEP_CHOICE"], hop=s.hop(1), varies=True)
    has(forward, step=UAPI["STEP_FORWARD"], hop=s.hop(1), hop_limit=8, length=100)
    s.te.label_add({"device": s.device, "label": 6, "target": BLACKHOLE})
    found, drop = s.te.trace({**packet, "iif": s.ports[1], "pushes": [GPT]})
    equal((found["label"]["label"], drop["drop"]), (6, UAPI["DROP_BLACKHOLE"]))

    s.te.route_replace(s.route(V4.subnet(FAR)))
    s.router.write([PACKET] * 3)
    stats, = s.te.stats_get(s.device)
    has(stats, device=s.device, routes=1, labels=1)
    equal(stats["drops"][UAPI["DROP_BLACKHOLE"]], 3)
    s.te.stats_reset(s.device)
    equal(sum(s.te.stats_get(s.device)[0]["drops"]), 0)


def test_a_station_is_listed_and_flushed():
    s = Subject()
    s.te.port_set({"device": s.device, "ifindex": s.ports[0], "role": UAPI["ROLE_BRIDGED"],
                   "host_only": 1})
    mac = frames.mac_bytes(frames.mac(0, 2))

    def stations(address):
        return s.te.station_list(s.device, {"has_mac": True, "mac": address})

    frame = frames.ethernet("ff:ff:ff:ff:ff:ff", frames.mac(0, 2), PACKET, vlan=7)
    wait_for("the station", lambda: os.write(s.router.taps[0], frame) and stations(mac))
    has(stations(mac)[0], device=s.device, port=s.ports[0], mac=mac)
    equal(stations(mac)[0]["vlan"] & 0xfff, 7)
    equal(stations(b"\2abcde"), [])
    s.te.station_flush(s.device)
    equal(stations(mac), [])


def test_filters_narrow_and_a_reader_can_stop_a_listing():
    s = Subject()
    s.router.tectl(*(f"route add 10.{n // 256}.{n % 256}.0/24 blackhole" for n in range(2000)),
                   "route add 10.0.0.0/8 blackhole", "label add 5 notify", "label add 6 notify")
    equal(s.prefixes({"prefix": "10.0.0.0/8"}), ["10.0.0.0/8"])
    equal(s.prefixes({"prefix": "10.1.2.3", "covering": True}), ["10.0.0.0/8", "10.1.2.0/24"])
    equal([label["label"] for label in s.te.label_list(s.device, {"id": 6})], [6])
    equal(refusal(s.prefixes, {"has_mac": True})["code"], errno.EINVAL)

    nested = []

    def reader(_):
        nested.append(refusal(s.te.route_flush, s.device)["code"])
        return -errno.ECANCELED

    equal(refusal(s.te.route_list, s.device, reader=reader)["code"], errno.ECANCELED)
    equal((nested, len(s.prefixes()), s.te.result), ([errno.EBUSY], 2001, 0))
    other = keep(Connection(s.router))
    s.te.route_list(s.device, reader=lambda route: other.route_del(route))
    equal((s.te.result, s.prefixes()), (1, []), "TEPLANE_INTERRUPTED")


@each("alone", "in_a_batch")
def test_an_error_has_the_kernels_message_and_the_attribute(how):
    s = Subject()

    def check(route, code, message, attr, **value):
        expected = {"code": code, "message": message, "attr": UAPI[f"A_{attr}"], **value}
        if how == "alone":
            equal(refusal(s.te.route_add, route), expected)
            return
        s.te.batch_begin()
        s.te.route_add(s.route("10.1.0.0/16"))
        s.te.route_add(route)
        equal(refusal(s.te.batch_commit), {**expected, "request": 1})

    check(s.route("10.2.0.1/16"), errno.EINVAL, "Prefix has host bits set", "DST",
          address="10.2.0.1/16")
    check(s.route("10.2.0.0/16", hops(s.hop(1), {"port": 1}, s.hop(2))), errno.ENXIO,
          "Not a port of this device", "PORT", number=1)
    check(s.route("10.2.0.0/16", hops(s.hop(1, via="224.0.0.1"), s.hop(2))), errno.EINVAL,
          "Not a neighbour's unicast address", "VIA", address="224.0.0.1")
    check(s.route("10.2.0.0/16", hops(s.hop(1, V6, ops=[{**GPT, "dst": "fe80::1"}]))), errno.EINVAL,
          "A tunnel's end is a unicast IPv6 address, not link-local", "DST", address="fe80::1",
          in_operation=True)
    check(s.route("10.2.0.0/16", {"group": 8}), errno.ENOENT, "No such group", "GROUP", number=8)
    # The kernel's policy refuses this before the module sees it.
    check(s.route("10.2.0.0/16", {"action": 99}), errno.ERANGE, "integer out of range", "ACTION",
          number=99)


def test_bad_input_is_refused_before_it_is_sent():
    s = Subject()
    te, one, dirty = s.te, s.hop(1), {"reserved": [0, 0, 0, 1]}

    def through(*members, **policy):
        return s.route("10.9.0.0/16", hops(*members, **policy))

    route, packet = through(one), {"device": s.device}
    many = {**route, "target": {"hops": {"at": [one], "count": 2**32 - 1}}}
    for words, call, *arguments in [
        ("reserved", te.route_add, {**route, **dirty}),
        ("reserved", te.route_del, {**route, "match": dirty}),
        ("reserved", te.route_add, through({**one, **dirty})),
        ("reserved", te.route_add, through({**one, "ops": [dirty]})),
        ("reserved", te.route_add, through(one, **dirty)),
        ("reserved", te.route_list, s.device, dirty),
        *(("reserved", call, dirty) for call in (te.device_add, te.port_add, te.group_add,
                                                 te.label_add, te.trace, te.events_open)),
        ("given", te.port_set, {"given": given("ALGO")}),
        ("given", te.device_set, {"given": 1 << 31}),
        ("Unknown flags", te.route_add, route, 4),
        ("checked alone", te.route_del, route, CHECK_ONLY),
        ("4 or 16 bytes", te.route_add, s.route({"size": 65535})),
        ("4 or 16 bytes", te.route_add, through({**one, "via": {"size": 5}})),
        ("no address", te.route_list, s.device, {"prefix": {"len": 8}}),
        ("256 next hops", te.route_add, many),
        ("NULL", te.route_add, {**route, "target": {"hops": {"count": 1}}}),
        ("NULL", te.route_add, through({"op_count": 1})),
        ("8 label operations", te.route_add, through({"ops": [PUSH], "op_count": 2**32 - 1})),
        ("1024 label operations", te.route_add, through(*[{"ops": [GPT] * 8}] * 256)),
        ("4 labels", te.trace, {**packet, "pushes": [PUSH], "push_count": 2**32 - 1}),
        ("No batch", te.batch_commit), ("No batch", te.batch_remove, 0),
        ("not open", te.events_read),
    ]:
        contains(refusal(call, *arguments)["message"], words)
    equal(s.prefixes(), [])


def test_a_batch_is_checked_made_and_listed():
    s = Subject()
    s.te.route_add(s.route("10.1.0.0/16"))
    s.te.route_add(s.route("10.2.0.0/16"))

    def commit(flags):
        s.te.batch_begin()
        s.te.route_replace(s.route("10.2.0.0/16", {"group": 4}))
        s.te.route_add(s.route("10.3.0.0/16"))
        s.te.group_add({"device": s.device, "id": 4, **hops(s.hop(1))})
        s.te.route_flush(s.device)
        s.te.device_replace({"name": "te1", "ifindex": ALIAS})
        s.te.label_add({"device": ALIAS, "label": 5, "target": NOTIFY})
        s.te.batch_remove(1)
        equal((s.te.batch_count(), s.prefixes()), (6, ["10.1.0.0/16", "10.2.0.0/16"]))
        changes = s.te.batch_commit(flags)
        equal(s.te.result, 5)
        return sorted((event["cmd"], str(of.get("name") or of.get("id") or of.get("label") or
                                         (of["match"]["dst"], of["target"])))
                      for event in changes for of in [event["of"]])

    expected = [("DEVICE_NTF", "te1"), ("GROUP_NTF", "4"), ("LABEL_NTF", "5"),
                ("ROUTE_DEL_NTF", str(("10.1.0.0/16", BLACKHOLE))),
                ("ROUTE_DEL_NTF", str(("10.2.0.0/16", BLACKHOLE))),
                ("ROUTE_NTF", str(("10.2.0.0/16", {"group": 4})))]
    equal(commit(CHECK_ONLY), expected)
    equal(commit(0), expected)
    equal((s.prefixes(), len(s.te.label_list(s.router.ifindex("te1")))), (["10.2.0.0/16"], 1))

    s.te.batch_begin()
    s.te.route_flush(s.device)
    has(refusal(s.te.batch_commit, reader=lambda _: -errno.EIO), code=errno.EIO, committed=True)
    equal(s.prefixes(), [])


@each("module", "policy")
def test_a_refusal_keeps_its_place_in_a_batch_of_many_messages_by_the(whom):
    s = Subject()
    heard = []
    s.te.batch_begin()
    for n in range(3000):
        target = BLACKHOLE if n != 2900 else {"group": 8} if whom == "module" else {"action": 99}
        s.te.label_add({"device": s.device, "label": n + 1, "target": target})
    for place in 0, 7, 2899, 2901:
        s.te.batch_remove(place)
    for place in 7, 3000:
        equal(refusal(s.te.batch_remove, place)["code"], errno.ENOENT)
    has(refusal(s.te.batch_commit, reader=heard.append), request=2900, committed=None)
    equal((heard, s.te.label_list(s.device), s.te.batch_count()), ([], [], 0))


def test_a_refusal_names_the_owner_or_the_group_in_the_way():
    s = Subject()
    s.te.group_add({"device": s.device, "id": 4, **hops(s.hop(1))})
    s.te.route_add(s.route("10.1.0.0/16", {"group": 4}, owner=30))
    s.te.batch_begin()
    s.te.route_replace(s.route("10.1.0.0/16"), OWN_ONLY)
    has(refusal(s.te.batch_commit), code=errno.EEXIST, request=0, owner=30)
    s.te.batch_begin()
    s.te.group_flush(s.device)
    has(refusal(s.te.batch_commit), code=errno.EBUSY, attr=UAPI["A_GROUP"], number=4)


def test_a_change_that_cannot_be_added_fails_the_commit():
    s = Subject()
    for call, *arguments in [(s.te.route_add, s.route({"size": 5})), (s.te.stats_reset, s.device),
                             (s.te.route_add, s.route("10.2.0.0/16"), CHECK_ONLY),
                             (s.te.device_add, {"name": "te1"})]:
        s.te.batch_begin()
        equal(refusal(s.te.batch_begin)["code"], errno.EBUSY)
        s.te.route_add(s.route("10.1.0.0/16"))
        first = refusal(call, *arguments)
        has(first, code=errno.EINVAL, request=1)
        refusal(s.te.route_add, s.route("10.3.0.0/16"), 4)
        equal(refusal(s.te.batch_commit), first)
    s.te.batch_begin()
    s.te.route_add(s.route("10.1.0.0/16"))
    s.te.batch_abort()
    s.te.route_add(s.route("10.4.0.0/16"))
    equal((s.prefixes(), "te1" in s.router.interfaces()), (["10.4.0.0/16"], False))


def test_a_batch_that_outgrows_the_memory_is_refused():
    s = Subject()
    group = build(STRUCTURES["struct teplane_group"],
                  {"device": s.device, "id": 1, **hops(*[s.hop(1, V6, ops=[PUSH] * 4)] * 256)})
    limits = resource.getrlimit(resource.RLIMIT_AS)
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    s.te.batch_begin()
    resource.setrlimit(resource.RLIMIT_AS, (used + (8 << 20), limits[1]))
    try:
        error = refusal(lambda: [s.te.group_add(group) for _ in range(10000)])
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
    equal((error["code"], refusal(s.te.batch_commit)), (errno.ENOMEM, error))


def test_events_have_their_objects_and_a_reader_may_make_requests():
    s = Subject()
    s.te.events_open()
    equal(refusal(s.te.events_open)["code"], errno.EBUSY)
    route = s.route(V4.subnet(FAR), NOTIFY)
    s.te.route_add(route)
    s.router.write([PACKET])
    added, packet = events(s.te)
    equal(added, {"cmd": "ROUTE_NTF", "device": s.device, "of": route})
    has(packet["of"], iif=s.ports[0], src=V4.addr(0, 2), dst=V4.addr(FAR, 9))

    s.te.group_add({"device": s.device, "id": 4, **hops(s.hop(1))})
    s.te.events_read(reader=lambda event: s.te.group_replace({**event["of"], "id": 5}))
    equal([(event["cmd"], event["of"]["id"]) for event in events(s.te)], [("GROUP_NTF", 5)])
    s.router.carrier(1, False)
    heard = {}
    wait_for("the events", lambda: heard.update(
        (event["cmd"], event["of"]) for event in events(s.te)) or len(heard) > 1)
    has(heard["PORT_NTF"], name="p1", dead=True)
    equal(heard["HOP_NTF"], s.hop(1, dead=True))


def test_the_options_keep_events_out():
    s = Subject()
    listeners = [keep(Connection(s.router)) for _ in range(3)]
    for te, options in zip(listeners, [{}, {"skip_mirrored": True},
                                       {"skip_owner": True, "owner": 40}]):
        te.events_open(options)
    s.router.ip(f"route add 10.50.0.0/16 via {V4.addr(1, 2)}")
    s.router.tectl("device set follow-kernel on", "route show")
    for owner in 40, 41:
        s.te.route_add(s.route(f"10.{owner}.0.0/16", owner=owner))
        s.te.label_add({"device": s.device, "label": owner, "owner": owner, "target": NOTIFY})
    s.te.label_flush(s.device, 40)
    mirrored, own = {("ROUTE_NTF", UAPI["OWNER_KERNEL"])}, {("ROUTE_NTF", 40), ("LABEL_NTF", 40)}
    rest = {("ROUTE_NTF", 41), ("LABEL_NTF", 41), ("LABEL_DEL_NTF", 40)}
    equal([{(event["cmd"], event["of"]["owner"]) for event in events(te) if "owner" in event["of"]}
           for te in listeners], [mirrored | own | rest, own | rest, mirrored | rest])


def test_lost_events_are_told_of():
    s = Subject()
    s.te.events_open({"queue_bytes": 1})
    s.router.tectl(*(f"label add {n} notify" for n in range(1, 50)))
    equal(refusal(s.te.events_read)["code"], errno.ENOBUFS)
    equal(events(s.te)[0]["of"]["label"], 1)


def test_what_a_later_module_adds_is_passed_over():
    s = Subject()
    with socket.socket(fileno=os.dup(s.te.events_open())) as listener:
        address = listener.getsockname()[0], 0
    later = keep(genl.Client(s.router))
    body = genl.attr(999, b"new") + genl.attrs(DEVICE=s.device, LABEL=5, HOP={"PORT": 7})
    for cmd in 250, UAPI["CMD_LABEL_NTF"]:
        later.socket.sendto(genl.message(later.family, 0, bytes([cmd, 1, 0, 0]) + body), address)
    event, = s.te.events_read()
    has(event["of"], label=5, target={"hops": {"at": [{"port": 7, "weight": 1}]}})


def test_connections_stay_in_their_namespaces():
    spaces = [keep(Netns()), keep(Netns())]
    first, second = (keep(Connection(ns)) for ns in spaces)
    first.events_open()
    first.batch_begin()
    first.device_replace({"name": "one"})
    second.device_add({"name": "two"})
    refusal(second.device_add, {"name": "two"})
    equal(events(first), [])
    first.batch_commit()
    equal([[one["name"] for one in te.device_list()] for te in (first, second)], [["one"], ["two"]])
    equal([[one["name"] for one in ns.show("device")] for ns in spaces], [["one"], ["two"]])
    equal({event["of"]["name"] for event in events(first)}, {"one"})


ksft.main()
