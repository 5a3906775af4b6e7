#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Batches over netlink. stress/transactions.py has them under traffic and beside other work."""
import errno
import itertools
import random
import select
import struct

from lib import ksft
from lib.batches import BLACKHOLE, Requests, prefix
from lib.frames import V4, V6
from lib.genl import (ADD_MEMBERSHIP, ALIAS, ALONE, NESTED, SOL_NETLINK, UAPI, Client, attr, attrs,
                      in_batch)
from lib.ksft import contains, each, equal, keep
from lib.monitor import Monitor
from lib.netns import Netns
from lib.router import FAR, Router, flows, members, via
from lib.rtnl import RTNLGRP_LINK, Links

POP = {"OP": {"OP_KIND": UAPI["OP_POP"]}}
BRIDGED, CORE = ({"ROLE": UAPI[f"ROLE_{role}"]} for role in ("BRIDGED", "CORE"))
SPILL = {"ALGO": UAPI["ALGO_SPILL"]}
EVENTS = {number: name[4:] for name, number in UAPI.items() if name.endswith("_NTF")}


def rate(bits):
    return {"RATE": struct.pack("Q", bits)}


def new_device(name, alias=ALIAS, **settings):
    return in_batch("DEVICE_REPLACE", attrs(NAME=name.encode() + b"\0", DEVICE=alias, **settings))


def bare(*lines):
    """Returns a namespace with te0, a client, and the ifindexes of the interfaces a, b and c."""
    ns = keep(Netns())
    ns.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    ns.ip(*(f"link add name {name} up type dummy" for name in "abc"))
    ns.tectl("device add te0 hash-seed 1", *lines)
    return ns, keep(Client(ns)), Requests(ns.ifindex("te0")), *map(ns.ifindex, "abc")


def made(client, requests, *flags):
    outcome = client.batch(requests, *flags)
    equal(outcome[:2], (0, ""))
    return outcome.reply.number("CHANGES")


def test_a_batch_makes_a_device_and_all_that_it_has_in_any_order():
    ns, client, _, a, b, _ = bare()
    te1 = Requests(ALIAS)
    requests = [
        new_device("te1", HASH_SEED=5), te1("PORT_ADD", PORT=a, **rate(1000)),
        te1("PORT_REPLACE", PORT=b, **BRIDGED), te1("GROUP_REPLACE", GROUP=2, HOP={"PORT": a}),
        te1("GROUP_ADD", GROUP=1, HOP={"GROUP": 2}, **SPILL),
        te1("LABEL_ADD", LABEL=7, GROUP=1, OWNER=255),
        te1("ROUTE_ADD", **prefix("10.0.0.0/8"), IIF=ALIAS, HOP={"PORT": ALIAS}),
        in_batch("DEVICE_FLUSH", b"")]
    rng = random.Random(ksft.SEED)
    for _ in range(8):
        equal(made(client, rng.sample(requests, len(requests))), 8)
        equal(ns.configuration().splitlines(), [
            "te1 hash-seed 5", "a role routed rate 1kbit", "b role bridged",
            "1 algo spill nexthop group 2", "2 dev a", "10.0.0.0/8 iif te1 dev te1",
            "7 group 1 proto 255"])
        contains(ns.ip("link show te1"), ",UP,")
        ns.tectl("device del te1", "device add te0")


def test_a_refusal_names_its_request_and_changes_nothing():
    router = keep(Router(4))
    router.ip("link add spare up type dummy", "link add free up type dummy")
    router.tectl(f"route add {V4.subnet(FAR)} algo resilient {members(V4, [1, 2])}",
                 f"group add 1 {via(V4, 1)}", "route add 11.0.0.0/8 group 1", "label add 1 pop",
                 "group add 3 pop proto 9", "label add 3 group 3 proto 8",
                 f"route add 13.0.0.0/8 {via(V4, 4)}")
    paths, client = router.paths(flows(V4, 50)), keep(Client(router))
    request, p1, p2, p3, p4, spare = Requests(router.ifindex("te0")), *map(
        router.ifindex, ["p1", "p2", "p3", "p4", "spare"])
    sound = [
        request("DEVICE_SET", HASH_SEED=2), new_device("te1"), request("PORT_DEL", PORT=p2),
        Requests(ALIAS)("PORT_ADD", PORT=p2, **CORE), request("PORT_ADD", PORT=spare, **BRIDGED),
        request("GROUP_REPLACE", GROUP=1, HOP={"PORT": p3}), request("LABEL_FLUSH"),
        request("ROUTE_REPLACE", **prefix(V4.subnet(FAR)), HOP={"PORT": p1}),
        request("ROUTE_ADD", **prefix("12.0.0.0/8"), GROUP=1)]

    def state():
        return router.ip("link show"), router.run(
            "tectl", "-s", "-b", "-", input="device show\nport\ngroup\nroute\nlabel").stdout

    before, monitor, links = state(), Monitor(router), keep(Links(router))
    links.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP, RTNLGRP_LINK)
    for bad, error, cause, culprit, details in [
        (request("LABEL_ADD", LABEL=0, GROUP=1), errno.ERANGE, "1 to 1048575", "LABEL", {}),
        (request("LABEL_ADD", LABEL=2), errno.EINVAL, "one target", None, {}),
        (request("LABEL_ADD", LABEL=2, METRIC=1), errno.EINVAL, "Unsupported", "METRIC", {}),
        (request("LABEL_ADD", LABEL=1, GROUP=1), errno.EEXIST, "Label exists", "LABEL", {}),
        (request("LABEL_ADD", LABEL=2, GROUP=1, CHECK_ONLY=b""), errno.EINVAL, "whole batch",
         "CHECK_ONLY", {}),
        (request("LABEL_ADD", LABEL=2, HOP={"PORT": p2}), errno.ENXIO, "Not a port", "PORT", {}),
        (request("LABEL_ADD", LABEL=2, HOP={"PORT": spare}), errno.EINVAL, "bridged", "PORT", {}),
        (request("LABEL_DEL", LABEL=3, IF_OWNER=0), errno.EEXIST, "another owner", "IF_OWNER",
         {"OWNER": 8}),
        (request("GROUP_FLUSH", OWNER=9), errno.EBUSY, "in use", None, {"GROUP": 3}),
        (request("PORT_SET", PORT=p4, **BRIDGED), errno.EBUSY, "names the port", "PORT", {}),
        (Requests(ALIAS)("PORT_ADD", PORT=p1), errno.EBUSY, "already a port", "PORT", {}),
        (Requests(ALIAS + 1)("PORT_FLUSH"), errno.ENODEV, "Not a teplane", "DEVICE", {}),
        (new_device("free", ALIAS + 1), errno.EEXIST, "another kind", "NAME", {}),
        (new_device("te%d", ALIAS + 1), errno.EINVAL, "Not an interface's name", "NAME", {}),
        (new_device("te2"), errno.EALREADY, "has this alias", "NAME", {}),
        *((again, errno.EALREADY, "another request", key, {}) for again, key in [
            (request("DEVICE_DEL"), None), (request("PORT_SET", PORT=p2), "PORT"),
            (Requests(ALIAS)("PORT_ADD", PORT=spare), "PORT"),
            (request("GROUP_DEL", GROUP=1), "GROUP"),
            (request("ROUTE_DEL", **prefix("12.0.0.0/8")), "DST")]),
    ]:
        outcome = client.batch([*sound, bad])
        offset = outcome.reply.number("OFFSET")
        equal((outcome.error, cause in outcome.cause, outcome.reply.number("INDEX"),
               offset and struct.unpack_from("H", bad, offset + 2)[0],
               {name: outcome.reply.number(name) for name in ("OWNER", "GROUP", "CHANGES")
                if outcome.reply.get(name)}),
              (error, True, len(sound), culprit and UAPI[f"A_{culprit}"], details), outcome.cause)
    equal(made(client, sound, "CHECK_ONLY"), len(sound))
    equal(state(), before)
    equal(router.paths(flows(V4, 50)), paths)
    equal(select.select([links.socket], [], [], 0)[0], [], "events of rtnetlink")
    router.tectl("label add 9 pop")
    equal(monitor.until("label 9"), ["te0 label 9 pop"])
    equal(made(client, sound), len(sound) + 1, "with that label")


def test_a_port_that_the_kernel_refuses_undoes_those_before_it():
    """Only the kernel finds that the devices would be stacked too deep."""
    ns, client, request, a, b, _ = bare("port add a role core", "route add default dev a")
    ns.ip("link add v0 type dummy",
          *(f"link add v{n + 1} link v{n} type vlan id 1" for n in range(7)))
    before, te1 = (ns.configuration(), ns.ip("link show")), Requests(ALIAS)
    outcome = client.batch([new_device("te1"), request("PORT_DEL", PORT=a),
                            te1("PORT_ADD", PORT=a, **BRIDGED), te1("PORT_ADD", PORT=b, **BRIDGED),
                            te1("PORT_ADD", PORT=ns.ifindex("v7"))])
    equal((outcome.cause, outcome.reply.number("INDEX")), ("Devices would be stacked too deep", 4))
    equal((ns.configuration(), ns.ip("link show")), before)
    equal(ns.run("ip", "-d", "link").stdout.count("promiscuity 1"), 0)


def test_a_flush_spares_what_is_named_and_what_is_the_same_is_left_out():
    ns, client, request, a, b, _ = bare(
        "port add a", "port add b", "port add c", "group add 1 dev a", "group add 2 dev b",
        "route add 10.0.0.0/8 group 1", "route add 11.0.0.0/8 group 2",
        "route add 9.0.0.0/8 dev b proto 7", "label add 1 pop", "label add 2 pop",
        "label add 3 pop proto 7")
    monitor = Monitor(ns)
    wanted = [request("PORT_FLUSH"), *request.flushes(), new_device("te0"),
              request("LABEL_REPLACE", LABEL=4, HOP=POP),
              request("LABEL_REPLACE", LABEL=2, HOP=POP, OWNER=9, IF_OWNER=9),
              request("ROUTE_REPLACE", **prefix("10.0.0.0/8"), GROUP=1),
              request("GROUP_REPLACE", GROUP=1, HOP={"PORT": a}),
              request("PORT_REPLACE", PORT=a), request("PORT_REPLACE", PORT=b, **CORE)]

    def generation():
        return client.entries("DEVICE_GET", b"")[0].number("GENERATION")

    equal((made(client, wanted), generation()), (7, 1))
    equal((made(client, wanted), generation()), (0, 1))
    ns.tectl("label add 9 pop")
    equal([line[4:] for line in monitor.until("label 9")], [
        "port b role core", "label 4 pop", "label 2 pop proto 9", "deleted route 11.0.0.0/8",
        "deleted label 1", "deleted group 2", "deleted port c", "label 9 pop"])
    equal(ns.tectl("route show", "label show proto 7").splitlines(),
          ["9.0.0.0/8 dev b proto 7", "10.0.0.0/8 group 1", "3 pop proto 7"])


def test_every_difference_counts_as_a_change():
    ns, client, request, a, b, _ = bare("port add a rate 1mbit", "port add b rate 1mbit",
                                        "group add 1 dev a", "group add 2 dev a")
    push = {"OP_KIND": UAPI["OP_PUSH"], "LABEL": 1}
    gpt = {**push, "OP_KIND": UAPI["OP_PUSH_GPT"], "SRC": V6.raw("fd::1"), "DST": V6.raw("fd::2")}
    hop = {"PORT": a}
    targets = [
        BLACKHOLE, {"ACTION": UAPI["ACTION_NOTIFY"]}, {"GROUP": 1}, {"GROUP": 2},
        *({"HOP": hops} for hops in [
            {"GROUP": 1}, {"GROUP": 2}, POP, {"PORT": b}, [hop, {"PORT": b}], [{"PORT": b}, hop]]),
        *({"HOP": {**hop, **more}} for more in [
            {}, {"WEIGHT": 2}, {"BACKUP": b""}, rate(5), {"VIA": V4.raw("10.0.0.1")},
            {"VIA": V6.raw("a00:1::")}, POP, {"OP": push}, {"OP": {**push, "LABEL": 2}},
            {"OP": [push, push]}, {"OP": gpt}, {"OP": {**gpt, "DST": V6.raw("fd::3")}}]),
        *({"HOP": hop, **more} for more in [
            {"OWNER": 3}, {"HASH": UAPI["HASH_L3"]}, {"ALGO": UAPI["ALGO_HRW"]}, SPILL,
            {**SPILL, "LIMIT": 5}])]
    labels = [[request("LABEL_REPLACE", LABEL=n + 1, **target)
               for n, target in enumerate(targets[shift:] + targets[:shift])]
              for shift in range(len(targets))]
    made(client, labels[0])
    equal([made(client, batch, "CHECK_ONLY") for batch in labels],
          [0] + [len(targets)] * (len(targets) - 1))


def test_every_difference_of_a_port_counts_as_a_change():
    _, client, request, a, *_ = bare("port add a role bridged")
    equal([made(client, [request("PORT_REPLACE", PORT=a, **settings)], "CHECK_ONLY") for settings in
           [BRIDGED, CORE, {**BRIDGED, "HOST_ONLY": 1}, {**BRIDGED, **rate(5000)}]], [0, 1, 1, 1])


def test_the_checks_are_of_the_state_that_the_batch_leads_to():
    """Each request but the last of a row is refused without those after it."""
    ns, client, request, a, b, c = bare(
        "port add a", "port add b rate 1mbit", "port add c", "group add 1 dev b",
        "group add 2 algo spill nexthop group 1", "label add 1 group 2",
        "route add 10.0.0.0/8 iif a dev b", "label add 2 dev c")
    for first, *rest in [
        [request("PORT_SET", PORT=a, **BRIDGED), request("ROUTE_FLUSH")],
        [request("PORT_SET", PORT=a, **BRIDGED),
         request("ROUTE_DEL", **prefix("10.0.0.0/8"), IIF=a)],
        [request("PORT_SET", PORT=c, **BRIDGED), request("LABEL_REPLACE", LABEL=2, **BLACKHOLE)],
        [request("PORT_REPLACE", PORT=b), request("GROUP_REPLACE", GROUP=2, HOP={"GROUP": 1})],
        [request("GROUP_REPLACE", GROUP=1, HOP={"PORT": c}),
         request("PORT_SET", PORT=c, **rate(9))],
        [request("GROUP_REPLACE", GROUP=1, HOP={"GROUP": 2}),
         request("GROUP_REPLACE", GROUP=2, HOP=POP)],
        [request("GROUP_DEL", GROUP=1), request("GROUP_DEL", GROUP=2),
         request("LABEL_DEL", LABEL=1)],
    ]:
        assert client.batch([first, *rest[:-1]], "CHECK_ONLY").error
        for order in itertools.permutations([first, *rest]):
            equal(made(client, order, "CHECK_ONLY"), 1 + len(rest))


def test_a_group_that_goes_with_its_ports_cannot_be_used():
    ns, client, request, a, b, _ = bare("port add a", "port add b", "group add 1 dev a",
                                        "group add 2 nexthop group 1",
                                        "group add 3 nexthop group 1 nexthop dev b")
    equal([client.batch([request("PORT_DEL", PORT=a), request("LABEL_ADD", LABEL=1, GROUP=group)])
           .error for group in (1, 2, 3)], [errno.ENOENT, errno.ENOENT, 0])
    equal(ns.tectl("label show"), "1 group 3\n")


def test_a_new_device_s_mirror_is_announced_after_it():
    """Of a repeated attribute, the last counts."""
    ns, client, _, a, *_ = bare()
    ns.ip("route add 10.0.0.0/8 dev a")
    monitor = Monitor(ns)
    made(client, [new_device("te1", FOLLOW_KERNEL=[0, 1]), Requests(ALIAS)("PORT_ADD", PORT=a)])
    first, *_, last = monitor.until("10.0.0.0/8")
    equal((first.split(" #")[0], last),
          ("te1 device te1 follow-kernel on", "te1 route 10.0.0.0/8 dev a proto kernel"))


def test_a_full_set_of_bridged_ports_can_be_exchanged():
    ns, client, request, a, b, _ = bare()
    ns.ip(*(f"link add d{n} up type dummy" for n in range(256)))
    made(client, [request("PORT_ADD", PORT=ns.ifindex(f"d{n}"), **BRIDGED) for n in range(256)])
    swap = [request("PORT_ADD", PORT=a, **BRIDGED), request("PORT_DEL", PORT=ns.ifindex("d7"))]
    equal(client.batch([*swap, request("PORT_ADD", PORT=b)])[:2],
          (errno.ENOSPC, "A device has at most 256 ports"))
    made(client, swap)
    ports = {port["iface"]: port["role"] for port in ns.show("port")}
    equal((len(ports), set(ports.values()), "a" in ports), (256, {"bridged"}, True))


@each("stays", "goes")
def test_a_port_moves_with_its_neighbours_from_a_device_that(old_device):
    router = keep(Router(1))
    router.tectl(f"route add {V4.subnet(FAR)} {via(V4, 1)}")
    te0, te1 = Requests(router.ifindex("te0")), Requests(ALIAS)
    made(keep(Client(router)), [
        new_device("te1"), te0("PORT_FLUSH" if old_device == "stays" else "DEVICE_DEL"),
        *(te1("PORT_ADD", PORT=router.ifindex(port)) for port in ("p0", "p1")),
        te1("ROUTE_ADD", **prefix(V4.subnet(FAR)),
            HOP={"PORT": router.ifindex("p1"), "VIA": V4.raw(V4.addr(1, 2))})])
    router.ip(f"neigh replace {V4.addr(1, 2)} dev p1 lladdr 02:00:00:00:00:77")
    sent, = router.exchange(flows(V4, 1)[0])
    equal((sent.port, sent.frame[5], router.hops("-d te1 route")[0]["packets"]), (1, 0x77, 1))
    contains(router.ip("link show p1"), "master te1")
    equal(len(router.show("device")), 1 + (old_device == "stays"))


def test_replaced_next_hops_keep_their_counters_and_flows():
    router = keep(Router(3))
    router.tectl(f"group add 1 algo resilient {members(V4, [1, 2, 3])}",
                 f"route add {V4.subnet(FAR)} nexthop group 1")
    before, request = router.paths(flows(V4, 200)), Requests(router.ifindex("te0"))
    made(keep(Client(router)), [
        request("ROUTE_REPLACE", **prefix(V4.subnet(FAR)), HOP={"GROUP": 1, "WEIGHT": 2}),
        request("GROUP_REPLACE", GROUP=1, ALGO=UAPI["ALGO_RESILIENT"], HOP=[
            {"PORT": router.ifindex(f"p{n}"), "VIA": V4.raw(V4.addr(n, 2))} for n in (3, 2, 1)])])
    equal(router.paths(flows(V4, 200)), before)
    equal([[hop["packets"] for hop in router.hops(what)] for what in ("route", "group")],
          [[400], [2 * before.count(port) for port in (3, 2, 1)]])
    router.tectl(f"group replace 1 {via(V4, 2)}")
    equal(set(router.paths(flows(V4, 20))), {2})


def test_the_changes_are_listed_once():
    ns, client, request, a, _, _ = bare(
        "label add 1 pop", "label add 2 pop", "device add te1", "port add b", "label add 5 pop")
    widest = [{"PORT": a, "VIA": V6.raw(f"fd::{n:x}"), **rate(1),
               "OP": [{"OP_KIND": UAPI["OP_SWAP"], "LABEL": 1}] * 4} for n in range(256)]
    equal(made(client, [
        new_device("te0"), in_batch("DEVICE_FLUSH", b""), request("PORT_ADD", PORT=a),
        request("LABEL_REPLACE", LABEL=1, HOP=widest, **SPILL), request("LABEL_FLUSH"),
        *request.numbered("LABEL_ADD", "LABEL", range(1000, 3000), HOP=POP)], "KEEP_CHANGES"), 2004)
    equal([(EVENTS[one.number("CMD")], one.number("LABEL") or one.get("NAME"))
           for one in client.entries("BATCH_GET", b"")], [
        ("DEVICE_DEL_NTF", b"te1\0"), ("PORT_DEL_NTF", b"b\0"), ("LABEL_DEL_NTF", 5),
        ("PORT_NTF", b"a\0"), ("LABEL_DEL_NTF", 1), ("LABEL_NTF", 1),
        *(("LABEL_NTF", n) for n in range(1000, 3000)), ("LABEL_DEL_NTF", 2)])
    equal(client.request("BATCH_GET", b""), (errno.EBADFD, "This socket has no list of changes"))


def test_a_batch_is_its_socket_s_own_and_ends_with_a_refusal():
    ns, client, request, *_ = bare()
    label, closed = request("LABEL_ADD", LABEL=1, HOP=POP), (
        errno.EBADFD, "This socket has no open batch")
    client.upload([label])
    with Client(ns) as other:
        equal([other.request(cmd, b"") for cmd in ("BATCH_APPEND", "BATCH_COMMIT")], [closed] * 2)
        other.upload([label])
    for bad, error in [(attr(UAPI["A_REQUEST"] | NESTED, b""), errno.EINVAL),
                       (attrs(REQUEST={"DEVICE": 1, "CMD": 2}), errno.EINVAL),
                       (attrs(REQUEST={"CMD": 256 + UAPI["CMD_LABEL_ADD"]}), errno.EOPNOTSUPP),
                       *((in_batch(cmd, b""), errno.EOPNOTSUPP)
                         for cmd in [*ALONE, "LABEL_GET", "BATCH_COMMIT", "LABEL_NTF"])]:
        client.upload([label])
        equal((client.request("BATCH_APPEND", bad)[0], client.request("BATCH_COMMIT", b"")),
              (error, closed))
    client.upload([label])
    equal((made(client, []), client.request("BATCH_COMMIT", b""), ns.show("label")),
          (0, closed, []))


ksft.main()
