#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""seeds.py NAME FOLDER writes the inputs that a fuzzer starts from, if it has a function here."""
import itertools
import struct
import sys
from ipaddress import ip_address
from pathlib import Path
from typing import Iterator, Sequence

from lib import ospf as v3
from lib import rsvp as r
from lib.labels import ONWARD

Seeds = Iterator[bytes]

PUSH, CLEAR, GPT, SWAP, POP, DECAP = range(1, 7)
HOP, ICMP, IPIP, TCP, UDP, IPV6, FRAGMENT, ICMPV6, OPTIONS = 0, 1, 4, 6, 17, 41, 44, 58, 60
SENDER = 0xabcde001
HEAD, TAIL = "2001:db8::1", "2001:db8::2"
PORTS = bytes(range(1, 25))

# The bits of struct input_settings, in module/input.h.
(CLONED, PARTIAL, GSO, _, _, MEND_ONE, MEND_TWO, HUGE, FROM_CORE, TO_CORE, HASH_L3, NO_WAY_BACK,
 ROUTE_IS_LOCAL, LABEL_IS_LOCAL, TO_GROUP, _) = (1 << bit for bit in range(16))
CORE = FROM_CORE | TO_CORE
MIRRORED, SCREENED, KERNEL_FORWARDS, SOURCE_ROUTES = (1 << bit for bit in range(3, 7))


def arrives(data: bytes, flags: int = 0, route: Sequence[int] = (), entry: Sequence[int] = (),
            mtu: int = 255, padding: int = 0, kernel: int = 0) -> Seeds:
    """Once linear, and once cloned and all in pages."""
    for more, headroom, linear in (0, 64, 255), (CLONED, 0, 0):
        yield struct.pack("<H7B4s4s", flags | more | MEND_ONE | MEND_TWO, headroom, linear, padding,
                          40, 1, kernel, mtu, bytes(route), bytes(entry)) + data


def cut_short(data: bytes, flags: int, route: Sequence[int] = (),
              entry: Sequence[int] = ()) -> Seeds:
    for length in range(1, len(data)):
        yield from arrives(data[:length], flags, route, entry)


def ipv4(protocol: int = UDP, payload: bytes = PORTS, options: bytes = b"", ttl: int = 64,
         flags: int = 0, src: str = "10.0.0.1") -> bytes:
    length = 20 + len(options)
    return struct.pack("!BxHxxHBBxx4s4s", 0x40 | length // 4, length + len(payload), flags, ttl,
                       protocol, ip_address(src).packed, bytes([10, 9, 0, 1])) + options + payload


def ipv6(protocol: int = UDP, payload: bytes = PORTS, flow: int = 0, ttl: int = 64,
         src: str = "2001:db8:1::1", dst: str = "2001:db8:9::1") -> bytes:
    return struct.pack("!IHBB16s16s", 6 << 28 | flow, len(payload), protocol, ttl,
                       ip_address(src).packed, ip_address(dst).packed) + payload


def stack(protocol: int, words: Sequence[int], shared: bool = False) -> bytes:
    """A hop-by-hop header. If it is shared, the sender has an option in it."""
    body = struct.pack(f"!{len(words)}I", *words)
    fill = bytes(4 * (1 - len(words) % 2))
    if shared:
        options = bytes([0x3e, len(body + fill) + 2]) + body + fill + b"\0\0\x1e\2\1\2\1\0"
    else:
        options = bytes([0x3e, len(body)]) + body + (fill and b"\1\2\0\0")
    return bytes([protocol, len(options) // 8]) + options


def tunnel(inner: bytes, words: Sequence[int] = (), ttl: int = 64) -> bytes:
    protocol = IPV6 if inner[0] >> 4 == 6 else IPIP
    if words:
        return ipv6(HOP, stack(protocol, words) + inner, 20, ttl, HEAD, TAIL)
    return ipv6(protocol, inner, 20, ttl, HEAD, TAIL)


def error(kind: int, quote: bytes, word: int = 0) -> bytes:
    return struct.pack("!BxxxI", kind, word) + quote


SENDERS_OPTIONS = bytes([UDP, 0, 0x1e, 2, 1, 2, 1, 0])
INNER = [ipv4(), ipv6(), ipv6(flow=30), ipv6(HOP, stack(UDP, [SENDER]) + PORTS)]


def packet() -> Seeds:
    options = [bytes([7, 7, 4, 0, 0, 0, 0, 0]), bytes([68, 12, 5, 1]) + bytes(8),
               bytes([1, 0x83, 3, 4, 0x1e, 4, 0, 0]), bytes([0x89, 3, 4, 0]),
               bytes([0x1e, 255, 0, 0])]
    offer = struct.pack("!4HB33x", 67, 68, 42, 0, 2)
    for data in (ipv4(), ipv4(TCP), ipv4(ttl=1), ipv4(flags=0x4000), ipv4(flags=0x1ff0),
                 ipv4(ICMP, error(11, ipv4()), src="192.0.2.1"), ipv4(ICMP, error(3, ipv4())),
                 *(ipv4(options=option) for option in options), ipv4(UDP, offer),
                 ipv4(46, options=bytes([0x94, 4, 0, 0])), ipv6(ICMPV6, error(135, b""), ttl=255),
                 ipv6(), ipv6(TCP, ttl=1), ipv6(HOP, SENDERS_OPTIONS + PORTS, 5),
                 ipv6(FRAGMENT, bytes([UDP, 0, 0, 1]) + PORTS), ipv6(ICMPV6, error(1, ipv6())),
                 ipv6(OPTIONS, SENDERS_OPTIONS + PORTS), ipv6(src="fe80::1"), ipv6(dst="ff05::1")):
        yield from arrives(data, CORE)
        yield from arrives(data, mtu=2, padding=20)
        yield from arrives(data, kernel=SCREENED | SOURCE_ROUTES | KERNEL_FORWARDS)
        yield from arrives(data, mtu=2, padding=20, kernel=MIRRORED | KERNEL_FORWARDS)
        yield from arrives(data, GSO | PARTIAL, padding=200)
        yield from arrives(tunnel(data), CORE, mtu=4, padding=20)
    for data in ipv4(ICMP, error(3, ipv4()), options[0]), ipv6(ICMPV6, error(1, ipv6())):
        yield from cut_short(data, CORE)


def label() -> Seeds:
    for data in ipv4(), ipv6(), ipv6(flow=5), ipv6(HOP, SENDERS_OPTIONS + PORTS, 5):
        for route in [PUSH], [CLEAR], [PUSH] * 4, [GPT], [GPT, PUSH, GPT, PUSH]:
            yield from arrives(data, TO_CORE, route)
        yield from arrives(data, TO_CORE, [GPT, PUSH], mtu=10, padding=20)
        yield from arrives(data, TO_CORE | GSO | PARTIAL, [GPT])
    yield from arrives(ipv6(flow=5), TO_CORE | HUGE, [PUSH])
    for first, count, shared in itertools.product((SENDER, 40 << 12), range(8), (False, True)):
        words = [first, *((41 + i) << 12 for i in range(count))][:count]
        data = ipv6(HOP, stack(UDP, words, shared) + PORTS, 20) if words else ipv6(flow=20)
        for entry in [SWAP], [POP], [PUSH], [POP, POP, PUSH]:
            yield from arrives(data, CORE, entry=entry)
        for header_len in range(4):
            yield from arrives(data[:41] + bytes([header_len]) + data[42:], CORE, entry=[POP])
    yield from cut_short(tunnel(INNER[-1], [40 << 12]), CORE, entry=[POP, DECAP])
    for inner in INNER:
        yield from arrives(tunnel(inner), CORE | LABEL_IS_LOCAL, entry=[DECAP])
        yield from arrives(tunnel(inner, [40 << 12], ttl=1), CORE | NO_WAY_BACK, entry=[SWAP])
        onward = ipv6(HOP, stack(ICMPV6, [ONWARD]) + error(3, tunnel(inner)), 20)
        yield from arrives(onward, CORE, entry=[POP])
        yield from arrives(onward, CORE | NO_WAY_BACK, entry=[DECAP])


def relay() -> Seeds:
    extension = bytes.fromhex("2000 13ec 000c 0204 0001 0000 c000 0a02")
    for inner, count in itertools.product(INNER + [tunnel(ipv4())], range(2)):
        quote = tunnel(inner, [40 << 12] * count)
        for message in (error(1, quote), error(2, quote, 1400),
                        error(3, quote.ljust(128, b"\0") + extension, 16 << 24)):
            yield from arrives(ipv6(ICMPV6, message, dst=HEAD), CORE | NO_WAY_BACK, [GPT, PUSH])
    message = error(3, tunnel(ipv6(payload=bytes(48))) + extension, 16 << 24)
    yield from cut_short(ipv6(ICMPV6, message, dst=HEAD), CORE, [GPT])


def control() -> Seeds:
    own, peer, station = (bytes([2, 0, 0, 0, 0, last]) for last in (0xa, 0xb, 0x20))
    for op, link, origin in itertools.product(range(1, 6), (0, 1), (own, peer)):
        yield struct.pack("!xBBH6s6sBxH6sIBxxxIII", link, 255, op, station, own, 1, 10, origin, 7,
                          2, 3, 1000, 0)


def commands() -> list[str]:
    lines = (Path(__file__).parent / "tools/commands.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


def batch() -> Seeds:
    text = "\ufeffport add \\\n  eth0 # one\r\n\n#\rroute\u00a0add \u00e9\u20ac\U0001f600 a#b \\"
    for encoding in "utf-8", "utf-16-le", "utf-16-be":
        yield text.encode(encoding)
    for length in 16382, 16383, 16384:
        yield b"a" * length + b"\r\nb c\n"
    for length in 65535, 65536, 65537:
        yield ("a " * length)[:length].encode()
        yield ("a" * (length - 4) + "\U0001f600").encode()


def config() -> Seeds:
    saved = (Path(__file__).parents[1] / "tools/saved.conf").read_bytes()
    yield saved
    yield b"# BEGIN tectl config save\nport add a\n# END tectl config save\n# BEGIN te"
    for line in saved.splitlines():
        yield b"port add a\nport add b role core\ngroup add 2 pop\n" + line
    yield b"device add /x23\xff\\ \ndevice set algo lcm mean 1\ndevice set algo hrw"
    yield "port add é\nport set é rate 1.5mbit\ndevice use t\nlabel replace 1 dev t".encode()


def tectl() -> Seeds:
    ways = ["config apply -", "config apply -j --dry-run --exit-code file proto 9",
            *("!" * marks + "-d te0 config apply --dry-run file" for marks in range(1, 9))]
    for way, entry in itertools.product(ways, [
            "label add 1 via 10.0.0.2 dev eth0\ndevice add eth2", "group add 1 nexthop group 1",
            "route add 232.0.0.0/8 nexthop via 10.0.1.2 dev eth1 nexthop dev te0"]):
        yield "\n".join([way, "port add eth1", entry]).encode()
    for line in commands()[:8]:
        yield f"--complete {line} ".encode()
    for line in commands():
        yield line.encode()
    yield "\n".join(["-j -s -b -", "device use te0", *commands()[:8], "route show"]).encode()
    hop = " nexthop via fe80::1 dev eth0 weight 2 rate 1mbit backup"
    gpt = " push 1 gpt src ::1 dst ::2"
    for count, ops in itertools.product((256, 257), ("", " pop" * 9, gpt + " pop", gpt * 8)):
        yield ("route add ::/0 from ::/0 iif eth1" + (hop + ops) * count).encode()


def network() -> Seeds:
    samples = {path.name: path.read_bytes()
               for path in sorted((Path(__file__).parents[1] / "planner/input").iterdir())}
    yield from samples.values()
    for topology, demands in (("links.csv", "demands.csv"), ("links.csv", "matrix.csv"),
                              ("fjord.graph", "fjord.demands"), ("fjord.sndlib", "fjord.sndlib")):
        yield samples[topology] + b"\f" + samples[demands]
    sheet = ('sep=;\r\nIn Mbit/s\r\nSrc;Dst;Rate;Unit;from_x;from_y\r\n'
             '"\u00e9;";b;1.234,5;G;1,5;2\r\nb;B;2x OC-3c\r\nTotal;;1')
    for encoding in "utf-8-sig", "utf-16", "utf-32", "cp1252":
        yield sheet.encode(encoding)
    yield b"a b 10GE\nb c T1 2\f#0,B#1,1e3 kbyte/s"
    for depth in 63, 64, 65:
        yield b"graph [" + b"a [" * depth + b"]" * depth + b"node [ id 1 ] ]"
        yield b"<graphml>" + b"<a>" * depth + b"</a>" * depth + b"</graphml>"
    yield b'<?xml version="1.0" encoding="latin2"?><!DOCTYPE a [<!ENTITY b "\xb3">]><a>&b;</a>'


def tesigd() -> Seeds:
    for line in ("ospf instance 1 area 0.0.0.1 hello-time 1 dead-time 4s retransmit-time 500ms",
                 "rsvp hello-time 1s refresh-time 5 recovery-time 20\nlabels 1 9\ndevice te0",
                 "link eth1 bandwidth 10mbit reservable 5mbit metric 5\nkey 1 abcdefgh",
                 "link eth1 bandwidth 1 flow-labels ttl-security off\nospf load-time off",
                 "lsp a to fd::d bandwidth 5mbit fec fd:d::/48 from ::/0 dscp 1 protect on-demand",
                 "lsp b to fd::d fec 10.0.0.0/8 path fd::b fd::c weight 2 path fd::e split lcm"):
        yield f"router-id 0.0.0.1 address fd00::a\n{line}".encode()


def rsvp() -> Seeds:
    def sent(choices: int, kind: int, parts: dict[int, bytes], number: int = 1) -> bytes:
        data = r.message(kind, r.message_id(number) + r.joined(parts))
        return struct.pack("!BH", choices, len(data)) + data

    east, keyed, later, foreign, restart = 1, 4, 16, 64, 128
    path = {**r.path_parts("fe80::1", rate=1e6), r.ADSPEC: r.adspec(1, 1e9, 1500),
            250: r.word(250, 1)}
    resv = {**{kind: path[kind] for kind in (r.SESSION, r.HOP, r.TIME_VALUES)},
            r.STYLE: r.word(r.STYLE, r.SHARED_EXPLICIT), r.FLOWSPEC: r.bucket(1e6, r.FLOWSPEC),
            r.FILTER: r.sender("fd00::1", 1, r.FILTER), r.LABEL: r.word(r.LABEL, 5),
            r.RECORDED: r.route(r.RECORDED, r.router_hop("fd00::3"), r.label_hop(5))}
    second = {**path, r.SENDER: r.sender("fd00::1", 2),
              r.ATTRIBUTE: r.attribute(affinities=(1, 0, 0))}
    routes = [[r.router_hop("fd00::", 64), r.router_hop("fd00::4", loose=True)],
              [r.link_hop(2, 3), r.link_hop(3, 2)], [r.router_hop("fe80::2"), b"\1\x08" + bytes(6)],
              [r.router_hop("fd00::2"), *[r.router_hop("fd00::3")] * 42]]
    for how in 0, keyed, foreign:
        for last in (
                *(sent(how | east, r.PATH_ERR, {**path, r.ERROR: r.error("fd00::3", *error)}, 2)
                  for error in [(34, 0), (13, 23 << 8 | 1), (25, 1), (24, 5, r.STATE_REMOVED)]),
                sent(how, r.RESV_ERR, {**resv, r.ERROR: r.error("fd00::1", 3, 0)}),
                sent(how, r.PATH_TEAR, path), sent(how | east, r.RESV_TEAR, resv),
                *(b"".join(sent(how | side | later, r.HELLO, {0: r.greeting(n, 0, recovery=30)})
                           for n in (1, 2)) for side in (0, east)),
                sent(how | east, r.ACK, {0: r.rsvp_object(r.MESSAGE_ACK, 1, bytes(8))}),
                sent(how, r.PATH, second) + sent(how | east, r.RESV, {
                    **resv, 0: r.sender("fd00::1", 2, r.FILTER) + resv[r.LABEL]}, 2),
                sent(how, r.PATH, {**path, r.SESSION: r.session("fd00::2", 0, bytes(4))}),
                sent(how | restart | later, r.PATH, path) +
                sent(how, r.PATH, {**path, r.RECOVERY_LABEL: r.word(r.RECOVERY_LABEL, 5)}),
                *(sent(how, r.PATH, {**path, r.EXPLICIT: r.route(r.EXPLICIT, *hops)}, 2)
                  for hops in routes)):
            yield sent(how, r.PATH, path) + sent(how | east, r.RESV, resv) + last


def ospf() -> Seeds:
    def sent(east: int, kind: int, body: bytes, choices: int = 0) -> bytes:
        data = v3.packet(kind, 1 + 2 * east, body)
        return struct.pack("!BH", east | choices, len(data)) + data

    keyed, later, much_later = 4, 16, 32
    rates = b"".join(v3.tlv(kind, struct.pack("!f", 1e6) * count)
                     for kind, count in [(6, 1), (7, 1), (8, 8), (33, 1)])
    link = v3.Lsa(v3.TE, 1, 3, v3.tlv(2, v3.tlv(1, b"\1") + v3.tlv(5, bytes(4)) + rates +
                                      v3.tlv(18, struct.pack("!II", 2, 2)) + v3.tlv(19, bytes(16))))
    for key in 0, keyed:
        options = v3.OPTIONS | v3.AT_BIT * bool(key)
        hello = v3.hello(2, options=options)
        slave, first = (v3.description(*fields, options=options) for fields in [(0, 0), (7, 1)])
        full = b"".join(sent(east, kind, body, key) for east, kind, body in [
            (0, v3.HELLO, hello), (0, v3.DESCRIPTION, slave), (0, v3.DESCRIPTION, slave),
            (1, v3.HELLO, hello), (1, v3.DESCRIPTION, first),
            (1, v3.DESCRIPTION, v3.description(1, 2, link, options=options)),
            (1, v3.UPDATE, v3.update(link))])
        yield full + sent(0, v3.ACK, v3.headers(link), key | much_later)
        yield full + sent(0, v3.REQUEST, struct.pack("!III", v3.TE, 1, 3), key)
        for lsa in (v3.router_address(3, "fd00::3"), v3.router_address(2, "::1", v3.LAST),
                    link._replace(age=v3.MAX_AGE), v3.Lsa(8, 1, 3), v3.Lsa(0x4005, 1, 2),
                    v3.router_links(3, (1, 2, 2)), v3.te_link(3, 9, v3.link_tlvs(1, 3))):
            yield full + sent(1, v3.UPDATE, v3.update(lsa), key | later) * 2


if __name__ == "__main__":
    name, folder = sys.argv[1:]
    for number, seed in enumerate(globals().get(name, list)()):
        Path(folder, f"{number:04}").write_bytes(seed)
