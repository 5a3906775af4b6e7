#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The dissector under tshark, on frames that the module sends or refuses.

lib/core.py draws the router and lib/switch.py the switch. tshark is slow to start, so it reads the
frames of all scenes at once. A scene yields each frame with the fields that it must have.
"""
import functools
import os
import random
import re

from lib import ksft, product
from lib.control import CHECK, FORGET, HELLO, NOBODY, REPLY, REQUEST, Control, read_control
from lib.core import DST, PLAIN, PLAIN4, SRC, domain
from lib.frames import V4, V6, ethernet, mac
from lib.ksft import each, equal, keep, wait_for
from lib.labels import gpt, labelled, with_hop_limit, with_label, with_payload, with_stack
from lib.router import via
from lib.switch import ALL, Switch, frame, peer, station
from lib.tshark import INFO, Captured, dissect

A, B, C = map(station, (1, 2, 3))
SENDER = "0x000abcde"
OPTIONS = bytes.fromhex("1e020102 0100")
WITH_OPTIONS = with_payload(PLAIN, 0, b"\x11\x00" + OPTIONS + PLAIN[40:])
OURS = re.findall(r'"((?:teplane|arppath\w*)\.\w+)"', product.dissector().read_text())
EXPERT, LUA_ERROR = "_ws.expert.message", "_ws.lua.error"


def has(protocol, **fields):
    """A list is a field's values in order. A marker has the value 1."""
    return {f"{protocol}.{name}": [str(one) for one in (value if type(value) is list else [value])]
            for name, value in fields.items()}


def info(text):
    return {INFO: re.compile(re.escape(text) + "$")}


def framed(packet):
    return ethernet(mac(1, 1), mac(1, 2), packet)


def pushed(router, packet, ops):
    router.tectl(*(f"route replace {family.default} {ops} {via(V6, 1)}"
                   for family in (V6, V4)[:1 + ops.startswith(gpt(7))]))
    return router.exchange(packet)[0].frame


def stacks(router):
    yield pushed(router, PLAIN, "push 7"), {
        **has("teplane", label=7, word="0xabcde001", sender=SENDER, s=1, saved=[], padding=[]),
        **has("udp", dstport=9), **info("[labels 7, sender 0xabcde]")}
    yield pushed(router, PLAIN, "push 11 push 1048575"), has(
        "teplane", label=1048575, sender=SENDER, saved=11, s=[1, 0], padding="01020000")
    yield pushed(router, PLAIN, "push 1 push 2 push 3 push 4"), {
        **has("teplane", label=4, sender=SENDER, saved=[1, 2, 3], s=[1, 0, 0, 0], gpt=[]),
        **info("[labels 4, 3, 2, 1, sender 0xabcde]")}
    yield pushed(router, PLAIN, "push 1048575 clear push 2"), has(
        "teplane", label=2, sender=[], saved=1048575, s=0, onward=[], options=[])


def a_senders_options(router):
    for depth, zeros in (1, 2), (2, 6), (3, 2), (4, 6):
        ops = " ".join(f"push {label + 1}" for label in range(depth))
        yield pushed(router, WITH_OPTIONS, ops), has(
            "teplane", label=depth, sender=SENDER, saved=list(range(1, depth)),
            padding="00" * zeros, options=OPTIONS.hex())


def tunnels(router):
    yield pushed(router, PLAIN4, gpt(7)), {
        **has("teplane", label=7, gpt=4, word=[]), **info("[labels 7, gpt]")}
    yield pushed(router, PLAIN, gpt(7)), {
        **has("teplane", label=7, gpt=41, sender=SENDER), **info("[labels 7, gpt, sender 0xabcde]")}
    yield pushed(router, PLAIN, f"push 5 clear {gpt(6)}"), has("teplane", label=[6, 5], word=[])
    yield pushed(router, PLAIN, f"push 1 push 2 {gpt(3)} push 4"), {
        **has("teplane", label=[4, 2], saved=[3, 1], sender=SENDER, gpt=41),
        **info("[labels 4, 3, gpt, 2, 1, sender 0xabcde]")}


def errors(router):
    router.tectl("route flush", f"label replace 2 swap 3 {via(V6, 2)}")
    expiring = V6.udp(V6.addr(50, 2), DST, label=0xabcde, ttl=1)
    yield router.exchange(labelled(expiring, "push 1 push 2"), port=1)[0].frame, {
        **has("teplane", label=3, onward=1, saved=1, sender=[], word=["0x00000001", "0x00001000"]),
        **has("icmpv6", type=3), **info("[labels 3, 1, onward]")}
    # The quote has a tunnel, and in that a stack. The error itself has no label.
    quoted = with_hop_limit(labelled(PLAIN, f"push 9 {gpt(2, src=V6.addr(1, 2))}"), 1)
    yield router.exchange(quoted, port=1)[0].frame, {
        **has("teplane", sender=SENDER), **info("limit exceeded in transit)")}


def other_traffic(_):
    nothing = {name: [] for name in OURS}
    second = with_payload(PLAIN, 0, bytes.fromhex("1100 1e00 3e020000") + PLAIN[40:])
    for packet in PLAIN, PLAIN4, WITH_OPTIONS, second, V6.packet(SRC, DST, 41, PLAIN):
        yield framed(packet), nothing
    yield Control(HELLO).frame().replace(b"tepln", b"other"), nothing


def bad_stacks(router):
    router.tectl(f"label replace 1 swap 2 {via(V6, 2)}")
    top = with_label(PLAIN, 1)
    one, two = with_stack(top, [0x7000]), with_stack(top, [0x7000, 0x8000])
    for packet, fault in [
            (one[:43] + b"\x03" + one[44:], "the option's length does not suit its header"),
            (with_payload(two, 0, two[40:52]), "the header is longer than the payload"),
            (two[:55] + b"\x01" + two[56:], "the padding is wrong"),
            (with_stack(top, [0]), "a word is 0"),
            (with_stack(top, [0x7002]), "a reserved bit is set"),
            (with_stack(top, [0x7000, 0x8001]), "S is set on a word that is not the first"),
            (with_stack(top, [0x7000] * 4), "it has too many words"),
            (one[:40] + b"\0" + one[41:], "a second hop-by-hop header follows"),
            (with_stack(top, [1]), "the onward word is not on an ICMPv6 message"),
            (with_label(with_stack(top, [0x7001]), 0), "it is under label 0")]:
        router.exchange(packet, port=1, expect=0)
        yield framed(packet), {**has("teplane", bad_stack=1),
                               EXPERT: re.compile(f"Bad label stack: {fault}")}


def damaged_stacks(router):
    """The dissector objects to just those that the module drops."""
    router.tectl(f"label replace 1 swap 2 {via(V6, 2)}")
    rng, verdicts = random.Random(ksft.SEED), []
    for _ in range(300):
        packet = bytearray(labelled(rng.choice([PLAIN, WITH_OPTIONS, with_label(PLAIN, 0)]),
                                    "push 9 " * rng.randint(1, 3) + "push 1"))
        packet[rng.choice([40, 41, *range(43, 66 if len(packet) > 66 else 52)])] = rng.choice(
            [0, 1, 2, 4, 6, 8, 14, rng.randrange(256)])
        router.write([bytes(packet)], port=1)
        verdicts.append(bool(router.read()))
        yield framed(bytes(packet)), has("teplane", bad_stack=[] if verdicts[-1] else 1)
    ksft.between(sum(verdicts), 50, 250, "the packets forwarded")


def short_captures(router):
    whole = pushed(router, WITH_OPTIONS, f"push 1 {gpt(2)} push 3 push 4")
    # Where each stack's option type ends, and where its padding does.
    cut = [*range(57, 70), *range(113, 120)]
    for size in range(1, len(whole)):
        yield Captured(whole, len(whole) - size), has(
            "teplane", truncated=1 if size in cut else [], bad_stack=[])


def sent_by(switch, port, wanted):
    def next_frame():
        try:
            while not wanted(sent := os.read(switch.taps[port], 2000)):
                pass
            return sent
        except BlockingIOError:
            return None

    return wait_for("a frame", next_frame)


def control_frames(_):
    sw = keep(Switch(settings="lock-time 100ms hello-time 200ms", switches=(2, 3)))

    def sent(op, tap, summary, **fields):
        raw = sent_by(sw, tap, lambda raw: (read_control(raw) or Control(0)).op == op)
        control = read_control(raw)
        fields = {"op": op, "version": 1, "origin": sw.id, "sequence": control.sequence,
                  "hops": 255, "vlan": 0, "service": 0, "port": [], "interval": [],
                  "echo": control.echo if op == HELLO else [], **fields}
        return raw, {**has("arppath", **fields), **info(summary)}

    for port, hears in (0, NOBODY), (2, peer(2)):
        yield sent(HELLO, port, f"Hello from {sw.id}, who hears {hears.replace(NOBODY, 'nobody')}",
                   source=sw.id, destination=hears, hops=1, port=sw.ifindex(f"p{port}"),
                   interval=200)
    sw.write(1, frame(ALL, A)).write(3, Control(REQUEST, C, A))
    yield sent(REPLY, 3, f"Path Reply for {A}", source=A, destination=C)
    sw.write(2, frame(A, C))
    yield sent(CHECK, 2, f"Path Check for {C}", source=[], destination=C, port=sw.ifindex("p2"))
    sw.write(0, frame(A, B))
    yield sent(FORGET, 3, f"Forget for {B}", source=[], destination=B)
    sw.write(0, frame(C, B, vlan=10))
    yield sent(REQUEST, 3, f"Path Request for {C} in VLAN 10", source=B, destination=C, vlan=10)
    swept = sent_by(sw, 3, lambda raw: raw[:2] == b"\x07\x74")
    yield swept, {**has("arppath_swept", sequence=int.from_bytes(swept[2:6], "big")),
                  **info("[swept]")}
    sw.poll().write(2, Control(REPLY, A, vlan=0x1fff, sequence=2 ** 32 - 1, origin=peer(9)))
    yield sent(REPLY, 3, "in VLAN 4095", vlan=4095, service=1, hops=254, origin=peer(9),
               sequence=2 ** 32 - 1)


def bad_control_frames(_):
    sw, good = keep(Switch(switches=(2, 3))), Control(REPLY, A)
    faults = [({"version": 2}, "the version"), ({"op": 6}, "the operation"),
              ({"hops": 0}, "the hop count"), ({"source": ALL}, "the station"),
              ({"op": FORGET}, "the station"), ({"vlan": 0x2000}, "a reserved bit"),
              ({"op": HELLO, "interval": 9}, "the interval"),
              ({"op": HELLO, "interval": 10, "origin": NOBODY}, "the origin")]
    for change, fault in faults:
        bad = good._replace(**change).frame()
        sw.write(2, bad)
        yield bad, {**has("arppath", bad_control=1),
                    EXPERT: re.compile(f"Bad control frame: {fault}")}
    equal(sw.drops(), {"bad-control": len(faults)})
    for size in range(15, 58):
        for short in Captured(good.frame()[:size]), Captured(good.frame(), 58 - size):
            yield short, has("arppath", truncated=1, source=A if size >= 22 else [])


SCENES = {scene.__name__: scene for scene in (
    stacks, a_senders_options, tunnels, errors, other_traffic, bad_stacks, damaged_stacks,
    short_captures, control_frames, bad_control_frames)}
NO_COMPLAINT = {name: [] for name in (LUA_ERROR, "teplane.bad_stack", "teplane.truncated",
                                      "arppath.bad_control", "arppath.truncated")}


@functools.cache
def dissected():
    router = domain()
    rows = [(name, sent if isinstance(sent, Captured) else Captured(sent), expected)
            for name, scene in SCENES.items() for sent, expected in scene(router)]
    fields = {*NO_COMPLAINT, *(field for *_, expected in rows for field in expected)}
    seen = dissect([sent for _, sent, _ in rows], sorted(fields))
    equal(len(seen), len(rows), "frames")
    return list(zip(rows, seen))


@each(*SCENES)
def test_tshark_reads(scene):
    ksft.need("tshark")
    rows = [(sent, expected, seen) for (name, sent, expected), seen in dissected() if name == scene]
    assert rows
    for sent, expected, seen in rows:
        for field, values in {**NO_COMPLAINT, **expected}.items():
            got, what = seen.get(field, []), f"{field} of {sent.frame.hex()} less {sent.missing}"
            if isinstance(values, list):
                equal(got, values, what)
            else:
                assert any(map(values.search, got)), f"{what}: got {got}, expected {values}"


ksft.main()
