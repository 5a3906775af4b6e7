#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl trace, against what becomes of real packets."""
import json
import os
import random
import select
import struct

from lib import frames, ksft, netfilter
from lib.core import domain
from lib.following import following, ip
from lib.frames import V4, V6
from lib.genl import UAPI, Client, attrs
from lib.ksft import contains, each, equal, keep, wait_for
from lib.labels import HEAD, TAIL, Packet, gpt, hop_limit, innermost, is_ipv6, label_of
from lib.router import FAR, Router, flows, members, via

ALGOS = ["hash-threshold", "modulo", "hrw", "resilient", "round-robin", "adaptive gap 10s", "lcm",
         "spill"]


def words(family, **fields):
    fields = {"iif": "p0", "src": family.addr(0, 2), "dst": family.addr(FAR, 9), **fields}
    return "trace " + " ".join(f"{key.replace('_', '-')} {value}" for key, value in fields.items())


def traces(router, lines):
    output = router.run("tectl", "-j", "-b", "-", input="\n".join(lines)).stdout
    return [json.loads(line) for line in output.splitlines()]


def ports(router, count):
    """Where the first of flows() would go."""
    return [int(steps[-1]["dev"][1:]) for steps in
            traces(router, [words(V4, sport=1024 + n, dport=9, length=32) for n in range(count)])]


def test_each_step_is_told():
    router = domain()
    router.tectl(f"group add 1 algo replicate nexthop {via(V6, 4)} nexthop push 9 {via(V6, 2)}",
                 "group add 2 hash l3 nexthop group 1", "label add 5 pop",
                 f"route add {V6.subnet(FAR)} from {V6.subnet(0)} dscp 3 group 2 proto tesigd")
    first, second = (router.show(words(V6, iif="p1", dscp=3, label=5))[n]["flow-hash"]
                     for n in (1, 4))
    text = router.tectl(words(V6, iif="p1", dscp=3, label=5)).splitlines()
    equal(text[3].partition(" flow-hash")[0], "nexthop group 1 algo hash-threshold hash l3")
    equal(text[:3] + text[4:], [
        "label 5", f"nexthop pop algo hash-threshold hash l4 flow-hash 0x{first:08x}",
        f"route {V6.subnet(FAR)} from 2001:db8::/64 dscp 3 group 2 proto tesigd",
        f"    nexthop {via(V6, 4)} algo replicate hash l4 flow-hash 0x{second:08x}",
        f"    forward {via(V6, 4)} hop-limit 63 length 48",
        f"    nexthop push 9 {via(V6, 2)} algo replicate hash l4 flow-hash 0x{second:08x}",
        f"    forward {via(V6, 2)} label 9 hop-limit 63 length 48"])


def test_the_hash_is_the_one_that_picks():
    router = keep(Router())
    router.tectl(f"route add default {members(V4, [1, 2, 3, 4])}")
    hashes = [steps[1]["flow-hash"] for steps in
              traces(router, [words(V4, sport=1024 + n, dport=9) for n in range(100)])]
    equal([1 + (value >> 30) for value in hashes], router.paths(flows(V4, 100)))


@each(V4, V6)
def test_why_a_packet_is_the_stack_s_or_is_dropped(family):
    router = domain()
    router.ip(f"addr add {family.group}/{family.bits} dev p0 autojoin")
    router.tectl(f"route add {family.subnet(FAR)} {via(family, 1)}",
                 *(f"route add {family.subnet(link)} {target}" for link, target in
                   [(90, "notify"), (91, "stack"), (92, "blackhole"), (93, via(family, 3))]),
                 f"route add {family.group} dev p2")
    router.carrier(3, False)
    link_local = {V4: "169.254.1.1", V6: "fe80::9"}[family]
    cases = {"stack reason no-route": {"dst": family.addr(50, 1)},
             "stack reason own-address": {"dst": family.addr(2, 1)},
             "stack reason connected": {"dst": family.addr(2, 7)},
             "stack reason link-local": {"dst": link_local},
             "notify\nstack reason entry": {"dst": family.addr(90, 1)},
             "stack\nstack reason entry": {"dst": family.addr(91, 1)},
             "stack reason joined\nnexthop dev p2": {"dst": family.group},
             "blackhole\ndrop reason blackhole": {"dst": family.addr(92, 1)},
             "drop reason no-next-hop": {"dst": family.addr(93, 1)},
             "drop reason hop-limit": {"hop_limit": 1},
             "drop reason too-big mtu 1500": {"length": 1501},
             "drop reason martian": {"src": {V4: "127.0.0.1", V6: "::1"}[family]}}
    for expected, fields in cases.items():
        contains(router.tectl(words(family, **fields)), expected)
    router.ip("link set te0 down")
    equal(router.tectl(words(family)), "stack reason device-down\n")


@each(V4, V6)
def test_why_the_mirror_leaves_a_packet_to_the_stack(family):
    router = following()
    ip(router, family, f"route add default {via(family, 1)}",
       f"route add prohibit {family.subnet(90)}", "rule add dport 7 lookup 7")
    wait_for("the mirror", lambda: "forward" in router.tectl(words(family)))
    line = words(family, dst=family.addr(90, 1))
    equal(router.tectl(line),
          f"route {family.subnet(90)} stack proto kernel # prohibit\nstack reason entry\n")
    equal([step["reason"] for step in router.show(line)], ["prohibit", "entry"])
    contains(router.tectl(words(family, dport=7)), "stack reason policy-rule\n")
    setting, cause = {V4: ("rp_filter", "rp-filter"), V6: ("disable_ipv6", "ipv6-disabled")}[family]
    router.sysctl({f"net.ipv{family.version}.conf.p2.{setting}": 1})
    wait_for(cause, lambda: f"reason {cause}\n" in router.tectl(words(family, iif="p2")))


@each(V4, V6)
def test_a_packet_that_would_pass_netfilter_is_marked(family):
    router = following()
    ip(router, family, f"route add default {via(family, 1)}")
    router.tectl(f"route add {family.subnet(90)} {via(family, 1)}")
    lines = [words(family), words(family, dst=family.addr(90, 1))]
    wait_for("the mirror", lambda: "forward" in router.tectl(lines[0]))

    def marks(mode):
        return [steps[-1]["netfilter"] for steps in
                traces(router, [f"device set netfilter {mode}", *lines])]

    equal(marks("on"), [False, False], "with no firewall")
    netfilter.load(router, forward="drop")
    equal([marks(mode) for mode in ("off", "auto", "on")],
          [[False, False], [True, False], [True, True]])
    assert router.tectl(lines[1]).endswith(" netfilter\n")


TABLES = [
    f"group add 1 algo hrw {members(V6, [1, 2, 4], [1, 2, 3])}",
    f"group add 2 algo resilient nexthop group 1 nexthop {gpt(40)} {via(V6, 2)}",
    f"group add 3 algo replicate {members(V4, [1, 3])} nexthop {gpt(41)} {via(V6, 1)}",
    *(line for family in (V4, V6) for line in [
        f"route add {family.subnet(90)} group 2", f"route add {family.subnet(91)} group 3",
        f"route add {family.subnet(90)} dscp 1 algo modulo hash l3 {members(family, [1, 2, 3])}",
        f"route add {family.subnet(91)} iif p1 blackhole",
        f"route add {family.subnet(92)} nexthop {via(family, 3)} nexthop {via(family, 2)} backup",
        f"route add {family.subnet(93)} {gpt(42)} push 43 {via(V6, 4)}",
        f"route add {family.group} algo replicate nexthop dev p0 nexthop dev p1 nexthop dev p4"]),
    f"route add {V6.subnet(94)} nexthop push 44 {via(V6, 1)} nexthop push 45 clear {via(V6, 2)}",
    "label add 1 pop", "label add 2 decap", f"label add 3 nexthop pop nexthop pop {via(V6, 4)}",
    f"label add 4 nexthop swap 46 {via(V6, 1)} nexthop swap 47 push 48 {via(V6, 2)}",
    f"label add 5 algo replicate nexthop pop nexthop swap 49 {via(V6, 2)}",
    "label add 6 blackhole", "label add 7 group 1"]


class Sample:
    """A packet, and the words that describe it."""

    def __init__(self, rng):
        family, self.port = rng.choice([V4, V6]), rng.choice([0, 1, 1])
        dst = rng.choice([family.group] + [family.addr(link, 9) for link in range(90, 96)] * 2)
        src, sport, dscp = family.addr(0, rng.randrange(2, 99)), rng.randrange(65536), \
            rng.choice([0, 0, 1])
        ttl, length = rng.choice([1, 2, 64, 64, 64, 64]), rng.choice([100, 100, 100, 1470])
        data = bytes(length - family.header_len - 8)
        packet = Packet(family.udp(src, dst, sport, 9, data, tos=dscp << 2, ttl=ttl))
        labels = []
        for _ in range(rng.choice([0, 1, 1, 2, 3]) if self.port else 0):
            tunnel, label = not is_ipv6(packet.data) or rng.random() < 0.2, rng.randint(1, 8)
            label = 2 if tunnel and rng.random() < 0.7 else label
            packet = packet.gpt(label) if tunnel else packet.push(label)
            labels.insert(0, f"label {label}" + f" gpt src {HEAD} dst {TAIL}" * tunnel)
        to_group = dst == family.group and packet.data.find(family.raw(dst)) < 40
        self.frame = frames.ethernet(family.group_mac(dst) if to_group else
                                     frames.mac(self.port, 1), frames.mac(self.port, 2),
                                     packet.data)
        self.words = words(family, iif=f"p{self.port}", src=src, dst=dst, sport=sport, dport=9,
                           dscp=dscp, hop_limit=ttl, length=length) + " " + " ".join(labels)


def is_sample(packet):
    """And not an error about one."""
    inner = innermost(packet)
    return inner[6 if is_ipv6(inner) else 9] == frames.UDP


def test_a_trace_agrees_with_the_real_packet():
    router, rng = domain(), random.Random(ksft.SEED)
    router.tectl(*TABLES)
    router.ip("link set p1 mtu 2000")
    router.carrier(3, False)
    ksft.wait_for("the port to die", lambda: router.dead("group show 3"))
    client, device = keep(Client(router)), attrs(DEVICE=router.ifindex("te0"))
    names = {number: name[5:].lower().replace("_", "-") for name, number in UAPI.items()
             if name.startswith("DROP_")}

    def drops():
        return [count for count, in struct.iter_unpack(
            "Q", client.entries("STATS_GET", device)[0].get("DROPS"))]

    samples, seen = [Sample(rng) for _ in range(600)], set()
    for sample, steps in zip(samples, traces(router, [sample.words for sample in samples])):
        before = drops()
        os.write(router.taps[sample.port], sample.frame)
        sent = [(f"p{s.port}", len(s.packet), hop_limit(s.packet),
                 label_of(s.packet) if is_ipv6(s.packet) else 0)
                for s in router.read() if is_sample(s.packet)]
        dropped = [names[reason] for reason, (old, new) in enumerate(zip(before, drops()))
                   for _ in range(new - old)]
        equal((sorted((step["dev"], step["length"], step["hop-limit"], step.get("label", 0))
                      for step in steps if step["step"] == "forward"),
               sorted(step["reason"] for step in steps if step["step"] == "drop")),
              (sorted(sent), sorted(dropped)), f"{sample.words}: {steps}")
        seen |= {steps[-1].get("reason", "forward")}
    equal({"forward", "no-route", "blackhole", "hop-limit", "too-big", "not-core", "unknown-label",
           "bad-operation"} - seen, set(), "outcomes that never came")


@each(*ALGOS)
def test_it_foresees_the_next_packet_and_changes_nothing(algo):
    router = keep(Router(2))
    router.tectl(f"route add default algo {algo} nexthop {via(V4, 1)} rate 1kbit "
                 f"nexthop {via(V4, 2)} rate 1kbit")
    with ksft.on_one_cpu():
        before = router.show("route"), router.show("stats")
        first = ports(router, 50)
        equal((ports(router, 50), router.read()), (first, []))
        equal((router.show("route"), router.show("stats")), before)
        equal(router.paths(flows(V4, 1)), first[:1])
        equal(set(first), {1} if algo in ("round-robin", "lcm", "spill") else {1, 2})
        if algo == "round-robin":
            equal(ports(router, 2), [2, 2])
    equal(router.show(words(V4))[1]["varies"], algo.split()[0] in (
        "round-robin", "adaptive", "lcm", "spill"))


def test_adaptive_tells_where_a_flow_has_settled():
    router = keep(Router(2))
    router.tectl(f"route add default algo adaptive gap 10s nexthop {via(V4, 1)} rate 1gbit "
                 f"nexthop {via(V4, 2)} rate 1kbit")
    taken = router.paths(flows(V4, 50))
    router.tectl(f"route replace default algo adaptive gap 10s nexthop {via(V4, 1)} rate 1gbit "
                 f"nexthop {via(V4, 2)} rate 1gbit weight 100")
    equal((ports(router, 50), taken), (taken, [1] * 50))


def test_it_raises_no_event_and_asks_for_no_neighbour():
    router = keep(Router(1, static_neighbours=False)).core(1)
    router.tectl("route add ::/0 notify", "label add 1 notify", f"route add default {via(V4, 1)}")
    listener = keep(Client(router))
    listener.subscribe()
    equal([steps[-1]["step"] for steps in
           traces(router, [words(V6), words(V6, iif="p1", label=1), words(V4)])],
          ["stack", "stack", "forward"])
    equal((select.select([listener.socket], [], [], 0)[0], router.ip("neigh show dev p1")),
          ([], ""))


def test_a_long_trace_is_whole_and_ends_with_the_copies():
    router = domain()
    router.tectl(*(f"group add {group} algo replicate " + " ".join(
        f"nexthop push {group * 1000 + n} {via(V6, 1)}" for n in range(256))
        for group in range(1, 6)),
        "route add ::/0 algo replicate " + " ".join(f"nexthop group {n}" for n in range(1, 6)))
    steps = router.show(words(V6))
    router.ip("link set p1 txqueuelen 2000")
    router.write(flows(V6, 1))
    equal([step["label"] for step in steps if step["step"] == "forward"],
          [label_of(sent.packet) for sent in router.read()])
    equal(steps[-1]["reason"], "too-many-copies")


def test_bad_traces():
    router = domain()
    router.tectl("port set p4 role bridged")
    for line, status, message in [
            ("trace", 1, 'needs "iif PORT src ADDRESS dst ADDRESS"'),
            (words(V4, dst="::1"), 1, "not of the same address family"),
            (words(V4, sport=65536), 1, "sport 65536 is out of range (0 to 65535)"),
            (words(V4, proto="tpc"), 1, 'did you mean "tcp"?'),
            (words(V4, lable=1), 1, 'did you mean "label"?'),
            (words(V6) + " label 1" * 5, 1, "at most 4 labels"),
            (words(V4, label=1), 2, "IPv4 needs a gpt tunnel"),
            (words(V4, iif="lo"), 2, "lo is not a port of te0"),
            (words(V4, iif="p4"), 2, "bridged; name the device")]:
        contains(router.refusal(line, status), message)


ksft.main()
