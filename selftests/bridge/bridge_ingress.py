#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What is routed from the bridged ports passes the device's own tcpdump, tc and nftables first.

    routed --- p0 [ te0 ] p2, p3 --- bridged, link LAN
      core === p1
"""
import json
import os
import socket

from lib import frames, ksft
from lib.frames import V4, V6
from lib.ksft import PATIENCE, each, equal, keep, need, wait_for
from lib.labels import labelled, pop_for, push_for
from lib.router import FAR, Router, via
from lib.stream import PORT, member, receiver, waiting
from lib.traffic import Capture

LAN = 7
DEVICE, HOST, MACVLAN = (frames.mac(LAN, host) for host in (1, 2, 3))
KINDS = "unicast", "multicast"


def build(family, mac=DEVICE):
    router = keep(Router(3)).core(1)
    router.ip(f"link set te0 address {mac}", family.addr_add(LAN, 1, "te0"))
    router.tectl(*(f"port set p{port} role bridged host-only" for port in (2, 3)),
                 *(f"route add {dst} iif te0 {via(family, 0)}"
                   for dst in (family.subnet(FAR), family.group)))
    wait_for("the ports", lambda: not any(port["dead"] for port in router.show("port")))
    return router


def datagram(family, kind, dport=PORT, **fields):
    dst = family.group if kind == "multicast" else family.addr(FAR, 9)
    return family.udp(family.addr(LAN, 2), dst, dport=dport, **fields)


def arrive(router, family, packet, mac=DEVICE):
    """By p2. Returns what left, in order of port."""
    if family.read(packet).dst == family.group:
        mac = family.group_mac(family.group)
    os.write(router.taps[2], frames.ethernet(mac, HOST, packet))
    return sorted((sent.port, sent.packet) for sent in router.read())


def bridged(kind, packet):
    return [(3, packet)] if kind == "multicast" else []


def routed(family, kind, packet):
    return [(0, family.forwarded(packet))] + bridged(kind, packet)


def tc_rule(router, family, verdict):
    """For the datagrams to PORT. Returns a function that tells how many it has had."""
    need("tc")
    router.batch("tc", "qdisc add dev te0 ingress",
                 f"filter add dev te0 ingress protocol {'ip' if family is V4 else 'ipv6'} u32 "
                 f"match u16 {PORT} 0xffff at {family.header_len + 2} action {verdict}")
    return lambda: next(
        entry["options"]["actions"][0]["stats"]["packets"] for entry in
        json.loads(router.run("tc", "-j", "-s", "filter", "show", "dev", "te0", "ingress").stdout)
        if "actions" in entry.get("options", {}))


def nft_rule(router, _, verdict):
    """The same, at the last priority but one: the module's hook has the last."""
    need("nft")
    router.run("nft", "-f", "-", input=f"""table netdev test {{
        chain in {{
            type filter hook ingress device te0 priority {2 ** 31 - 2}
            udp dport {PORT} counter {verdict.replace('pass', 'accept')}
        }}
    }}\n""")
    return lambda: int(router.run("nft", "list", "ruleset").stdout.split("packets")[1].split()[0])


RULES = {"tc": tc_rule, "nftables": nft_rule}


@each(V4, V6)
@each(*KINDS)
def test_each_hook_sees_a_frame_once_and_as_it_came(family, kind):
    router = build(family)
    counters = [rule(router, family, "pass") for rule in RULES.values()]
    capture = keep(Capture(router, "te0"))
    packets = [datagram(family, kind, data=bytes([number] * 4)) for number in range(3)]
    for packet in packets:
        equal(arrive(router, family, packet), routed(family, kind, packet))
    equal([counter() for counter in counters], [3, 3], "tc and nftables")
    equal(capture.read(), packets)
    equal(router.drops(), {})


@each(*RULES)
@each(V4, V6)
@each(*KINDS)
def test_routing_but_not_bridging_is_stopped_by_a_rule_of(tool, family, kind):
    router = build(family)
    counter = RULES[tool](router, family, "drop")
    banned, other = datagram(family, kind), datagram(family, kind, dport=9)
    equal(arrive(router, family, banned), bridged(kind, banned))
    equal(arrive(router, family, other), routed(family, kind, other))
    equal((counter(), router.show("port")[0]["tx-packets"], router.drops()), (1, 1, {}))


@each(V4, V6)
@each(*KINDS)
def test_a_frame_that_tc_redirects_to_an_ifb_is_routed_once(family, kind):
    """It comes back to the device after the ingress hooks."""
    router, packet = build(family), datagram(family, kind)
    router.ip("link add shaper up type ifb")
    counter = tc_rule(router, family, "mirred egress redirect dev shaper")
    end = keep(member(router, family, family.group, "te0"))
    equal(arrive(router, family, packet), routed(family, kind, packet))
    if kind == "unicast":
        local = family.udp(family.addr(LAN, 2), family.addr(LAN, 1), dport=PORT)
        end.close()
        end = keep(receiver(router, family))
        equal(arrive(router, family, local), [])
    equal((received(end), counter(), router.drops()), ([b"data"], 1 + (kind == "unicast"), {}))


@each(V4, V6)
def test_routing_follows_the_first_and_last_bridged_port(family):
    router, packet = build(family), datagram(family, "unicast")
    counter = nft_rule(router, family, "pass")
    for count in 1, 2:
        router.tectl("port del p2", "port set p3 role routed", "port add p2 role bridged host-only")
        wait_for("the port", lambda: not any(port["dead"] for port in router.show("port")))
        equal((arrive(router, family, packet), counter()),
              (routed(family, "unicast", packet), count))


def received(end):
    """Waits for one datagram, and takes any that came with it."""
    end.settimeout(PATIENCE)
    return [end.recv(2048), *(data for data, _ in waiting(end))]


@each(V4, V6)
def test_a_macvlan_on_the_device_gets_its_own_frames(family):
    router, own = build(family), family.addr(8, 1)
    router.ip(f"link add mv link te0 address {MACVLAN} up type macvlan",
              family.addr_add(8, 1, "mv"))
    # Its frames are flooded until its own MLD report or router solicitation has gone out.
    wait_for("the macvlan to be learnt", lambda: MACVLAN in router.tectl("station show"))
    end, capture = keep(receiver(router, family)), keep(Capture(router, "mv"))
    end.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"mv")
    local, passing = family.udp(family.addr(8, 2), own, dport=PORT), datagram(family, "unicast")
    for packet in local, passing:
        equal(arrive(router, family, packet, MACVLAN), [])
    equal((received(end), capture.read(2)), ([b"data"], [local, passing]))
    equal(arrive(router, family, passing), routed(family, "unicast", passing), "to the device")


@each(V4, V6)
def test_a_macvlan_on_the_device_stays_in_a_group_that_is_routed(family):
    router, packet = build(family), datagram(family, "multicast")
    router.ip("link add mv link te0 up type macvlan", family.addr_add(8, 1, "mv"))
    end = keep(member(router, family, family.group, "mv"))
    # Newer kernels update the macvlan's filter from a work item, which "link set" completes.
    router.ip("link set mv up")
    equal(arrive(router, family, packet), routed(family, "multicast", packet))
    equal(received(end), [b"data"])


@each(V4, V6)
def test_a_rule_counts_a_frame_once_if_the_router_is_a_member(family):
    router, packet = build(family), datagram(family, "multicast")
    counters = [rule(router, family, "pass") for rule in RULES.values()]
    end = keep(member(router, family, family.group, "te0"))
    equal(arrive(router, family, packet), routed(family, "multicast", packet))
    equal((received(end), [counter() for counter in counters]), ([b"data"], [1, 1]))


@each(V4, V6)
@each("its own", "p0's", "p2's")
def test_a_member_s_copy_is_not_routed_again_if_the_device_s_address_is(family, whose):
    router = build(family, DEVICE if whose == "its own" else frames.mac(int(whose[1]), 1))
    end, packet = keep(member(router, family, family.group, "te0")), datagram(family, "multicast")
    equal(arrive(router, family, packet), routed(family, "multicast", packet))
    equal((received(end), router.read(), router.drops()), ([b"data"], [], {}))


@each(V4, V6)
@each("its own", "p1's")
def test_a_copy_for_the_kernel_is_not_routed_again_if_the_device_s_address_is(family, whose):
    """The copy has no route from p1. It would have one from te0, but reaches IP by p1."""
    router = build(family, DEVICE if whose == "its own" else frames.mac(1, 1))
    router.tectl(f"label add 5 algo replicate nexthop {pop_for(family)} "
                 f"nexthop swap 6 {via(V6, 1)}")
    capture = keep(Capture(router, "p1", ethertype=0x0800 if family is V4 else 0x86dd))
    packet = datagram(family, "unicast")
    router.write([labelled(packet, push_for(family, 5))], 1)
    equal(capture.read(1), [packet])
    equal(([sent.port for sent in router.read()], router.drops()), ([1], {}))


ksft.main()
