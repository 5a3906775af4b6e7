#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Label-switched paths with offloads on and off. lib/chain.py draws the network."""
import ctypes
import fcntl
import os
import random
import socket
import struct

from lib import frames, ksft
from lib.chain import LINKS, NESTINGS, NODES, Chain, families, overhead
from lib.frames import TCP, UDP, V4, V6
from lib.ksft import each, equal, keep, need
from lib.labels import IPV6, gpt, innermost, label_of, labelled, with_label, with_payload
from lib.router import FAR, Router, via
from lib.taps import GSO_NONE, GSO_TCPV6, IFF_VNET_HDR, NEEDS_CSUM, VirtioHeader, open_tap
from lib.traffic import UDP_SEGMENT, Capture, checksum_errors, reaches, send_segmented, transfer

SIOCETHTOOL, IP_MTU_DISCOVER, IP_PMTUDISC_DO = 0x8946, 10, 2
CLASSIC_ECN, ACCURATE_ECN = 1, 3
# ethtool's commands, in an order in which each finds what it needs. A process for each is slow.
FEATURES = {"rx": 0x15, "tx": 0x17, "sg": 0x19, "tso": 0x1f, "gso": 0x24, "gro": 0x2c}
ENDS = [end for a, b in LINKS for end in ((a, b), (b, a))]


def set_offloads(net, choose):
    """`choose` takes a node, its interface and a feature. UDP_SEGMENT needs h1's checksums on."""
    for node, interface in ENDS:
        with net[node].socket(V4.af, socket.SOCK_DGRAM) as control:
            for feature, command in FEATURES.items():
                on = choose(node, interface, feature) or (node, feature) == ("h1", "tx")
                value = (ctypes.c_uint32 * 2)(command, on)
                fcntl.ioctl(control, SIOCETHTOOL,
                            struct.pack("16sP16x", interface.encode(), ctypes.addressof(value)))


def chain(nesting):
    net = keep(Chain()).nest(nesting)
    for before, node in LINKS:
        net[node].delay_gro(1000000, before)
    return net


def send(net, nesting, size):
    kinds = families(nesting)
    for family in kinds:
        transfer(net["h1"], net["h2"], family, net.target(family), size // len(kinds))
        send_segmented(net["h1"], net["h2"], family, net.target(family), in_order=False)


def check_nothing_was_spoilt(net):
    equal([checksum_errors(net[host]) for host in ("h1", "h2")], [0, 0])
    # TCP finds the path's MTU by the errors, and may overrun a veth's backlog.
    equal(net.drops() - {"too-big", "transmit"}, set())


@each(*NESTINGS)
def test_100_mb_of_tcp_and_segmented_udp(nesting):
    net, rng = chain(nesting), random.Random(nesting)
    for size, choose in [(60, lambda *_: True), (10, lambda *_: False),
                         (10, lambda node, interface, feature: feature in ("gro", "rx")),
                         *[(5, lambda *_: rng.random() < 0.6)] * 4]:
        set_offloads(net, choose)
        send(net, nesting, size * 1000000)
    check_nothing_was_spoilt(net)


def has_valid_checksum(packet):
    packet = innermost(packet)
    family = V6 if packet[0] >> 4 == 6 else V4
    header = family.read(packet)
    prefix = family.pseudo_header(header.src, header.dst, header.proto, len(header.payload))
    return header.proto in (TCP, UDP) and frames.checksum(prefix + header.payload) == bytes(2)


@each("s", "ssss", "t", "tttt", "stts")
def test_captured_checksums_are_valid(nesting):
    """Each link in turn is the first without offloads, so the packets are finished for it."""
    net = chain(nesting)
    send(net, nesting, 100000)
    for link in LINKS[1:]:
        set_offloads(net, lambda node, interface, _: {node, interface} != set(link))
        with Capture(net[link[1]], link[0]) as capture:
            send(net, nesting, 100000)
            packets = [packet for packet in capture.read() if innermost(packet)[6] != 58]
        assert len(packets) > 70, f"only {len(packets)} packets on {link}"
        for packet in packets:
            assert len(packet) <= 1500 and has_valid_checksum(packet), \
                f"on {link}: {packet[:200].hex()}"
    check_nothing_was_spoilt(net)


@each("ssss", "t", "tsst")
def test_gso_packets_stay_whole_and_their_clones_unchanged(nesting):
    """Once by segmentation offload and once by GRO, with tcpdump running."""
    need("tcpdump")
    net = chain(nesting)
    tcpdump = keep(net["r3"].started("tcpdump", "-Zroot", "-iany", "-w", os.devnull))
    next(line for line in tcpdump.stderr if "listening" in line)
    for features in FEATURES, ["gro", "rx"]:
        set_offloads(net, lambda node, interface, feature: feature in features)
        captures = [keep(Capture(net[node], before)) for before, node in LINKS]
        transfer(net["h1"], net["h2"], V6, net.target(V6), 500000)
        for place, capture in enumerate(captures, 1):
            packets = [packet for packet in capture.read() if innermost(packet)[6] == TCP]
            seen = {(label_of(packet) % 10, packet[7]) for packet in packets}
            if 1 < place < 6:
                equal(seen, {(place, 65 - place)}, f"labels and hop limits at {NODES[place]}")
            if nesting.count("t") < 2 or place < 3:
                assert max(map(len, packets)) > 1500, f"no GSO packet at {NODES[place]}"


def use_big_tcp(net):
    net["h1"].ip("link set r1 gso_max_size 180000")
    # Else TCP sizes its GSO packets by how fast this machine is.
    net["h1"].sysctl({"net.ipv4.tcp_min_tso_segs": 120})


@each("ss", "t")
def test_big_tcp(nesting):
    net = chain(nesting)
    use_big_tcp(net)
    capture = keep(Capture(net["r1"], "h1"))
    transfer(net["h1"], net["h2"], V6, net.target(V6), 20000000)
    assert max(map(len, capture.read())) > 65536, "h1 sent nothing of over 64 KiB"
    check_nothing_was_spoilt(net)


def allow_big_gro(net, merger):
    """Returns a capture of what its GRO makes."""
    before = net.peers(merger)[0]
    set_offloads(net, lambda node, interface, feature: (node, interface) != (before, merger))
    net[merger].ip(f"link set {before} gro_max_size 180000")
    use_big_tcp(net)
    return keep(Capture(net[merger], before))


@each("r2", "r4", "r5")
def test_tcp_with_a_stack_is_merged_as_far_as_the_kernel_will_at(merger):
    """Newer kernels go past 64 KiB, and then the packet states no length. r2 pushes, r4 swaps after
    a pop, and r5 pops the sender's label.
    """
    def some_were_merged():
        transfer(net["h1"], net["h2"], V6, net.target(V6), 2000000)
        return max(map(len, capture.read())) > 60000

    net = chain("ss")
    capture = allow_big_gro(net, merger)
    ksft.wait_for("GRO", some_were_merged)
    check_nothing_was_spoilt(net)


@each("r2", "r5")
def test_tcp_with_no_stack_is_merged_past_64_kib_at(merger):
    """The sender has no flow label to save, so the first label needs no stack. Linux 6.1 merges
    only such packets this far, and gives them a hop-by-hop header with a jumbo option.
    """
    def some_were_merged():
        transfer(net["h1"], net["h2"], V6, net.target(V6), 2000000)
        return any(len(packet) > 40 + 65535 and label_of(packet) for packet in capture.read())

    net = chain("ss")
    net["h1"].sysctl({"net.ipv6.auto_flowlabels": 0})
    capture = allow_big_gro(net, merger)
    ksft.wait_for("GRO", some_were_merged)
    check_nothing_was_spoilt(net)


def test_tcp_with_the_newest_kind_of_ecn_stays_whole_in_a_tunnel():
    net = chain("t")
    for host in "h1", "h2":
        try:
            net[host].sysctl({"net.ipv4.tcp_ecn": ACCURATE_ECN})
        except OSError:
            net[host].sysctl({"net.ipv4.tcp_ecn": CLASSIC_ECN})
    set_offloads(net, lambda node, interface, feature: feature != "gro")
    capture = keep(Capture(net["r2"], "r1"))
    transfer(net["h1"], net["h2"], V6, net.target(V6), 500000)
    assert max(map(len, capture.read())) > 1500, "no GSO packet in the tunnel"
    check_nothing_was_spoilt(net)


@each("r1", "r5")
def test_merged_segments_keep_a_fixed_ipv4_id_through_a_tunnel_at(merger):
    """GRO merges them as they come to the tunnel's head or tail, and nothing else offloads."""
    def segment(number):
        header = struct.pack("!HHIIBBHI", 1000, 9, 1000 * number, 1, 5 << 4, 0x10, 1000, 0)
        data = frames.with_checksum(header + bytes(1000), 16, V4.pseudo_header(*ends, TCP, 1020))
        return V4.packet(*ends, TCP, data, ident=7)

    def some_were_merged():
        for packet in burst:
            sender.sendto(packet, (ends[1], 0))
        equal([packet[4:6] for packet in arrived.read(len(burst))], [b"\0\7"] * len(burst), "IDs")
        return max(map(len, merged.read())) > 2000

    net = chain("t")
    set_offloads(net, lambda node, interface, feature: node == merger and feature in ("gro", "rx"))
    ends = net.addr(V4, "h1", "r1"), net.target(V4)
    reaches(net["h1"], net["h2"], V4, ends[1])
    burst = [segment(number) for number in range(10)]
    sender = keep(net["h1"].socket(V4.af, socket.SOCK_RAW, socket.IPPROTO_RAW))
    merged = keep(Capture(net[merger], net.peers(merger)[0]))
    arrived = keep(Capture(net["h2"], "r5"))
    ksft.wait_for("GRO", some_were_merged)


def listing_chain(nesting):
    """GRO only lists UDP packets at the routers, so each keeps its own headers."""
    need("ethtool")
    net = chain(nesting)
    set_offloads(net, lambda node, interface, feature: feature in ("gro", "rx"))
    for before, node in LINKS[:-1]:
        net[node].run("ethtool", "-K", before, "rx-gro-list", "on")
        net[before].run("ethtool", "-K", node, "tx-udp-segmentation", "off", "tx-gso-list", "off")
    return net


def send_lists(net, routers, sink="h2", address=None):
    """Sends until each of `routers` has had a list, and returns what came to h2."""
    waiting = [keep(Capture(net[node], before)) for before, node in LINKS if node in routers]
    arrived = keep(Capture(net["h2"], "r5"))

    def all_have_had_one():
        send_segmented(net["h1"], net[sink], V6, address or net.target(V6), in_order=False)
        waiting[:] = [one for one in waiting if max(map(len, one.read()), default=0) <= 1500]
        return not waiting

    ksft.wait_for("GRO", all_have_had_one)
    equal(net.drops(), set())
    return arrived.read()


@each("s", "t")
def test_listed_packets_are_each_switched(nesting):
    net = listing_chain(nesting)
    # GRO lists no UDP inside a tunnel.
    arrived = send_lists(net, NODES[1:-1] if nesting == "s" else ["r1"])
    equal({(packet[6], packet[7]) for packet in arrived}, {(UDP, 59)})


def test_listed_packets_are_each_uncovered_for_the_stack():
    net = listing_chain("s")
    net["r5"].ip(f"addr add {V6.addr(5, 77)} dev lo")
    net["r5"].tectl("label replace 105 pop")
    send_lists(net, ["r5"], "r5", V6.addr(5, 77))
    net["r5"].tectl("label replace 105 notify")
    net["r5"].sysctl({"net.ipv6.conf.all.forwarding": 1})
    equal({packet[6] for packet in send_lists(net, ["r5"])}, {UDP})


def routed_listing_chain():
    net = listing_chain("s")
    for node, after in LINKS[1:-1]:
        net[node].tectl(f"route replace {V6.subnet(5)} {net.via(V6, node, after)}")
    net["r5"].tectl(f"route add {V6.subnet(5)} dev h2")
    return net


@each("teplane", "the kernel")
def test_listed_packets_each_lose_their_label_when_routed_by(forwarder):
    net = routed_listing_chain()
    if forwarder != "teplane":
        net["r1"].tectl("route flush")
        net["r1"].sysctl({"net.ipv6.conf.all.forwarding": 1})
        net["r1"].ip(f"route add default {net.via(V6, 'r1', 'r2')}")
    equal({label_of(packet) for packet in send_lists(net, ["r1"])}, {0})


def test_listed_packets_keep_the_label_inside_a_hosts_tunnel():
    """Linux 6.12 lists TCP, in a tunnel too."""
    net = routed_listing_chain()
    net.join_hosts_by_tunnel()
    net["h2"].run("ethtool", "-K", "r5", "gro", "off")
    arrived = keep(Capture(net["h2"], "r5"))
    transfer(net["h1"], net["h2"], V6, "fd99::2", 500000)
    equal({(label_of(packet), bool(label_of(packet[40:]))) for packet in arrived.read()
           if len(packet) > 1300}, {(0, True)})


def virtual_machine():
    """A router with a core port on which a frame starts with a virtio header."""
    router = keep(Router(1)).core(1)
    tap = open_tap(router, "vm", IFF_VNET_HDR)
    keep(os.fdopen(tap, "rb"))
    router.ip(f"link set vm address {frames.mac(9, 1)} up")
    router.tectl("port add vm role core")

    def write(packet, start, offset, segment=0):
        offload = VirtioHeader(NEEDS_CSUM, GSO_TCPV6 if segment else GSO_NONE, gso_size=segment,
                               csum_start=14 + start, csum_offset=offset)
        os.write(tap, offload.pack() + frames.ethernet(frames.mac(9, 1), frames.mac(9, 2), packet))

    return router, write


@each("push 2", gpt(2))
def test_a_gso_packet_with_no_room_for_a_label_is_split(op):
    router, write = virtual_machine()
    router.tectl(f"label add 1 {op} {via(V6, 1)}")
    src, dst, data = V6.addr(0, 2), V6.addr(FAR, 9), random.Random(1).randbytes(65515)
    partial = bytes(~byte & 255 for byte in frames.checksum(V6.pseudo_header(src, dst, TCP, 65535)))
    header = struct.pack("!HHIIHH2sH", 1000, 9, 0, 0, 0x5010, 1000, partial, 0)
    write(V6.packet(src, dst, TCP, header + data, label=1), 40, 16, segment=1200)
    packets = [sent.packet for sent in router.read(55)]
    equal({(label_of(packet), has_valid_checksum(packet)) for packet in packets}, {(2, True)})
    equal(b"".join(innermost(packet)[60:] for packet in packets), data)


@each(IPV6, socket.IPPROTO_GRE)
def test_a_gso_packet_that_is_not_what_it_says_enters_no_tunnel(proto):
    """Linux 6.1 would follow its headers down until it ran out of stack."""
    router, write = virtual_machine()
    router.tectl(f"label add 1 {gpt(2)} {via(V6, 1)}")
    header = V6.packet(V6.addr(0, 2), V6.addr(FAR, 9), proto, b"")
    write(with_label(with_payload(header, proto, header * 1400), 1), 40, 16, segment=1000)
    equal((router.read(), list(router.drops())), ([], ["bad-offload"]))


@each(V4, V6)
def test_a_checksum_may_not_be_written_over_a_routed_header(family):
    router, write = virtual_machine()
    router.tectl("port set vm role routed", f"route add {family.subnet(FAR)} {via(family, 0)}")
    write(family.udp(family.addr(9, 2), family.addr(FAR, 9)), family.header_len - 2, 0)
    equal((router.read(), router.drops()), ([], {"bad-offload": 1}))


def test_a_checksum_may_not_be_written_over_a_label():
    router, write = virtual_machine()
    packet = V6.udp(V6.addr(0, 2), V6.addr(FAR, 9), label=5)
    router.tectl(f"label add 1 pop {via(V6, 0)}", f"label add 2 pop decap {via(V6, 0)}")
    write(labelled(packet, "push 1"), 38, 0)
    write(labelled(packet, f"{gpt(9)} push 2"), 50, 0)
    router.tectl(f"label add 3 push 4 {via(V6, 1)}")
    for label in 1, 3:
        write(labelled(packet, f"push {label}"), 46, 0)
    equal((router.read(), router.drops()), ([], {"bad-offload": 4}))

    router.tectl("port set vm role routed")
    router.sysctl({"net.ipv6.conf.all.forwarding": 1})
    router.ip(f"route add {V6.subnet(FAR)} {via(V6, 1)}")
    for count, target in enumerate([f"{ops} {via(V6, 1)}" for ops in ("push 1", gpt(1), "")]
                                   + ["notify"], 5):
        router.tectl(f"route replace {V6.subnet(FAR)} {target}")
        write(packet, 38, 0)
        equal((router.read(), router.drops()), ([], {"bad-offload": count}), target)
        write(packet, 40, 6)
        router.read(1)


@each(V4, V6)
def test_udp_segments_in_a_tunnel_are_held_to_the_mtu(family):
    net = chain("t")
    net.set_mtu(1400, ("r3", "r4"))
    sender = keep(net["h1"].socket(family.af, socket.SOCK_DGRAM))
    receiver = keep(net["h2"].socket(family.af, socket.SOCK_DGRAM))
    receiver.settimeout(ksft.PATIENCE)
    receiver.bind(("", 9))
    sender.setsockopt(socket.IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DO)
    most = 1400 - overhead("t", family) - family.header_len - 8

    def send_segments(size):
        sender.setsockopt(socket.SOL_UDP, UDP_SEGMENT, size)
        sender.sendto(bytes(3 * size), (net.target(family), 9))

    send_segments(most)
    equal([len(receiver.recv(9999)) for _ in range(3)], [most] * 3)
    send_segments(most + 1)
    ksft.wait_for("the drop", lambda: net["r3"].drops() == {"too-big": 3})


ksft.main()
