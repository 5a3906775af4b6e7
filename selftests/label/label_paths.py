#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Label-switched paths between real hosts. lib/chain.py draws the usual network."""
import select
import socket
import struct

from lib import ksft
from lib.chain import LINKS, NESTINGS, NODES, Chain, families, overhead
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, need
from lib.labels import gpt, label_of, with_hop_limit
from lib.network import Network
from lib.traffic import Capture, traceroute, transfer

MIXED = ["st", "tsst", "stts"]
IPV6_FLOWLABEL_MGR, IPV6_FLOWINFO_SEND, MSG_ERRQUEUE = 32, 33, 0x2000
# The level, and the options for path MTU discovery and for the error queue.
OPTIONS = {V4: (socket.IPPROTO_IP, 10, 11), V6: (socket.IPPROTO_IPV6, 23, 25)}
PMTUDISC_PROBE, PMTUDISC_OMIT = 3, 5


def udp_pair(net, family, source="h1", sink="h2"):
    receiver = keep(net[sink].socket(family.af, socket.SOCK_DGRAM))
    receiver.settimeout(ksft.PATIENCE)
    receiver.bind(("", 0))
    sender = keep(net[source].socket(family.af, socket.SOCK_DGRAM))
    return sender, receiver, (net.addr(family, sink, net.peers(sink)[0]), receiver.getsockname()[1])


def without_checksum_offload(net):
    need("ethtool")
    net["h1"].run("ethtool", "-K", "r1", "tx", "off")
    return keep(Capture(net["h1"], "r1", outgoing=True)), keep(Capture(net["h2"], "r5"))


def test_packets_arrive_as_they_were_sent():
    """A host's own extension headers, fragments, and IPv6-in-IPv6 with and without labels."""
    net = keep(Chain())
    net.join_hosts_by_tunnel()
    net["h2"].sysctl({"net.ipv6.conf.all.seg6_enabled": 1, "net.ipv6.conf.r5.seg6_enabled": 1})
    away = net.target(V6)
    sent, arrived = without_checksum_offload(net)
    plain, receiver, address = udp_pair(net, V6)
    plain.setsockopt(*OPTIONS[V6][:2], 0)
    plain.setsockopt(socket.IPPROTO_IPV6, 24, 1280)  # IPV6_MTU
    ornate = keep(net["h1"].socket(V6.af, socket.SOCK_DGRAM))
    ornate.setsockopt(socket.IPPROTO_IPV6, 24, 1280)
    for option in socket.IPV6_HOPOPTS, socket.IPV6_DSTOPTS:
        ornate.setsockopt(socket.IPPROTO_IPV6, option, bytes.fromhex("0000 1e04 01020304"))
    ornate.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RTHDR,
                      bytes.fromhex("0002 0400 0000 0000") + V6.raw(away))

    for nesting in NESTINGS + MIXED:
        net.nest(nesting)
        for automatic in 0, 1:
            net["h1"].sysctl({"net.ipv6.auto_flowlabels": automatic})
            for sender, to, size in [(plain, away, 9), (plain, away, 2000), (ornate, away, 9),
                                     (ornate, away, 2000), (plain, "fd99::2", 9)]:
                sender.sendto(bytes(size), (to, address[1]))
                equal(receiver.recv(9999), bytes(size))
            packets = sent.read(7)
            equal({bool(label_of(packet)) for packet in packets}, {bool(automatic)})
            equal(sorted(arrived.read(7)),
                  sorted(with_hop_limit(packet, packet[7] - 5) for packet in packets), nesting)
    equal(net.drops(), set())


def test_a_host_cannot_choose_a_path():
    net = keep(Chain()).nest("s")
    net["r1"].tectl("label add 102 blackhole", f"route add fd00:9::/64 {net.via(V6, 'r1', 'r2')}")
    sent, arrived = without_checksum_offload(net)
    core = keep(Capture(net["r2"], "r1"))
    sender, receiver, address = udp_pair(net, V6)
    sender.setsockopt(socket.IPPROTO_IPV6, IPV6_FLOWLABEL_MGR,
                      V6.raw(address[0]) + struct.pack("!I", 102) + struct.pack("BBH8x", 0, 255, 1))
    sender.setsockopt(socket.IPPROTO_IPV6, IPV6_FLOWINFO_SEND, 1)

    sender.sendto(b"on the path", (*address, 102))
    equal(receiver.recv(99), b"on the path")
    equal([label_of(capture.read(1)[0]) for capture in (sent, core, arrived)], [102] * 3)
    sender.sendto(b"routed", ("fd00:9::1", 9, 102))
    equal([label_of(capture.read(1)[0]) for capture in (sent, core)], [102, 0])

    sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_HOPOPTS, bytes.fromhex("0000 3e04 00066000"))
    for to in address, ("fd00:9::1", 9):
        sender.sendto(b"forged", to)
    ksft.wait_for("the drops", lambda: net["r1"].drops() == {"foreign-stack": 2})
    equal(core.read(), [])
    equal([entry["packets"] for name in ("r1", "r2") for entry in net[name].show("label")
           if entry["label"] == 102], [0, 1])


def test_a_routers_own_traffic_is_not_switched():
    need("ping")
    net = keep(Chain())
    neighbour, core = net.addr(V6, "r3", "r2"), keep(Capture(net["r3"], "r2"))
    net["r3"].tectl("label add 77 blackhole", "label add 78 blackhole")
    contains(net["r2"].run("ping", "-c1", "-W20", "-F77", neighbour).stdout, "1 received")
    transfer(net["r2"], net["r3"], V6, neighbour, 200000)
    equal({label_of(packet) for packet in core.read(2)}, {0})
    net["r2"].tectl("port set r3 role routed")
    equal(net["r2"].run("ping", "-c1", "-W0.2", "-F78", neighbour, check=False).returncode, 1)
    ksft.wait_for("the label to be switched", lambda: net["r3"].drops() == {"blackhole": 1})


@each("swap", "push", "gpt")
def test_two_paths_share_four_transit_routers(how):
    """ha --- ia ===+                             +=== ea --- hc
                    t1 === t2 === t3 === t4
       hb --- ib ===+                             +=== eb --- hd
    """
    transit = ["t1", "t2", "t3", "t4"]
    paths = [["ha", "ia", *transit, "ea", "hc"], ["hb", "ib", *transit, "eb", "hd"]]
    net = keep(Network(dict.fromkeys(link for path in paths for link in zip(path, path[1:])),
                       ["ia", "ib", *transit, "ea", "eb"], "core"))

    def hop(ops, a, b):
        return f"{ops} {net.via(V6, a, b)}"

    for first, (source, ingress, *middle, egress, sink) in zip((10, 20), paths):
        net[source].ip(f"route add default {net.via(V6, source, ingress)}")
        net[ingress].tectl(f"route add ::/0 {hop(f'push {first}', ingress, 't1')}")
        for n, (a, b) in enumerate(zip(middle, [*middle[1:], egress])):
            ops = f"swap {first + n + 1}"
            if how != "swap" and a == "t1":
                ops = gpt(50) if how == "gpt" else "push 50"
            if how == "swap" or a in ("t1", "t4"):
                net[a].tectl(f"label add {first + n * (how == 'swap')} {hop(ops, a, b)}")
        net[egress].tectl(f"label add {first + 4} pop dev {sink}")
    if how != "swap":
        net["t2"].tectl(f"label add 50 {hop('swap 51', 't2', 't3')}")
        net["t3"].tectl(f"label add 51 {hop('swap 52', 't3', 't4')}")
        net["t4"].tectl(f"label add 52 {'decap' if how == 'gpt' else 'pop'}")

    for count, path in zip((3, 5), paths):
        sender, receiver, address = udp_pair(net, V6, path[0], path[-1])
        sent = keep(Capture(net[path[0]], path[1], outgoing=True))
        arrived = keep(Capture(net[path[-1]], path[-2]))
        for _ in range(count):
            sender.sendto(b"data", address)
            equal(receiver.recv(99), b"data")
        equal(arrived.read(count), [with_hop_limit(packet, 58) for packet in sent.read(count)])
    counts = [[entry["packets"] for entry in net[name].show("label")] for name in transit]
    equal(counts, [[3, 5]] * 4 if how == "swap" else [[3, 5], [8], [8], [3, 5, 8]])
    equal(len({entry["label"] for name in net.routers for entry in net[name].show("label")}),
          10 if how == "swap" else 7)


def probe(family, sender, receiver, address, size):
    """Returns 0 if a packet of this size arrives, and else the MTU that the host was told."""
    data = bytes(size - family.header_len - 8)
    sender.sendto(data, address)
    ready = select.select([sender, receiver], [], [], ksft.PATIENCE)[0]
    assert ready, f"{size} bytes of {family} were lost without a word"
    if receiver in ready:
        equal(receiver.recv(9999), data)
        return 0
    error = sender.recvmsg(9, 99, MSG_ERRQUEUE)[1][0][2]
    kind, code, mtu = struct.unpack_from("5xBBxI", error)
    equal((kind, code), family.too_big)
    return mtu


@each(*NESTINGS, *MIXED)
def test_every_size_arrives_or_draws_a_size_that_does(nesting):
    """r3 has no route to the sender. With 1448, 1280 bytes just fit the most that labels add."""
    net = keep(Chain())
    for mtu, routes_to_heads in [(1500, False), (1448, False)] + [(1448, True)] * ("t" in nesting):
        net.nest(nesting, routes_to_heads).set_mtu(mtu, ("r3", "r4"))
        for family in families(nesting):
            sender, receiver, address = udp_pair(net, family)
            level, discover, errors = OPTIONS[family]
            sender.setsockopt(level, discover, PMTUDISC_PROBE)
            sender.setsockopt(level, errors, 1)
            most = mtu - overhead(nesting, family)
            for size in range(1280, 1501):
                sizes = [size]
                while told := probe(family, sender, receiver, address, sizes[-1]):
                    assert told < sizes[-1], f"{sizes} drew {told}"
                    sizes.append(told)
                equal(sizes[-1], min(size, most), f"{family} by an MTU of {mtu}: {sizes}")
            if family is V4:
                sender.setsockopt(level, discover, PMTUDISC_OMIT)
                equal({probe(V4, sender, receiver, address, size) for size in range(1280, 1501)},
                      {0})


@each(False, True)
def test_traceroute_shows_every_hop(routes_to_heads):
    net = keep(Chain())
    for nesting in NESTINGS + MIXED:
        net.nest(nesting, routes_to_heads)
        for family in families(nesting):
            hops = traceroute(net["h1"], net.target(family))
            equal(len(hops), len(LINKS), f"{nesting}: {hops}")
            for (before, node), (address,) in zip(LINKS, hops):
                # To answer a tunnel's source, the kernel prefers an address that is like it.
                assert address == net.addr(family, node, before) or \
                    address.startswith("fd00:") and address[-1] == node[1], f"{nesting}: {hops}"


def test_a_loop_between_routers_ends_with_the_hop_limit():
    net = keep(Chain()).nest("s")
    net["r3"].tectl(f"label replace 103 swap 102 {net.via(V6, 'r3', 'r2')}")
    sender, _, address = udp_pair(net, V6)
    sender.sendto(b"data", address)
    # The packet expires, and so does the error that follows it.
    ksft.wait_for("both ends", lambda: sum(net[name].drops().get("hop-limit", 0)
                                           for name in NODES[2:4]) == 2)
    equal(sum(entry["packets"] for name in NODES[2:4] for entry in net[name].show("label")),
          63 + 64)


@each("push 40", gpt(40))
def test_no_packet_sent_after_a_cut_is_lost(bypass):
    """h1 --- r1 === r2 ======= r3 === r4 --- h2
                     +== rb ==+
    """
    nodes = ["h1", "r1", "r2", "r3", "r4", "h2"]
    net = keep(Network([*zip(nodes, nodes[1:]), ("r2", "rb"), ("rb", "r3")], [*nodes[1:-1], "rb"],
                       "core"))
    net["h1"].ip(f"route add default {net.via(V6, 'h1', 'r1')}")
    net["r1"].tectl(f"route add ::/0 push 10 {net.via(V6, 'r1', 'r2')}")
    net["r2"].tectl(f"label add 10 nexthop swap 20 {net.via(V6, 'r2', 'r3')} "
                    f"nexthop swap 20 {bypass} {net.via(V6, 'r2', 'rb')} backup")
    net["rb"].tectl(f"label add 40 swap 41 {net.via(V6, 'rb', 'r3')}")
    net["r3"].tectl(f"label add 20 swap 30 {net.via(V6, 'r3', 'r4')}",
                    f"label add 41 {'decap' if 'gpt' in bypass else 'pop'}")
    net["r4"].tectl("label add 30 pop dev h2")
    sender, receiver, address = udp_pair(net, V6)
    sent, arrived = keep(Capture(net["h1"], "r1", outgoing=True)), keep(Capture(net["h2"], "r4"))

    def burst(hops):
        for number in range(50):
            sender.sendto(bytes([number]), address)
        equal(sorted(receiver.recv(9)[0] for _ in range(50)), list(range(50)))
        equal(sorted(arrived.read(50)),
              sorted(with_hop_limit(packet, 64 - hops) for packet in sent.read(50)))

    burst(4)
    net["r3"].set_link("r2", up=False)
    burst(5)
    equal([hop["packets"] for hop in net["r2"].hops("label")], [50, 50])
    net["r3"].ip("link set r2 up", V6.addr_add(2, 2, "r2"))
    ksft.wait_for("the link", lambda: not net["r2"].dead("label"))
    burst(4)


ksft.main()
