#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Which packets pass netfilter's hooks, and what a filter sees of them and can do to them.

                           p1 --- link 1 ... link FAR
    link 0 --- p0 [ te0 ]
                           p2 --- link 2 ... link YONDER

The ports are taps. Where plain Linux can do the job, it runs the same case.
"""
import contextlib
import os
import subprocess
import tempfile

from lib import ksft, netfilter
from lib.forwarders import (FORWARDERS, TEPLANE, YONDER, TapRouter, catch_up, kernel_forwards,
                            sent_by_teplane)
from lib.frames import TCP, V4, V6, ethernet, mac
from lib.ksft import each, equal, keep, same
from lib.labels import Packet, innermost, label_of, labelled, pop_for, push_for
from lib.netfilter import HOOKS, count, counted, enforce, ip_word
from lib.router import FAR, Router, via
from lib.segments import RST, Ends, ends_of, error_in, fragments, payload_of, syn

FAMILIES = V4, V6
PROHIBITED = {V4: (3, 13), V6: (1, 1)}
STATEFUL = 'ct state established,related accept; iifname "p0" udp dport 9 accept; drop'


def outward(family, link=FAR, sport=1000, dport=9):
    return Ends(family.addr(0, 2), family.addr(link, 9), sport, dport)


def trace(router, family, link):
    steps = router.show(f"trace iif p0 src {family.addr(0, 2)} dst {family.addr(link, 9)}")
    equal(steps[-1]["step"], "forward")
    return steps[-1]


def test_the_setting_decides_which_routes_obey_the_firewall():
    router = keep(TapRouter("mirrored"))
    router.tectl(*(f"route add {family.subnet(YONDER)} {via(family, 2)}" for family in FAMILIES))
    equal(router.show("device")[0]["netfilter"], "auto")
    for rules in {"forward": "drop"}, {}:
        enforce(router, **rules)
        for setting, obeying in ("auto", [FAR]), ("on", [FAR, YONDER]), ("off", []):
            router.tectl(f"device set netfilter {setting}")
            for family in FAMILIES:
                for link, port in (FAR, 1), (YONDER, 2):
                    what = f"{family} to link {link} with {rules} and netfilter {setting}"
                    obeys = bool(rules) and link in obeying
                    equal(router.port_of(family.udp(*outward(family, link))),
                          None if obeys else port, what)
                    equal(trace(router, family, link).get("netfilter", False), obeys, what)
    equal(router.drops(), {"netfilter": 6})


@each(*TEPLANE)
def test_only_hooks_on_the_forwarding_path_of_its_family_are_a_packets_firewall(forwarder):
    router = keep(TapRouter(forwarder))
    for table, hook, firewalled in ("inet", "input", []), ("ip", "forward", [V4]), \
            ("ip6", "postrouting", [V6]):
        router.run("nft", f"flush ruleset; table {table} t {{ {netfilter.chain(hook, 'drop')} }}")
        netfilter.settle(router)
        for family in FAMILIES:
            equal((router.port_of(family.udp(*outward(family))),
                   trace(router, family, FAR).get("netfilter", False)),
                  (None, True) if family in firewalled else (1, False), f"{family}, {table} {hook}")


@each(*FORWARDERS)
def test_a_stateful_filter(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, forward=STATEFUL)
    for family in FAMILIES:
        ends = outward(family)
        there, back = family.udp(*ends), family.udp(*ends.back())
        error = family.icmp(family.addr(1, 2), ends.src, family.no_host, family.forwarded(there))
        for stranger in back, error:
            router.exchange(stranger, 0, port=1)
        router.exchange(family.udp(*outward(family, dport=10)), 0)
        for packet, port in (there, 0), (back, 1), (error, 1):
            sent, = router.exchange(packet, port=port)
            equal((sent.port, sent.packet), (1 - port, family.forwarded(packet)))


def census(forwarder):
    """What each hook has counted. The destination port tells the kinds of packet apart."""
    router = keep(TapRouter(forwarder))
    router.ip("link set p2 mtu 1400")
    kinds = ["out", "back", "hairpin", "connected", "own-address", "expired", "too-big"]
    facts = [*(f'{side}ifname "{name}"' for side in "io" for name in ("p0", "p1", "p2", "te0")),
             "ip ttl 63", "ip ttl 64", "ip6 hoplimit 63", "ip6 hoplimit 64", "meta pkttype host",
             "meta mark 1", "meta priority 0:6", "ether saddr 02:00:00:00:00:02"]
    routing = [f"rt {ip_word(family)} nexthop {family.addr(port, 2)}"
               for family in FAMILIES for port in range(3)]
    # The last prerouting chain that there can be must still come before the lookup.
    enforce(router, priority=2**31 - 2, **{hook: "".join(
        count(f"{hook} {kind} {fact}".replace('"', ""), f"udp dport {port} {fact}")
        for port, kind in enumerate(kinds, 1)
        for fact in facts + routing * (hook in HOOKS[1:])) + "meta mark set 1"
        for hook in (*HOOKS, "input")})
    for family in FAMILIES:
        near, far = family.addr(0, 2), family.addr(FAR, 9)
        for dport, (port, src, dst, fields) in enumerate([
                (0, near, far, {"tos": 0x10}), (1, far, near, {}),
                (1, family.addr(1, 2), far, {}), (0, near, family.addr(2, 2), {}),
                (0, near, family.addr(1, 1), {}), (0, near, far, {"ttl": 1}),
                (0, near, family.addr(YONDER, 9), {"data": bytes(1400)})], 1):
            router.write([family.udp(src, dst, dport=dport, **fields)], port)
    return counted(router)


def test_each_hook_sees_what_it_sees_under_linux():
    expected = census("linux")
    equal([expected[f"{hook} out iifname p0"] for hook in HOOKS], [2, 2, 2])
    for forwarder in TEPLANE:
        same(census(forwarder), expected, forwarder)


def through_a_linux_bridge(forwarder):
    """The frames that leave and what each hook has counted, with p0 and p2 in the bridge br0."""
    router = keep(TapRouter(forwarder))
    router.ip(f"link add br0 address {mac(0, 1)} up type bridge mcast_snooping 0",
              *(line for port in ("p0", "p2") for line in [
                  f"link set {port} nomaster", f"addr flush {port}",
                  f"link set {port} master br0"]),
              *(line for f in FAMILIES for line in [
                  f.addr_add(0, 1, "br0"), f"neigh add {f.addr(0, 2)} dev br0 lladdr {mac(0, 2)}"]))
    if forwarder != "linux":
        router.tectl("port add br0")
    if forwarder == "own":
        router.set_routes(*(f"{family.subnet(0)} dev br0" for family in FAMILIES))
        # After IPv6's DNAT, br_netfilter drops a packet that the kernel has no route for.
        router.ip("link set te0 up", f"route add {V6.subnet(FAR)} dev te0")
    if forwarder == "mirrored":
        catch_up(router)
    enforce(router, srcnat='oifname "p1" masquerade', dstnat="; ".join(
        f"udp dport 2 dnat {ip_word(f)} to {f.addr(FAR, 8)}" for f in FAMILIES), **{hook: "".join(
            count(f"{hook} {port}", f"udp sport {port}") for port in (1, 2, 3, 4, 9))
        for hook in HOOKS})
    for family in FAMILIES:
        router.write([family.udp(*outward(family, sport=1)),
                      family.udp(*outward(family, 50, sport=2, dport=2)),
                      *fragments(family.udp(*outward(family, sport=3), data=bytes(3000)), 1248)])
        router.write([family.udp(family.addr(FAR, 9), family.addr(1, 1), 9, 1)], 1)
        os.write(router.taps[0],
                 ethernet(mac(0, 3), mac(0, 2), family.udp(*outward(family, sport=4))))
    # The rest of an IPv6 fragment starts with a number that the kernel picks at random.
    return [(s.port, len(s.frame), s.frame[:58].hex()) for s in router.read()], counted(router)


def test_a_linux_bridge_as_a_port_passes_each_hook_once():
    """Debian's kernels have br_netfilter, which runs the hooks from within the bridge."""
    if not os.path.exists("/proc/sys/net/bridge"):
        subprocess.run("modprobe br_netfilter", shell=True, capture_output=True)
        keep(contextlib.ExitStack()).callback(subprocess.run, ["rmmod", "br_netfilter"],
                                              capture_output=True)
    frames, counts = through_a_linux_bridge("linux")
    equal(sorted(port for port, *_ in frames), [0] * 2 + [1] * 10 + [2] * 2)
    equal([counts["prerouting 1"], counts.get("forward 4", 0)],
          [2, 2 * os.path.exists("/proc/sys/net/bridge")])
    for forwarder in TEPLANE:
        found = through_a_linux_bridge(forwarder)
        equal(found[0], frames, forwarder)
        same(found[1], counts, forwarder)


@each(*FORWARDERS)
def test_a_new_firewall_stops_the_very_next_packet_and_loses_no_other(forwarder):
    router = keep(TapRouter(forwarder))
    for hook in HOOKS:
        for family in FAMILIES:
            packet, allowed = (family.udp(*outward(family, dport=dport)) for dport in (10, 9))
            equal(router.port_of(packet), 1, f"{family} with no firewall")
            # No work item can run between the rule and the packets.
            with ksft.on_one_cpu(), ksft.real_time(), \
                    netfilter.drop_at_once(router, family, hook, 10):
                router.write([packet, allowed])
            equal([sent.packet for sent in router.read(1)], [family.forwarded(allowed)], hook)
        enforce(router)


@each(*FORWARDERS)
def test_no_packet_is_lost_while_a_firewall_comes_and_goes(forwarder):
    router = keep(TapRouter(forwarder))
    rules = keep(tempfile.NamedTemporaryFile("w"))
    rules.write(netfilter.ruleset(forward=STATEFUL, srcnat='oifname "p2" masquerade'))
    rules.flush()
    nft = keep(router.started("sh", "-ec", f"for n in 1 2 3; do nft -f {rules.name}; "
                              "nft flush ruleset; done"))
    while nft.poll() is None:
        for family in FAMILIES:
            equal(router.exchange(family.udp(*outward(family)))[0].port, 1)
    equal(nft.returncode, 0)


@each(*TEPLANE)
def test_the_drop_counter(forwarder):
    """What prerouting drops was not yet teplane's."""
    router = keep(TapRouter(forwarder))
    enforce(router, **{hook: f"udp dport {port} drop" for port, hook in enumerate(HOOKS, 1)})
    for dport, drops in (1, {}), (2, {"netfilter": 2}), (3, {"netfilter": 4}):
        for family in FAMILIES:
            router.exchange(family.udp(*outward(family, dport=dport)), 0)
        equal(router.drops(), drops)
    equal(sent_by_teplane(router)["p1"], 0)


@each(*FORWARDERS)
def test_reject(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, forward="meta l4proto tcp reject with tcp reset; "
            "reject with icmpx type admin-prohibited")
    for family in FAMILIES:
        ends = outward(family)
        sent, = router.exchange(family.udp(*ends))
        equal((sent.port, error_in(sent.packet)),
              (0, (family.addr(0, 1), ends.src, PROHIBITED[family], 0, ends)))
        sent, = router.exchange(syn(family, ends))
        reset = family.read(sent.packet)
        equal((sent.port, ends_of(sent.packet), reset.proto, reset.payload[13] & RST),
              (0, ends.back(), TCP, RST))


@each("linux", "mirrored")
def test_a_mark_picks_a_table(forwarder):
    """The kernel forwards what the rule matches, and teplane the rest."""
    router = keep(TapRouter(forwarder))
    kernel_forwards(router)
    enforce(router, prerouting="udp dport 7 meta mark set 7", forward=count("all", "udp dport 7-9"))
    for family in FAMILIES:
        router.run("ip", f"-{family.version}", "-b", "-", input="rule add fwmark 7 lookup 7\n"
                   f"route add default {via(family, 2)} table 7\n")
    if forwarder == "mirrored":
        catch_up(router)
    for family in FAMILIES:
        equal([router.port_of(family.udp(*outward(family, dport=dport))) for dport in (7, 8)],
              [2, 1])
    equal(counted(router), {"all": 4})
    if forwarder == "mirrored":
        equal(sent_by_teplane(router), {"p0": 0, "p1": 2, "p2": 0})


@each(*FORWARDERS)
def test_what_prerouting_changes_is_forwarded(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, prerouting="; ".join(
        f"{ip_word(f)} dscp set 46 {ip_word(f)} daddr set {f.addr(YONDER, 9)}" for f in FAMILIES))
    for family in FAMILIES:
        sent, = router.exchange(family.udp(*outward(family)))
        equal((sent.port, sent.packet),
              (2, family.udp(*outward(family, YONDER), tos=46 << 2, ttl=63)))


@each(*FORWARDERS)
def test_fragments_are_filtered_whole_and_fragmented_again(forwarder):
    router = keep(TapRouter(forwarder))
    router.ip("link set p2 mtu 1300")
    enforce(router, forward=count("whole", "meta length > 3000") + STATEFUL)

    def send(ends, size):
        whole = family.udp(*ends, data=bytes(range(250)) * 12)
        pieces = fragments(whole, size)
        router.write(pieces[::-1])
        return family.read(whole).payload, pieces, router.read()

    for family in FAMILIES:
        equal(send(outward(family, dport=10), 1248)[2], [])
        payload, pieces, sent = send(outward(family), 1248)
        equal([(s.port, len(s.packet)) for s in sent], [(1, len(piece)) for piece in pieces])
        equal(payload_of([s.packet for s in sent]), payload)

        ends = outward(family, YONDER)
        payload, pieces, sent = send(ends, 1400)
        if family is V4:
            equal([(s.port, len(s.packet)) for s in sent], [(2, 1300), (2, 1300), (2, 468)])
            equal(payload_of([s.packet for s in sent]), payload)
        else:
            equal([(s.port, V6.read_icmp(s.packet)[:2]) for s in sent], [(0, (V6.too_big, 1300))])
    equal(counted(router), {"whole": 5})


def test_each_fragment_gets_the_routes_label():
    router = keep(TapRouter("own")).core(1)
    enforce(router, forward=STATEFUL)
    for family, size in (V4, 1480), (V6, 1440):
        router.set_routes(f"{family.subnet(FAR)} {push_for(family, 10)} {via(V6, 1)}")
        whole = family.udp(*outward(family), data=bytes(range(250)) * 12)
        router.write(fragments(whole, size, label=5))
        sent = router.read(3)
        equal([(s.port, label_of(s.packet), len(s.packet) <= 1500) for s in sent],
              [(1, 10, True)] * 3)
        equal(payload_of([innermost(s.packet) for s in sent]), family.read(whole).payload)


def test_labelled_transit_skips_netfilter_and_what_is_uncovered_passes_it():
    router = keep(TapRouter("own")).core(0, 2)
    enforce(router, **{hook: count(hook, "meta l4proto != { icmpv6, igmp }") + count(
        f"{hook} of the uncovered", 'iifname "p0" udp dport 9' +
        ' oifname "p1"' * (hook != "prerouting")) for hook in HOOKS})
    for family in FAMILIES:
        router.tectl(f"label add {family.version}1 swap 20 {via(V6, 2)}",
                     f"label add {family.version}2 {pop_for(family)} {via(family, 1)}",
                     f"label add {family.version}3 {pop_for(family)}")

    def send(family, label):
        packet = family.udp(*outward(family), label=5)
        sent, = router.exchange(labelled(packet, push_for(family, f"{family.version}{label}")))
        return sent.port, sent.packet == family.forwarded(packet)

    for family in FAMILIES:
        equal([send(family, 1), send(family, 2)], [(2, False), (1, True)])
    equal(counted(router), {})
    equal([send(family, 3) for family in FAMILIES], [(1, True)] * 2)
    same(counted(router), {hook + rest: 2 for hook in HOOKS for rest in ("", " of the uncovered")})


def test_a_route_into_a_path_is_filtered_before_the_push():
    router = keep(TapRouter("own")).core(1)
    enforce(router, **{hook: count(hook, 'oifname "p1" udp dport 9', "accept") + "drop"
                       for hook in HOOKS[1:]})
    for family in FAMILIES:
        ops = push_for(family, 10)
        router.set_routes(f"{family.subnet(FAR)} {ops} {via(V6, 1)}")
        packet = family.udp(*outward(family), label=5)
        equal(router.exchange(packet)[0].packet, Packet(packet).forwarded().apply(ops).data)
        router.exchange(family.udp(*outward(family, dport=10)), 0)
    equal(counted(router), {"forward": 2, "postrouting": 2})


def test_a_next_hop_with_no_gateway_shows_the_device_as_its_oif():
    router = keep(TapRouter("own")).core(1)
    router.tectl(f"label add 10 swap 20 {via(V6, 1)}",
                 f"route replace {V6.subnet(FAR)} push 10 push 11 pop")
    enforce(router, forward=count("te0", 'oifname "te0"') + count("all"))
    packet = V6.udp(*outward(V6))
    equal(router.exchange(packet)[0].packet, Packet(packet).forwarded().push(20).data)
    equal(counted(router), {"te0": 1, "all": 1})


@each("on", "auto")
def test_each_copy_of_a_multicast_packet_is_filtered(setting):
    router = keep(Router(3))
    router.tectl(f"device set netfilter {setting}", *(
        f"route add {family.group} iif p0 algo replicate nexthop dev p1 nexthop dev p2 "
        "nexthop dev p3" for family in FAMILIES))
    enforce(router, prerouting=count("prerouting", "udp dport 9") + "udp dport 10 drop",
            forward=count("forward", 'iifname "p0"') + 'oifname "p2" drop',
            postrouting=count("postrouting", "udp dport 9") + 'oifname "p3" drop')
    for family in FAMILIES:
        for dport, ports in (9, [1]), (10, []):
            packet = family.udp(family.addr(0, 2), family.group, dport=dport)
            os.write(router.taps[0], ethernet(family.group_mac(family.group), mac(0, 2), packet))
            sent = router.read()
            equal(sorted((s.port, s.frame[:6].hex(":"), s.packet) for s in sent),
                  [(port, family.group_mac(family.group), family.forwarded(packet))
                   for port in (ports if setting == "on" else [1, 2, 3])])
    equal(counted(router),
          {"prerouting": 2, "forward": 6, "postrouting": 4} if setting == "on" else {})


ksft.main()
