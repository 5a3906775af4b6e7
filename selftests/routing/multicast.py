#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Routes to multicast groups, and what the router keeps for itself."""
import os
import socket
import struct

from lib import frames, ksft
from lib.core import domain
from lib.frames import V4, V6
from lib.genl import Client
from lib.ksft import PATIENCE, each, equal, keep, wait_for
from lib.labels import labelled, pop_for, push_for
from lib.router import FAR, Router, via
from lib.stream import PORT, member, multicast_sender, waiting
from lib.traffic import Capture

NEIGHBOUR = {V4: "232.129.2.4", V6: "ff3e::8000:2"}  # of the family's group
FANOUT = "algo replicate nexthop dev p1 nexthop dev p2"


def datagram(family, group=None, src=None, **fields):
    return family.udp(src or family.addr(0, 2), group or family.group, dport=PORT, **fields)


def arrive(router, family, packet, port=0, mac=None):
    """Sends it to the group's Ethernet address. Returns what left, in order of port."""
    mac = mac or family.group_mac(family.read(packet).dst)
    os.write(router.taps[port], frames.ethernet(mac, frames.mac(port, 2), packet))
    return sorted(router.read())


def ports(router, family, packet, port=0):
    return [sent.port for sent in arrive(router, family, packet, port)]


def received(end):
    """Waits for one datagram, and takes any that came with it."""
    end.settimeout(PATIENCE)
    return [end.recv(2048), *(data for data, _ in waiting(end))]


@each(V4, V6)
def test_each_next_hop_gets_a_copy(family):
    router = keep(Router())
    router.tectl(f"route add {family.group} {FANOUT} nexthop {via(family, 3)}")
    packet, mac = datagram(family), family.group_mac(family.group)
    equal(arrive(router, family, packet),
          [(port, frames.ethernet(to, frames.mac(port, 1), family.forwarded(packet)))
           for port, to in [(1, mac), (2, mac), (3, frames.mac(3, 2))]])
    equal([(hop["packets"], hop["bytes"]) for hop in router.hops()], [(1, 14 + len(packet))] * 3)
    equal(router.show("port")[0]["rx-packets"], 1)
    # As the next hop with a neighbour sends it.
    equal(len(router.exchange(packet, expect=3)), 3)
    equal(router.drops(), {})


@each(V4, V6)
def test_source_and_reverse_path(family):
    router = keep(Router())
    source, other = family.addr(FAR, 1), family.addr(FAR, 2)
    router.tectl(f"route add {family.default} {via(family, 4)}",
                 f"route add {family.group} from {source} iif p0 {FANOUT}")

    def outcomes():
        return [ports(router, family, datagram(family, group, src), port) for group, src, port in [
            (None, source, 0), (None, source, 3), (None, other, 0), (NEIGHBOUR[family], source, 0)]]

    equal(outcomes(), [[1, 2], [], [], []])
    router.tectl(f"route add {family.multicast} iif p0 dev p4")
    equal(outcomes(), [[1, 2], [], [4], [4]])
    router.tectl(f"route add {family.group} iif p0 dev p3")
    equal(outcomes(), [[1, 2], [], [3], [4]])


def test_what_belongs_to_the_link_stays_there():
    router = keep(Router(1))
    router.tectl(*(f"route add {prefix} {via(V4, 1)}"
                   for family in (V4, V6) for prefix in (family.multicast, family.default)))
    report = frames.with_checksum(bytes([0x16, 0, 0, 0]) + V4.raw(V4.group), 2)
    for family, packet in [
        (V4, datagram(V4, "224.0.0.251")), (V4, datagram(V4, src="169.254.1.1")),
        (V4, datagram(V4, src="0.0.0.0")),
        (V4, V4.packet(V4.addr(0, 2), V4.group, socket.IPPROTO_IGMP, report)),
        *((V6, datagram(V6, group)) for group in ("ff00::1", "ff01::1", "ff02::fb", "ff32::1")),
        (V6, datagram(V6, src="fe80::2")), (V6, datagram(V6, src="::")),
    ]:
        equal(ports(router, family, packet), [], str(family.read(packet)))
    for family in V4, V6:
        unicast = datagram(family, family.addr(FAR, 9))
        equal(arrive(router, family, unicast, mac=family.group_mac(family.group)), [])
        router.exchange(datagram(family), expect=0, vlan=7)
    equal(router.drops(), {})
    equal([ports(router, family, datagram(family, group))
           for family, group in [(V4, "224.0.1.1"), (V6, "ff03::1")]], [[1], [1]])


@each(V4, V6)
def test_a_link_is_not_sent_what_it_has_heard(family):
    router = keep(Router(2))
    router.tectl(f"route add {family.group} {FANOUT}", f"route add {NEIGHBOUR[family]} dev p1")
    equal([ports(router, family, datagram(family), port) for port in (1, 2)], [[2], [1]])
    equal(router.drops(), {})
    equal(ports(router, family, datagram(family, NEIGHBOUR[family]), 1), [])
    equal(router.drops(), {"same-port": 1})
    # Only this router has heard a frame to its own address.
    router.exchange(datagram(family), expect=2, port=1)


@each(V4, V6)
def test_bad_packets_get_no_answer(family):
    router = keep(Router(2))
    router.tectl(f"route add {family.group} {FANOUT}", f"route add {family.subnet(0)} dev p0")
    mac = family.group_mac(family.group)
    for packet in (datagram(family, ttl=1), datagram(family, src=family.group),
                   datagram(family)[:-1]):
        equal(arrive(router, family, packet, mac=mac), [])
    router.carrier(1, False)
    router.carrier(2, False)
    equal(ports(router, family, datagram(family)), [])
    equal(router.drops(), {"hop-limit": 1, "martian": 1, "bad-header": 1, "no-next-hop": 1})


def test_one_narrow_branch():
    router = keep(Router(2))
    router.ip("link set p1 mtu 1280")
    router.tectl(*(f"route add {family.group} {FANOUT}" for family in (V4, V6)))
    data = bytes(range(200)) * 7
    packet = datagram(V4, data=data, frag=0)
    *pieces, whole = arrive(router, V4, packet)
    equal((whole.port, whole.packet), (2, V4.forwarded(packet)))
    pieces.sort(key=lambda piece: piece.packet[7])
    equal([piece.frame[:6].hex(":") for piece in pieces], [V4.group_mac(V4.group)] * 2)
    equal(b"".join(V4.read(piece.packet).payload for piece in pieces), packet[20:])
    equal(ports(router, V4, datagram(V4, data=data)), [2])

    packet = datagram(V6, data=data)
    error, whole = arrive(router, V6, packet)
    equal((error.port, whole.port, whole.packet), (0, 2, V6.forwarded(packet)))
    equal(V6.read_icmp(error.packet), (V6.too_big, 1280, packet[:1232]))
    equal(V6.read(error.packet)[:2], (V6.addr(0, 1), V6.addr(0, 2)))


@each(V4, V6)
def test_groups_make_no_neighbours(family):
    router = keep(Router(1))
    router.tectl(f"route add {family.multicast} dev p1")
    groups = [family.text(family.raw(family.group)[:-1] + bytes([n])) for n in range(50)]
    equal([arrive(router, family, datagram(family, group))[0].frame[:6].hex(":")
           for group in groups], [family.group_mac(group) for group in groups])
    known = {line.split()[0] for line in router.ip("neigh show nud all").splitlines()}
    equal(known & {*groups}, set())


@each(V4, V6)
@each(FANOUT, "dev p1", "blackhole", "notify")
def test_the_router_stays_in_its_groups(family, target):
    router = keep(Router(2))
    end = keep(member(router, family, family.group, "p0"))
    router.tectl(f"route add {family.group} {target}")
    equal(ports(router, family, datagram(family)),
          [port for port in (1, 2) if f"p{port}" in target])
    equal(received(end), [b"data"])
    arrive(router, family, datagram(family, data=b"last", ttl=1))
    equal(received(end), [b"last"])


@each(V4, V6)
def test_a_member_gets_what_a_label_brings(family):
    router = domain()
    end = keep(member(router, family, family.group, "p1"))
    pop = pop_for(family)
    router.tectl(f"label add 5 algo replicate nexthop {pop} nexthop swap 6 {via(V6, 2)}")
    packet = labelled(datagram(family, label=77), push_for(family, 5))
    router.exchange(packet, port=1)
    equal(received(end), [b"data"])
    router.tectl(f"route add {family.group} dev p4")
    router.exchange(packet, expect=2, port=1)
    equal(received(end), [b"data"])
    equal(router.drops(), {})


def test_an_autojoin_address_hides_no_route():
    router = keep(Router(1))
    router.ip(*(f"addr add {family.group} dev p0 autojoin" for family in (V4, V6)))
    router.tectl(*(f"route add {family.multicast} dev p1" for family in (V4, V6)))
    for family in V4, V6:
        equal(ports(router, family, datagram(family)), [1])


@each(V4, V6)
def test_notify_names_the_source_and_the_group(family):
    router = keep(Router(1))
    router.tectl(f"route add {family.multicast} notify")
    client = keep(Client(router))
    client.subscribe()
    arrive(router, family, datagram(family))
    equal([*map(client.receive()[0].get, ["IIF", "SRC", "DST"])],
          [struct.pack("I", router.ifindex("p0")), family.raw(family.addr(0, 2)),
           family.raw(family.group)])


def test_ports_pass_all_groups_only_while_they_must():
    router = keep(Router(2))

    def open_ports(*commands):
        router.tectl(*commands)
        return [port for port in range(3)
                if "allmulti 0" not in router.run("ip", "-d", "link", "show", f"p{port}").stdout]

    equal(open_ports("route add default dev p1"), [])
    equal(open_ports("port set p2 role core"), [2])
    equal(open_ports(f"route add {V4.group} dev p1", f"route add {V6.group} dev p1"), [0, 1, 2])
    equal(open_ports("port del p0", f"route del {V4.group}"), [1, 2])
    equal(open_ports("port add p0", f"route replace {V6.group} dev p1"), [0, 1, 2])
    equal(open_ports("port del p1"), [2])
    equal(open_ports("device del te0"), [])


@each(V4, V6)
def test_the_routers_own_multicast(family):
    router = keep(Router(2))
    router.ip(family.addr_add(7, 1, "te0"))
    router.tectl(f"route add {family.group} iif te0 {FANOUT} nexthop dev te0")
    keep(multicast_sender(router, family, "te0", 9)).sendto(b"own", (family.group, PORT))
    equal([(sent.port, *family.read(sent.packet)[:4]) for sent in sorted(router.read(2))],
          [(port, family.addr(7, 1), family.group, frames.UDP, 9) for port in (1, 2)])


@each(V4, V6)
def test_to_and_from_bridged_ports(family):
    router = keep(Router(3))
    router.ip(family.addr_add(7, 1, "te0"))
    router.tectl(*(f"port set p{port} role bridged host-only" for port in (2, 3)),
                 f"route add {family.group} algo replicate nexthop dev p0 nexthop dev te0")
    wait_for("the ports", lambda: not any(port["dead"] for port in router.show("port")))
    end = keep(member(router, family, family.group, "te0"))
    packet = datagram(family, src=family.addr(7, 2))
    equal([(sent.port, sent.packet) for sent in arrive(router, family, packet, 2)],
          [(0, family.forwarded(packet)), (3, packet)])
    equal(received(end), [b"data"])
    packet = datagram(family)
    equal([(sent.port, sent.packet) for sent in arrive(router, family, packet)],
          [(2, family.forwarded(packet)), (3, family.forwarded(packet))])


@each(V4, V6)
def test_a_capture_sees_the_packet_as_it_came(family):
    router = keep(Router(2))
    router.tectl(f"route add {family.group} {FANOUT}")
    capture = keep(Capture(router, "p0"))
    equal(ports(router, family, datagram(family)), [1, 2])
    equal(capture.read(1), [datagram(family)])


ksft.main()
