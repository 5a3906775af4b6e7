#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Label operations, frame by frame. lib/core.py draws the router."""
import itertools
import random
import socket
import struct
from collections import Counter

from lib import frames, ksft
from lib.core import DST, PLAIN, PLAIN4, SRC, domain, dropped, forwarded
from lib.frames import UDP, V4, V6
from lib.ksft import between, each, equal, keep
from lib.labels import (HEAD, IPV6, TAIL, Packet, gpt, label_of, labelled, with_hop_limit,
                        with_label, with_payload, with_stack)
from lib.router import FAR, via
from lib.traffic import Capture


def with_headers(packet, *headers):
    """Each is a protocol number, and its header less the first byte."""
    proto, payload = packet[6], packet[40:]
    for kind, rest in reversed(headers):
        proto, payload = kind, bytes([proto]) + rest + payload
    return with_payload(packet, proto, payload)


def test_the_bytes_of_the_option():
    router, own = domain(), (0, bytes.fromhex("00 1e020102 0100"))
    for ops, headers, expected in [
        ("push 7", [], "11 00 3e04 abcde001"),
        ("push 11 push 7", [], "11 01 3e08 abcde001 0000b000 0102 0000"),
        ("push 11 push 12 push 7", [], "11 01 3e0c abcde001 0000b000 0000c000"),
        ("push 1 push 2 push 3 push 7", [],
         "11 02 3e10 abcde001 00001000 00002000 00003000 01020000"),
        ("push 7", [own], "11 01 3e06 abcde001 0000 1e020102 0100"),
        ("push 11 push 7", [own], "11 02 3e0e abcde001 0000b000 000000000000 1e020102 0100"),
        ("push 11 clear push 7 clear", [], "11 00 3e04 0000b000"),
        ("push 7 clear", [], ""),
    ]:
        router.tectl(f"route replace {DST} {ops} {via(V6, 1)}")
        packet = forwarded(router, with_headers(PLAIN, *headers))
        equal((label_of(packet), V6.read(packet)),
              (7, (SRC, DST, 0 if expected else UDP, 63, bytes.fromhex(expected) + PLAIN[40:])),
              ops)


def test_the_bytes_of_a_tunnel():
    router = domain()
    router.tectl(*(f"route add {family.default} {gpt(7)} {via(V6, 1)}" for family in (V4, V6)))
    inner = V6.udp(SRC, DST, tos=0xb9, ttl=8)
    equal(forwarded(router, V6.udp(SRC, DST, tos=0xb9, ttl=9, label=0xabcde)),
          V6.packet(HEAD, TAIL, 41, with_headers(inner, (0, bytes.fromhex("00 3e04 abcde001"))),
                    tos=0xb9, ttl=8, label=7))
    equal(forwarded(router, PLAIN4),
          V6.packet(HEAD, TAIL, 4, V4.forwarded(PLAIN4), ttl=63, label=7))


def random_packet(rng):
    fields = {"tos": rng.randrange(256), "ttl": rng.randrange(20, 256)}
    data = rng.randbytes(rng.choice([0, 1, 7, 500]))
    if rng.random() < 0.15:
        return V4.udp(V4.addr(0, 2), V4.addr(FAR, 9), data=data, **fields)
    fields["label"] = rng.choice([0, 1, 0xfffff, rng.getrandbits(20)])
    if rng.random() < 0.2:
        inner = V6.udp("fd00::1", "fd00::2", label=rng.choice([0, 1, 2]))
        return V6.packet(SRC, DST, IPV6, inner, **{**fields, "label": fields["label"] or 5})

    def options():
        units = rng.choice([0, 1, 20])
        return bytes([units, 0x1e, 4 + 8 * units]) + rng.randbytes(4 + 8 * units)

    headers = [(0, options()), (60, options()), (43, bytes([2, 253, 0]) + rng.randbytes(20)),
               (44, b"\0" + struct.pack("!HI", rng.choice([1, 8, 9]), 77))]
    return with_headers(V6.udp(SRC, DST, data=data, **fields),
                        *(header for header in headers if rng.random() < 0.4))


@each(1, 2, 3)
def test_pushes_and_their_pops_give_back_the_packet(seed):
    """Each packet goes round the router, which does some of the operations each time."""
    rng, router, trips, lines = random.Random(seed), domain(), [], []
    numbers = iter(rng.sample(range(1, 1 << 20), 4000))
    for trip in range(150):
        packet = random_packet(rng)
        family = V4 if packet[0] == 0x45 else V6
        source = family.addr(98, trip + 1)
        packet = V4.udp(source, V4.addr(FAR, 9), data=packet[28:], tos=packet[1], ttl=packet[8]) \
            if family is V4 else packet[:8] + V6.raw(source) + packet[24:]
        tunnels = [family is V4 and not layer or rng.random() < 0.4
                   for layer in range(rng.randint(1, 4))]
        ops = [gpt(next(numbers)) if tunnel else f"push {next(numbers)}" for tunnel in tunnels]
        ops += ["decap" if tunnel else "pop" for tunnel in reversed(tunnels)]

        steps, state, entry = [], Packet(packet), f"route add {family.default} from {source}"
        while ops:
            count = rng.randint(1, min(len(ops), 7))
            hop, ops = " ".join(ops[:count]), ops[count:]
            hop += f" swap {next(numbers)}" * bool(ops)
            state = state.forwarded().apply(hop)
            lines.append(f"{entry} {hop} {via(V6, 1 if ops else 4)}")
            entry = f"label add {label_of(state.data)}"
            steps.append((hop, state.data))
        trips.append((packet, steps))

    router.tectl(*lines)
    for sent, steps in trips:
        packet = sent
        for number, (hop, expected) in enumerate(steps):
            packet = forwarded(router, packet, port=2 if number else 0)
            equal(packet.hex(), expected.hex(), f"{hop}, on the way of {sent.hex()}")
        equal(with_hop_limit(packet, 9), with_hop_limit(sent, 9))


def test_what_is_uncovered_is_looked_up_and_the_hop_counts_once():
    router = domain()
    router.tectl("label add 1 pop", "label add 2 decap", "label add 3 pop", "label add 4 decap",
                 f"label add 5 swap 6 {via(V6, 2)}", f"label add 8 {via(V6, 2)}",
                 *(f"route add {family.subnet(FAR)} {via(V6, 4)}" for family in (V4, V6)))
    for packet, ops, expected in [
        (PLAIN, "push 1", PLAIN), (with_label(PLAIN, 0), "push 1", with_label(PLAIN, 0)),
        (PLAIN, f"push 1 {gpt(2)} push 3 {gpt(4)}", PLAIN), (PLAIN4, f"{gpt(2)} push 3", PLAIN4),
        (PLAIN, f"push 5 {gpt(2)} push 3", labelled(PLAIN, "push 6")),
        (PLAIN, "push 8", labelled(PLAIN, "push 8")),
    ]:
        equal(forwarded(router, labelled(packet, ops), 1), with_hop_limit(expected, 63), ops)
    # The sender's label is 5, which is not the domain's 5.
    for ops in "push 1", gpt(2):
        equal(router.exchange(labelled(with_label(PLAIN, 5), ops), port=1)[0].port, 4, ops)
    equal(forwarded(router, with_hop_limit(labelled(PLAIN4, gpt(2)), 9), 1),
          with_hop_limit(PLAIN4, 8), "the outer hop limit is copied in")


@each(V4, V6)
def test_what_is_uncovered_may_be_the_routers_own(family):
    router = domain()
    router.tectl("label add 1 decap", "label add 2 pop")
    server = keep(router.socket(family.af, socket.SOCK_DGRAM))
    server.bind(("", 9))
    server.settimeout(ksft.PATIENCE)
    ethertype = 0x86dd if family is V6 else 0x0800
    tap = keep(router.socket(socket.AF_PACKET, socket.SOCK_RAW))
    tap.bind(("p1", ethertype))
    tap.settimeout(ksft.PATIENCE)
    packet = family.udp(family.addr(1, 2), family.addr(4, 1), ttl=1, label=0xabcde)
    for ops in [gpt(1), f"{gpt(1)} push 2"] + ["push 2"] * (family is V6):
        router.write([labelled(packet, ops)], port=1)
        equal(server.recv(99), b"data", ops)
        equal(tap.recv(999), frames.ethernet(frames.mac(1, 1), frames.mac(1, 2), packet), ops)


def test_a_fifth_label_is_dropped_and_counted():
    router = domain()
    router.tectl(f"label add 4 push 5 {via(V6, 2)}", f"label add 14 {gpt(5)} {via(V6, 2)}")
    for tunnels in range(16):
        def pushes(labels):
            return " ".join(gpt(n) if tunnels >> layer & 1 else f"push {n}"
                            for layer, n in enumerate(labels))

        for top in 4, 14:
            router.exchange(labelled(PLAIN, pushes([1, 2, top])), port=1)
            router.exchange(labelled(PLAIN, pushes([1, 2, 3, top])), port=1, expect=0)
    router.exchange(labelled(PLAIN4, " ".join(map(gpt, [1, 2, 3, 4]))), port=1, expect=0)
    equal(router.drops(), {"too-deep": 33})
    hosts_own = V6.packet(SRC, DST, IPV6, PLAIN)
    for ops in "push 1 push 2 push 4", f"push 1 {gpt(2)} {gpt(14)}":
        router.exchange(labelled(hosts_own, ops), port=1)


def test_lengths_that_would_overflow():
    router = domain()
    router.ip("link set p1 mtu 65521")
    router.tectl(f"route add {DST} push 1 {via(V6, 1)}",
                 f"route add {V6.addr(FAR, 8)} {gpt(1)} {via(V6, 1)}")

    def options(units):
        return with_headers(PLAIN, (0, bytes([units]) + bytes(6 + 8 * units)))

    equal(forwarded(router, options(254)), labelled(V6.forwarded(options(254)), "push 1"))
    equal(dropped(router, [options(255), V6.packet(SRC, DST, UDP, bytes(65528), label=9),
                           V6.packet(SRC, V6.addr(FAR, 8), UDP, bytes(65496))], port=0),
          {"too-long": 3})


def test_a_label_that_leads_back_to_itself():
    router = domain()
    router.tectl("label add 1 push 9 pop", f"label add 2 {gpt(9)} decap", "label add 3 pop",
                 f"route add {DST} push 9 pop")
    equal(dropped(router,
                  [labelled(PLAIN, f"push {n}") for n in (1, 2, 3)] + [with_label(PLAIN, 0)]),
          {"label-loop": 4})
    equal([entry["packets"] for entry in router.show("label")], [9, 9, 1])


MALFORMED = [
    "", "11", "11 00 3e", "11 00 3e04 abcde0", "11 01 3e08 abcde001 0000b000 010200",
    "11 ff 3e04 abcde001", "11 05 1e04 00000000",
]
WRONG = [
    "11 00 3e00 01020000", "11 00 3e02 abcd 0100", "11 00 3e03 abcde0 00", "11 00 3e05 abcde001",
    "11 00 3e06 abcde001", "11 00 3eff abcde001", "11 00 3e04 00000000", "11 00 3e04 00000001",
    "11 00 3e04 abcde002", "11 00 3e04 abcde801", "11 01 3e04 abcde001 0106 000000000000",
    "11 01 3e08 0000b000 abcde001 01020000", "11 01 3e08 abcde001 abcde001 01020000",
    "11 01 3e08 abcde001 00000000 01020000", "11 01 3e08 abcde001 0000b000 1e020000",
    "11 01 3e06 abcde001 0001 1e020102 0100", "11 01 3e06 00000000 0000 1e020102 0100",
    "11 02 3e0e abcde001 00000000 00000000 0000 1e020102 0100",
    "11 02 3e10 00001000 00002000 00003000 00004000 01020000",
    "11 02 3e14 abcde001 00001000 00002000 00003000 00004000",
    "11 03 3e18 abcde001 00001000 00002000 00003000 00004000 00005000 01020000",
    "00 00 3e04 abcde001 11 00 3e04 00028000", "00 00 3e04 00028000 11 00 3e04 00000000",
]


@each("swap 2", "pop", "push 2", "decap")
def test_malformed_stacks_are_dropped_and_counted(op):
    router = domain()
    router.tectl(f"label add 1 {op} {via(V6, 2)}")
    payloads = [*map(bytes.fromhex, MALFORMED),
                *(bytes.fromhex(text) + PLAIN[40:] for text in WRONG)]
    packets = [V6.packet(SRC, DST, 0, payload, label=1) for payload in payloads]
    equal(dropped(router, packets), {"bad-stack": len(packets) - 1, "bad-header": 1})
    if op == "decap":
        tunnels = [V6.packet(HEAD, TAIL, IPV6, with_label(packet, label), label=1)
                   for packet in packets[1:] for label in (0, 7)]
        tunnels.append(V6.packet(HEAD, TAIL, IPV6, with_stack(with_label(PLAIN, 0), [0x7000]),
                                 label=1))
        equal(dropped(router, tunnels), {"bad-stack": len(tunnels)})


def test_mangled_packets_leave_well_formed_or_are_counted():
    rng, router = random.Random(1), domain()
    hops = ["swap 9", "pop", "push 9", gpt(9), "decap", "pop decap"]
    router.tectl(*(f"label add {n} {ops} {via(V6, 2)}" for n, ops in enumerate(hops, 1)))
    packets = []
    for _ in range(3000):
        ops = " ".join(rng.choice([gpt(8), "push 8"]) for _ in range(rng.randint(0, 2)))
        packet = bytearray(labelled(random_packet(rng), f"{gpt(8)} {ops} swap {rng.randint(1, 6)}"))
        packet[rng.randrange(40, min(len(packet), 130))] = rng.choice([0, 1, 4, 41, 0x3e, 255])
        packets.append(with_payload(bytes(packet), packet[6],
                                    packet[40:rng.choice([999, 41, 50, 90])]))
    sent = []
    for start in range(0, len(packets), 300):
        router.write(packets[start:start + 300], port=1)
        sent += [frame.packet for frame in router.read()]
    for packet in sent:
        (V6 if packet[0] >> 4 == 6 else V4).read(packet)
    equal(len(sent) + sum(router.drops().values()), len(packets), router.drops())
    between(len(sent), 300, 2700, "forwarded")


def odd_stack(rng):
    """What follows an IPv6 header: a stack that is sound, or nearly, and perhaps a second."""
    words = [rng.randint(1, 40) << 12 for _ in range(rng.randint(1, 4))]
    words[0] |= rng.randrange(2)
    header = bytearray(with_stack(PLAIN, words)[40:-len(PLAIN[40:])])
    header[0] = rng.choice([UDP, UDP, UDP, 0, IPV6])
    if rng.random() < 0.2:
        header[rng.randrange(len(header))] ^= 1 << rng.randrange(8)
    return bytes(header) + rng.choice([b"", PLAIN[40:], with_stack(PLAIN, [0x5000])[40:], PLAIN])


@each(1, 2)
def test_operations_in_place_agree_with_those_on_a_clone(seed):
    """A capture makes each packet a clone, which takes no short cut."""
    rng, router = random.Random(seed), domain()
    hops = [" ".join(ops) for count in (1, 2, 3)
            for ops in itertools.product(["swap 7", "pop", "push 8"], repeat=count)]
    router.tectl(*(f"label add {n} {ops} {via(V6, 2)}" for n, ops in enumerate(hops, 1)))
    packets = [V6.packet(SRC, DST, 0, odd_stack(rng), label=rng.randint(1, len(hops)))
               for _ in range(1500)]

    def outcome():
        before = Counter(router.drops())
        sent = []
        for packet in packets:
            router.write([packet], port=1)
            sent.append([frame.packet.hex() for frame in router.read()])
        return sent, Counter(router.drops()) - before

    sent, drops = outcome()
    keep(Capture(router, "p1"))
    expected, expected_drops = outcome()
    for packet, got, right in zip(packets, sent, expected):
        equal(got, right, f"{hops[label_of(packet) - 1]} on {packet.hex()}")
    equal(drops, expected_drops)
    between(sum(drops.values()), 300, 1200, "dropped")


def test_operations_that_do_not_fit_the_packet():
    router = domain()
    router.tectl(f"group add 1 swap 9 {via(V6, 2)}", f"group add 2 push 9 {via(V6, 2)}",
                 f"route add {DST} group 1", f"route add {V4.default} group 2",
                 f"label add 1 pop pop {via(V6, 4)}", f"label add 2 decap {via(V6, 4)}")
    equal(dropped(router, [PLAIN, PLAIN4], port=0), {"bad-operation": 2})
    equal(dropped(router, [labelled(PLAIN, "push 1"), with_label(PLAIN, 2),
                           labelled(PLAIN, f"{gpt(3)} push 2"),
                           labelled(V6.packet(SRC, DST, IPV6, PLAIN, label=7), "push 2")]),
          {"bad-operation": 4})


def test_decap_checks_the_inner_packet():
    router = domain()
    router.tectl(f"label add 1 decap {via(V6, 4)}")

    def tunnel(inner, proto=IPV6, **fields):
        return V6.packet("2001:db8:1234::1", "2001:db8:5678::1", proto, inner, label=1, **fields)

    bare = with_label(PLAIN, 0)
    equal(dropped(router, [tunnel(bare[:30]), tunnel(bare[:-1]), tunnel(PLAIN4 + bytes(20)),
                           tunnel(bare, 4), tunnel(bare, tos=3)]), {"bad-header": 5})
    equal(dropped(router, [tunnel(PLAIN4[:10] + b"xx" + PLAIN4[12:], 4)]), {"bad-checksum": 1})
    equal(dropped(router, [tunnel(V6.udp("fe80::2", DST)), tunnel(V6.udp(SRC, "fe80::1")),
                           tunnel(V6.udp(SRC, "ff02::1")),
                           tunnel(V4.udp("127.0.0.1", "10.9.0.9"), 4)]),
          {"martian": 4})
    equal(forwarded(router, tunnel(V6.udp(SRC, DST, tos=2), tos=3), 1),
          V6.udp(SRC, DST, tos=3, ttl=63), "a mark of congestion")


def test_a_clone_is_never_written_to():
    router = domain()
    hops = ["swap 9", "pop", "push 9", gpt(9), "decap", "swap 9 pop"]
    router.tectl(*(f"label add {n} {ops} {via(V6, 2)}" for n, ops in enumerate(hops, 1)),
                 "label add 7 notify",
                 *(f"route add {V6.addr(FAR, n)} {ops} {via(V6, 2)}"
                   for n, ops in enumerate(["", "push 9", "push 9 clear", gpt(9)], 1)))
    for port, packets in [
        (0, [V6.udp(SRC, V6.addr(FAR, n), label=0xabcde) for n in range(1, 5)]),
        (1, [labelled(PLAIN, gpt(n) if n == 5 else f"push {n}") for n in range(1, 8)]),
    ]:
        router.write(packets, port)
        expected = router.read()
        capture = keep(Capture(router, f"p{port}"))
        router.write(packets, port)
        equal((capture.read(), router.read()), (packets, expected))


def test_the_routers_own_packets_take_a_path():
    router = domain()
    router.ip(f"route add {DST} dev te0 src {V6.addr(0, 1)}")
    router.tectl(f"route add {DST} push 1 {gpt(2)} {via(V6, 1)}")
    capture = keep(Capture(router, "te0", outgoing=True))
    keep(router.socket(V6.af, socket.SOCK_DGRAM)).sendto(b"data", (DST, 9))
    sent, = router.read(1)
    # The capture is made before the checksum is.
    equal(sent.packet[:-6], labelled(capture.read(1)[0], f"push 1 {gpt(2)}")[:-6])


ksft.main()
