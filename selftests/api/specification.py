#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The netlink specification agrees with the module's policies, replies and events."""
import collections
import contextlib
import itertools
import sys

from lib import ksft, netfilter
from lib.control import REPLY, Control
from lib.frames import V4, V6
from lib.genl import (ACK, ADD_MEMBERSHIP, ALONE, CONTROLLER, DUMP, LISTS, SOL_NETLINK, UAPI,
                      Client, attr, attrs, in_batch, message, parse, split)
from lib.ksft import equal, keep, same, wait_for
from lib.netns import Netns
from lib.router import FAR, Router, flows, via
from lib.spec import LIMITS, by_name, load_spec
from lib.switch import ALL, Switch, frame, peer, station

GETFAMILY, GETPOLICY = 3, 10
FAMILY_NAME, VERSION, OPS, MCAST_GROUPS, POLICY, OP_POLICY = 2, 3, 6, 7, 8, 9
TYPE, MIN, MAX, MIN_LEN, MAX_LEN, POLICY_INDEX = 1, 4, 5, 6, 7, 8
TYPES = {1: "flag", 4: "u32", 5: "u64", 10: "binary", 12: "string", 13: "nest"}


def number(data):
    return int.from_bytes(data, sys.byteorder)


def ask_controller(client, cmd, flags):
    request = message(CONTROLLER, flags, bytes([cmd, 1, 0, 0]) + attr(FAMILY_NAME, b"teplane\0"))
    *replies, end = client.talk(request)
    equal(end.verdict(), (0, ""))
    return [parse(reply.body[4:]) for reply in replies]


def multicast_groups(client):
    groups = map(parse, parse(ask_controller(client, GETFAMILY, ACK)[0][MCAST_GROUPS]).values())
    return {group[1][:-1].decode(): number(group[2]) for group in groups}


def policies(client):
    """The number of each command's policy, and the rules of each policy."""
    commands, rules = {}, collections.defaultdict(dict)
    for reply in ask_controller(client, GETPOLICY, DUMP):
        for cmd, ways in split(reply.get(OP_POLICY, b"")):
            commands[cmd] = {way: number(index) for way, index in split(ways)}
        for index, nest in split(reply.get(POLICY, b"")):
            for kind, rule in split(nest):
                rules[index][kind] = {key: number(value) for key, value in split(rule)}
    return commands, rules


def test_requests_have_the_attributes_of_the_modules_policy():
    spec, client = load_spec(), keep(Client(keep(Netns())))
    commands, rules = policies(client)

    def check(index, where):
        """Returns the names that the policy allows."""
        for kind, rule in rules[index].items():
            attribute = spec.attrs[kind]
            what = f"{where} {attribute['name']}"
            equal(attribute["type"], TYPES[rule[TYPE]], what)
            if attribute["name"] == "request":
                continue
            if attribute["type"] == "nest":
                equal(check(rule[POLICY_INDEX], what) - spec.nested(attribute), set(), what)
            elif attribute["type"] == "string":
                equal(attribute["checks"]["max-len"], rule[MAX_LEN], what)
            elif attribute["type"] == "binary":
                equal(spec.range(attribute), (rule[MIN_LEN], rule[MAX_LEN]), what)
            # The module checks other ranges itself, to say what they are.
            elif MAX in rule and (rule[MIN], rule[MAX]) != (0, LIMITS[attribute["type"] + "-max"]):
                equal(spec.range(attribute), (rule[MIN], rule[MAX]), what)
        return {spec.attrs[kind]["name"] for kind in rules[index]}

    family = ask_controller(client, GETFAMILY, ACK)[0]
    served = {}
    for op in map(parse, parse(family[OPS]).values()):
        cmd = number(op[1])
        for way, name in (1, "do"), (2, "dump"):
            if number(op[2]) & 1 << way:
                served[spec.ops[cmd]["name"], name] = \
                    sorted(check(commands[cmd][way], spec.ops[cmd]["name"]))
    same({(op["name"], way): sorted(op[way]["request"]["attributes"])
          for op in spec.ops.values() for way in ("do", "dump") if way in op}, served,
         "(spec, module)")
    in_batches = {name for (op, way), names in served.items() for name in names if way == "do" and
                  op.upper().replace("-", "_") not in ALONE and "batch" not in op}
    equal(set(by_name(spec.sets["request"]["attributes"])), in_batches - {"check-only"} | {"cmd"})
    equal((spec.top["version"], list(spec.groups)),
          (number(family[VERSION]), list(multicast_groups(client))))


class Witness:
    """Checks the module's messages against the spec, and notes which attributes it has seen."""

    def __init__(self, spec):
        self.spec, self.seen, self.listeners = spec, collections.defaultdict(set), []

    def listen(self, ns):
        for group in self.spec.groups:
            client = keep(Client(ns))
            client.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP, multicast_groups(client)[group])
            client.socket.setblocking(False)
            self.listeners.append((group, client))

    def hear(self):
        for group, client in self.listeners:
            with contextlib.suppress(BlockingIOError):
                while True:
                    self._check(client.receive(), group)
        return self.seen

    def dump(self, ns, cmd, **values):
        with Client(ns) as client:
            self._check(client.entries(cmd, attrs(DEVICE=ns.ifindex("te0"), **values)), None)

    def dump_all(self, ns):
        for cmd in LISTS:
            self.dump(ns, cmd)

    def rehearse(self, ns, cmd, **values):
        with Client(ns) as client:
            outcome = client.batch([in_batch(cmd, attrs(**values))], "CHECK_ONLY", "KEEP_CHANGES")
            self._check([outcome.reply, *client.entries("BATCH_GET", b"")], None)

    def _check(self, messages, group):
        for one in messages:
            op = self.spec.ops[one.body[0]]
            equal(op.get("mcgrp"), group, f"the group of {op['name']}")
            self._check_attributes(one.body[4:], self.spec.sent(op), op["name"])

    def _check_attributes(self, data, listed, where):
        names = set()
        for kind, value in split(data):
            attribute = self.spec.attrs[kind]
            name, what = attribute["name"], f"{attribute['name']} in {where}"
            if attribute["type"] == "pad":
                continue
            assert name in listed, f"the spec does not list {what}"
            assert name not in names or attribute.get("multi-attr"), f"{what} is repeated"
            names.add(name)
            if attribute["type"] == "nest":
                self._check_attributes(value, self.spec.nested(attribute),
                                       attribute["nested-attributes"])
            elif attribute["type"] == "string":
                equal(value.index(0), len(value) - 1, what)
            else:
                sizes = {"flag": (0, 0), "u32": (4, 4), "u64": (8, 8)}
                ksft.between(len(value), *sizes.get(attribute["type"]) or
                             self.spec.range(attribute), f"the size of {what}")
        self.seen[where] |= names


def exercise_a_router(witness):
    router = keep(Router(2)).core(1, 2)
    witness.listen(router)
    algos = "adaptive", "spill", "lcm"
    hops = f"nexthop push 1 gpt src fd::1 dst fd::2 {via(V6, 1)} nexthop {via(V6, 2)} rate 1mbit"
    router.ip(f"route add 10.70.0.0/16 {via(V4, 1)}", "route add prohibit 10.71.0.0/16")
    netfilter.load(router, forward="")
    router.tectl(
        "port set p1 rate 1mbit",
        *(line for n, algo in enumerate(algos, 1) for line in [
            f"group add {n} algo {algo} {hops}", f"label add {n} algo {algo} {hops}",
            f"route add 10.{60 + n}.0.0/16 algo {algo} {hops}", f"device set algo {algo}"]),
        f"group add 4 algo random nexthop group 1 nexthop {via(V6, 1)} nexthop dev p2 backup",
        f"group report {via(V6, 2)} load 50 lifetime 3600s",
        "route add 10.64.0.0/16 from 10.0.0.0/8 iif p0 dscp 0 group 4",
        "route add 10.65.0.0/16 blackhole", f"route add {V4.subnet(FAR)} notify",
        "label add 4 group 4", "label add 5 notify", "device set follow-kernel on")
    router.write(flows(V4, 1))
    router.write([V6.udp(V6.addr(0, 2), V6.addr(FAR, 9), label=5)], 1)

    def trace(port, family, dst, **more):
        witness.dump(router, "TRACE_GET", IIF=router.ifindex(port), DST=family.raw(dst),
                     SRC=family.raw(family.addr(0, 2)), **more)

    for second in 64, 65, 66, 70, 71:
        trace("p0", V4, f"10.{second}.0.1", LENGTH=3000)
    trace("p1", V6, V6.addr(FAR, 9), OP={"OP_KIND": UAPI["OP_PUSH"], "LABEL": 4})
    trace("p0", V4, "10.70.0.1")
    router.carrier(2, False)
    wait_for("a dead next hop", lambda: "dead" in witness.hear()["hop-ntf"])
    for algo in algos:
        router.tectl(f"device set algo {algo}")
        witness.dump(router, "DEVICE_GET")
    witness.dump_all(router)
    device = router.ifindex("te0")
    witness.rehearse(router, "DEVICE_FLUSH")
    witness.rehearse(router, "GROUP_DEL", DEVICE=device, GROUP=4)
    witness.rehearse(router, "LABEL_DEL", DEVICE=device, LABEL=4, IF_OWNER=9)
    router.tectl("route flush", "label flush", "group del 4", "device set follow-kernel off",
                 "port del p2", "device del te0")


def exercise_a_vrf(witness):
    ns = keep(Netns())
    witness.listen(ns)
    ns.ip("link add red up type vrf table 9", "link add name a up master red type dummy")
    ns.tectl("device add te0", "port add a", "device set netfilter on")
    witness.dump(ns, "DEVICE_GET")


def exercise_a_switch(witness):
    switch = keep(Switch(2, "lock-time 3600s", switches=(1,)))
    witness.listen(switch)
    numbers = itertools.count(2)

    def repair():
        """On a busy machine, the switch may give up before the Reply."""
        sought = next(numbers)
        switch.write(0, frame(station(sought), station(1), vlan=7))
        switch.write(1, Control(REPLY, station(sought), station(1), vlan=7, origin=peer(1),
                                sequence=sought))
        return "port" in witness.hear()["repair-ntf"]

    switch.write(0, frame(ALL, station(1), vlan=7))
    wait_for("a repair", repair)
    switch.tectl("port set p1 rate 1mbit")
    witness.dump_all(switch)


def test_replies_and_events_have_the_attributes_of_the_spec():
    spec = load_spec()
    witness = Witness(spec)
    exercise_a_router(witness)
    exercise_a_vrf(witness)
    exercise_a_switch(witness)
    seen = witness.hear()

    listed = {op["name"]: spec.sent(op) for op in spec.ops.values()
              if "do" not in op or "reply" in op["do"]}
    equal([name for name in listed if not seen[name]], [], "messages that never came")
    listed.update({one["nested-attributes"]: spec.nested(one) - {"pad"}
                   for one in spec.attrs.values()
                   if one["type"] == "nest" and one["name"] != "request"})
    # Messages that share a list need to show each attribute only once between them.
    unseen = {name: set(names).difference(*(seen[other] for other in listed
                                            if listed[other] is names))
              for name, names in listed.items()}
    equal({name: names for name, names in unseen.items() if names}, {}, "listed but never sent")


ksft.main()
