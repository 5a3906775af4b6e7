#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a router must do to a packet (RFC 1812, 8200, 4443). The router is lib/router.py's."""
import os
import socket
import struct
import time

from lib import frames, ksft
from lib.frames import DF, MF, UDP, V4, V6, with_checksum
from lib.ksft import between, each, equal, keep
from lib.rate_limit import RateLimit
from lib.router import FAR, Router, via
from lib.taps import GSO_TCPV4, IFF_VNET_HDR, NEEDS_CSUM, VirtioHeader, open_tap


def gateway(outs=1):
    router = keep(Router(outs))
    router.tectl(*(f"route add {family.default} {via(family, 1)}" for family in (V4, V6)))
    return router


def transit(family, size=0, **fields):
    data = bytes(n % 251 for n in range(size - family.header_len - 8)) if size else b"data"
    return family.udp(family.addr(0, 2), family.addr(FAR, 9), data=data, **fields)


def error_for(router, family, packet):
    [error] = router.exchange(packet)
    header = family.read(error.packet)
    equal((error.port, header.src, header.dst), (0, family.addr(0, 1), family.read(packet).src))
    return family.read_icmp(error.packet)


@each(V4, V6)
def test_only_the_hop_limit_and_the_ethernet_header_change(family):
    router = gateway()
    packets = [transit(family, size, ttl=ttl, tos=0xb9, label=0xabcde, ident=size)
               for size, ttl in [(family.header_len + 8, 2), (101, 255), (1500, 64)]]
    for packet in packets:
        equal(router.exchange(packet),
              [(1, frames.ethernet(frames.mac(1, 2), frames.mac(1, 1), family.forwarded(packet)))])
    equal(router.exchange(packets[0] + bytes(18))[0].packet, family.forwarded(packets[0]), "padded")

    size = sum(14 + len(packet) for packet in packets + packets[:1])
    equal([[port[key] for key in ("rx-packets", "rx-bytes", "tx-packets", "tx-bytes")]
           for port in router.show("port")], [[4, size, 0, 0], [0, 0, 4, size]])
    equal(router.drops(), {})


def test_each_bit_of_the_ipv4_checksum_counts():
    router = gateway()
    packet = transit(V4)
    router.write(packet[:10] + (int.from_bytes(packet[10:12], "big") ^ 1 << bit).to_bytes(2, "big")
                 + packet[12:] for bit in range(16))
    equal((router.read(), router.drops()), ([], {"bad-checksum": 16}))


def test_malformed_headers():
    router = gateway()
    v4, v6 = transit(V4), transit(V6)

    def patched(offset, data):
        return with_checksum(v4[:offset] + data + v4[offset + len(data):20], 10) + v4[20:]

    bad4 = [patched(0, b"\x55"), patched(0, b"\x44"), patched(0, b"\x4f"), v4[:-1],
            patched(2, b"\0\x13"), patched(2, b"\0\0")]
    bad6 = [b"\x50" + v6[1:], v6[:-1], v6[:4] + b"\0\0\0" + v6[7:]]
    router.write(bad4 + [v4[:19]], ethertype=0x0800)
    router.write(bad6 + [v6[:39]], ethertype=0x86dd)
    # Those with no whole destination are claimed by no route, and go to the stack.
    equal((router.read(), router.drops()), ([], {"bad-header": len(bad4 + bad6)}))


def test_martians():
    router = gateway()
    sources4 = ["0.0.0.0", "0.1.2.3", "127.0.0.1", "169.254.1.1", "224.0.0.5", "240.0.0.1",
                "255.255.255.255", V4.addr(1, 1), V4.addr(0, 255)]
    sources6 = ["::", "::1", "::ffff:10.0.0.2", "ff02::1"]
    bad4 = [V4.udp(src, V4.addr(FAR, 9)) for src in sources4]
    bad4 += [V4.udp(V4.addr(0, 2), dst) for dst in ("0.1.2.3", "240.0.0.1")]
    bad6 = [V6.udp(src, V6.addr(FAR, 9)) for src in sources6]
    bad6 += [V6.udp(V6.addr(0, 2), dst) for dst in ("::", "::ffff:10.99.0.9")]
    router.write(bad4)
    router.write(bad6)
    equal((router.read(), router.drops()), ([], {"martian": len(bad4 + bad6)}))

    equal(router.port_of(V4.udp(V4.addr(0, 2), "127.0.0.1")), None)
    equal(router.port_of(V6.udp(V6.addr(0, 2), "::1")), None)
    equal(router.port_of(V4.udp("169.253.1.1", "169.255.1.1")), 1)
    equal(router.port_of(V6.udp("fec0::1", "64:ff9b::a63:9")), 1)
    router.sysctl({"net.ipv4.conf.p0.accept_local": 1})
    equal(router.port_of(V4.udp(V4.addr(1, 1), V4.addr(FAR, 9))), 1)


def test_link_local_source_stays_on_its_link():
    router = gateway()
    router.ip(f"neigh add fe80::2 lladdr {frames.mac(0, 2)} dev p0")
    [error] = router.exchange(V6.udp("fe80::2", V6.addr(FAR, 9)))
    equal((error.port, V6.read_icmp(error.packet)[0]), (0, (1, 2)))
    equal(router.drops(), {"beyond-scope": 1})


@each(V4, V6)
def test_time_exceeded(family):
    router = gateway()
    for packet in transit(family, ttl=0), transit(family, ttl=1), transit(family, 1500, ttl=1):
        quoted = 576 - 28 if family is V4 else 1280 - 48
        equal(error_for(router, family, packet), (family.expired, 0, packet[:quoted]))
    equal((router.drops(), router.show("stats")[0]["icmp-sent"]), ({"hop-limit": 3}, 3))


@each(V4, V6)
def test_errors_take_our_routes_and_then_the_kernels(family):
    router = keep(Router(3))
    router.tectl(f"route add {family.subnet(FAR)} {via(family, 1)}")
    packet = family.udp(family.addr(50, 9), family.addr(FAR, 9), ttl=1)
    router.exchange(packet, expect=0)
    router.ip(f"route add {family.subnet(50)} {via(family, 2)}")
    equal(router.exchange(packet)[0].port, 2)
    router.tectl(f"route add {family.subnet(50)} {via(family, 3)}")
    equal(router.exchange(packet)[0].port, 3)
    router.carrier(3, False)
    equal(router.exchange(packet)[0].port, 2)
    router.tectl(f"route replace {family.subnet(50)} blackhole")
    router.exchange(packet, expect=0)


def test_errors_come_from_an_address_that_can_be_routed():
    router = gateway()
    router.ip("addr flush dev p0", "addr flush dev p1", "addr add 169.254.0.1/30 dev p0",
              f"neigh replace {V4.addr(1, 2)} lladdr {frames.mac(1, 2)} dev p1")
    packet = V4.udp(V4.addr(50, 9), V4.addr(FAR, 9), ttl=1)
    equal(V4.read(router.exchange(packet)[0].packet).src, "192.0.0.8")
    router.ip("addr add 10.255.0.1/32 dev lo")
    equal(V4.read(router.exchange(packet)[0].packet).src, "10.255.0.1")


@each(V4, V6)
def test_no_error_about_an_error(family):
    router = gateway()
    src, dst = family.addr(0, 2), family.addr(FAR, 9)
    router.exchange(family.icmp(src, dst, family.no_route, transit(family), ttl=1), expect=0)
    if family is V4:
        router.exchange(transit(V4, ttl=1, frag=5), expect=0)
    router.exchange(family.icmp(src, dst, (family.echo, 0), b"", ttl=1), expect=1)


@each(V4, V6)
def test_errors_are_rate_limited(family):
    router = gateway()
    router.ip("link set p1 mtu 1400",
              f"neigh add {family.addr(0, 3)} lladdr 02:00:00:00:00:03 dev p0")
    limit = RateLimit(rate=100, burst=50)
    router.write([transit(family, ttl=1)] * 5000)
    allowed = limit.allowed()
    # One sender's flood leaves room for another's errors, and for path MTU discovery.
    router.write([family.udp(family.addr(0, 3), family.addr(FAR, 9), ttl=1), transit(family, 1500)])
    errors = [sent.packet for sent in router.read()]
    between(len(errors) - 2, 50, allowed, "errors")
    equal((family.read(errors[-2]).dst, family.read_icmp(errors[-1])[0]),
          (family.addr(0, 3), family.too_big))
    stats = router.show("stats")[0]
    equal((stats["icmp-sent"], stats["icmp-limited"]), (len(errors), 5002 - len(errors)))


@each(V4, V6)
def test_too_big(family):
    router = gateway()
    router.ip("link set p1 mtu 1300")
    equal(router.port_of(transit(family, 1300)), 1)
    packet = transit(family, 1301)
    kind, mtu, quote = error_for(router, family, packet)
    equal((kind, mtu, quote), (family.too_big, 1300, packet[:len(quote)]))
    equal(router.drops(), {"too-big": 1})


def test_ipv6_has_an_mtu_of_its_own():
    router = gateway()
    router.sysctl({"net.ipv6.conf.p1.mtu": 1400})
    equal(error_for(router, V6, transit(V6, 1401))[:2], (V6.too_big, 1400))
    equal(router.port_of(transit(V4, 1500)), 1)


def reassemble(packets, mtu):
    """Checks fragments that are in order. Returns the offset, the data, and whether more follow."""
    start = offset = (int.from_bytes(packets[0][6:8], "big") & 0x1fff) * 8
    data = b""
    for packet in packets:
        flags = int.from_bytes(packet[6:8], "big")
        assert len(packet) <= mtu and (flags & MF or packet is packets[-1]) and not flags & DF
        equal(((flags & 0x1fff) * 8, V4.read(packet).ttl), (offset, 63))
        data += V4.read(packet).payload
        offset = start + len(data)
    return start, data, bool(flags & MF)


def test_ipv4_fragmentation():
    router = gateway()
    router.ip("link set p1 mtu 580")
    for frag, start, more in (0, 0, False), (MF | 100, 800, True):
        packet = transit(V4, 1500, frag=frag)
        fragments = [sent.packet for sent in router.exchange(packet, expect=3)]
        equal(reassemble(fragments, 580), (start, packet[20:], more))

    copied, not_copied = bytes([0x9e, 4, 1, 2]), bytes([0x1e, 4, 3, 4])
    packet = transit(V4, 1000, frag=0, options=not_copied + copied)
    fragments = [sent.packet for sent in router.exchange(packet, expect=2)]
    equal(reassemble(fragments, 580), (0, packet[28:], False))
    equal([fragment[20:28] for fragment in fragments], [not_copied + copied, b"\1" * 4 + copied])

    router.exchange(transit(V4, 1500, frag=8100), expect=0)
    equal(router.drops(), {"bad-header": 1})


def test_gso_packet_is_segmented_and_then_fragmented():
    router = gateway()
    tap = open_tap(router, "gso", IFF_VNET_HDR)
    keep(os.fdopen(tap))
    router.ip(f"link set gso address {frames.mac(9, 1)} up master te0", "link set p1 mtu 1000")
    src, dst, data = V4.addr(9, 2), V4.addr(FAR, 9), os.urandom(3000)
    partial = bytes(255 - b for b in frames.checksum(V4.pseudo_header(src, dst, 6, 20 + len(data))))
    tcp = struct.pack("!HHIIBBH2sH", 1, 2, 0, 0, 0x50, 0x10, 100, partial, 0)
    offload = VirtioHeader(NEEDS_CSUM, GSO_TCPV4, hdr_len=54, gso_size=1400, csum_start=34,
                           csum_offset=16)
    os.write(tap, offload.pack() + frames.ethernet(
        frames.mac(9, 1), frames.mac(9, 2), V4.packet(src, dst, 6, tcp + data, frag=0)))

    packets = [sent.packet for sent in router.read(5)]
    segments = [reassemble(part, 1000)[1] for part in (packets[:2], packets[2:4], packets[4:])]
    equal(b"".join(segment[20:] for segment in segments), data)
    for segment in segments:
        equal(frames.checksum(V4.pseudo_header(src, dst, 6, len(segment)) + segment), bytes(2))


def test_ipv4_options():
    router = gateway()
    ours = V4.raw(V4.addr(1, 1))

    def options_after(options):
        [sent] = router.exchange(transit(V4, options=options))
        equal((sent.port, V4.read(sent.packet).ttl), (1, 63))
        return sent.packet[20:20 + len(options)]

    equal(options_after(bytes([7, 11, 4]) + bytes(9)), bytes([7, 11, 8]) + ours + bytes(5))
    equal(options_after(bytes([7, 7, 8, 1, 2, 3, 4, 0])), bytes([7, 7, 8, 1, 2, 3, 4, 0]), "full")
    stamp = options_after(bytes([68, 12, 5, 1]) + bytes(8))
    equal(stamp[:8], bytes([68, 12, 13, 1]) + ours)
    between((time.time() * 1000 - int.from_bytes(stamp[8:], "big") + 1) % 86400000, 0, 60000)

    strict = bytes([137, 7, 4, 10, 5, 0, 1, 0])
    router.exchange(transit(V4, options=strict), expect=0)
    router.sysctl({f"net.ipv4.conf.{dev}.accept_source_route": 1 for dev in ("all", "p0")})
    for options, pointer in [(bytes([7, 7, 4, 0, 0, 0, 0, 30, 9, 0, 0, 0]), 27), (strict, 16)]:
        packet = transit(V4, options=options)
        equal(error_for(router, V4, packet), ((12, 0), pointer << 24, packet))
    equal(router.drops(), {"bad-option": 3})


def test_ipv6_extension_headers_pass_unchanged():
    router = gateway()
    headers = bytes([43, 0, 0x1e, 4, 1, 2, 3, 4, 60, 0, 253, 0, 0, 0, 0, 0,
                     UDP, 0, 0x9e, 4, 5, 6, 7, 8])
    for packet in (V6.packet(V6.addr(0, 2), V6.addr(FAR, 9), 0, headers + transit(V6)[40:]),
                   V6.packet(V6.addr(0, 2), V6.addr(FAR, 9), 59, b"")):
        router.write([packet + bytes(6)])
        equal([sent.packet for sent in router.read(1)], [V6.forwarded(packet)])


@each(V4, V6)
def test_a_capture_sees_the_frame_as_it_came(family):
    router = gateway()
    capture = keep(router.socket(socket.AF_PACKET, socket.SOCK_RAW))
    capture.bind(("p0", 3))
    capture.settimeout(ksft.PATIENCE)
    packet = transit(family)
    equal(router.port_of(packet), 1)
    equal(next(frame for frame in iter(lambda: capture.recv(999), b"") if frame.endswith(b"data")),
          frames.ethernet(frames.mac(0, 1), frames.mac(0, 2), packet))


def test_a_full_queue_is_counted():
    router = gateway()
    router.batch("tc", "qdisc replace dev p1 root pfifo limit 0")
    router.exchange(transit(V4), expect=0)
    equal((router.drops(), router.show("port")[1]["tx-packets"]), ({"transmit": 1}, 0))


ksft.main()
