#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Address translation and MSS clamping, which read the packet's route, and the errors about
translated packets.

                           p1 --- link 1 ... link FAR
    link 0 --- p0 [ te0 ]
                           p2 --- link 2 ... link YONDER

The ports are taps. Where plain Linux can do the job, it runs the same case.
"""
import socket

from lib import ksft
from lib.following import ip
from lib.forwarders import FORWARDERS, TEPLANE, YONDER, TapRouter
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, same
from lib.labels import Packet, gpt, push_for
from lib.netfilter import enforce, ip_word, settle, with_port
from lib.router import FAR, members, via
from lib.segments import Ends, ends_of, error_in, fragments, payload_of, syn

FAMILIES = V4, V6
MASQUERADE = 'oifname != "p0" masquerade'
CLAMP = "tcp flags syn tcp option maxseg size set rt mtu"


def outward(family, link=FAR, sport=1000, dport=9):
    return Ends(family.addr(0, 2), family.addr(link, 9), sport, dport)


def dnat(dport, link, host=9):
    return "".join(f"udp dport {dport} dnat {ip_word(family)} to "
                   f"{with_port(family.addr(link, host), 80)}\n" for family in FAMILIES)


def round_trip(router, family, ends, port, translated):
    """A packet from link 0 leaves by `port` with the `translated` ends, and its answer returns."""
    sent, = router.exchange(family.udp(*ends))
    equal((sent.port, sent.packet), (port, family.udp(*translated, ttl=63)))
    sent, = router.exchange(family.udp(*translated.back()), port=port)
    equal((sent.port, sent.packet), (0, family.udp(*ends.back(), ttl=63)))


@each(*FORWARDERS)
def test_the_route_is_looked_up_after_dnat(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, dstnat=dnat(1, YONDER) + dnat(2, 0, 1))
    for family in FAMILIES:
        # Without DNAT these would go by p1, to the router itself, and nowhere.
        for sport, dst in enumerate([(FAR, 9), (0, 1), (50, 9)], 1):
            round_trip(router, family, Ends(family.addr(0, 2), family.addr(*dst), sport, 1), 2,
                       outward(family, YONDER, sport, 80))

        server = keep(router.socket(family.af, socket.SOCK_DGRAM))
        server.settimeout(ksft.PATIENCE)
        server.bind((family.addr(0, 1), 80))
        ends = outward(family, dport=2)
        router.exchange(family.udp(*ends), 0)
        server.sendto(*server.recvfrom(9))
        equal([(sent.port, ends_of(sent.packet)) for sent in router.read(1)], [(0, ends.back())])


def test_a_route_matches_the_translated_packet_and_labels_it():
    router = keep(TapRouter("own")).core(2)
    enforce(router, dstnat=dnat(1, YONDER), srcnat=MASQUERADE)
    for family in FAMILIES:
        ops = push_for(family, 10)
        router.set_routes(f"{family.subnet(YONDER)} from {family.subnet(0)} iif p0 {ops} "
                          f"{via(V6, 2)}")
        sent, = router.exchange(family.udp(*outward(family, dport=1), label=5))
        inner = family.udp(family.addr(2, 1), family.addr(YONDER, 9), 1000, 80, ttl=63, label=5)
        equal((sent.port, sent.packet), (2, Packet(inner).apply(ops).data))


@each(*FORWARDERS)
def test_masquerade_takes_the_address_of_each_flows_next_hop(forwarder):
    router = keep(TapRouter(forwarder))
    router.sysctl({f"net.ipv{family.version}.fib_multipath_hash_policy": 1 for family in FAMILIES})
    router.set_routes(*(f"{f.subnet(FAR)} {members(f, [1, 2])}" for f in FAMILIES))
    enforce(router, srcnat=MASQUERADE)
    for family in FAMILIES:
        ports = set()
        for sport in range(2000, 2040):
            ends = outward(family, sport=sport)
            port = router.exchange(family.udp(*ends))[0].port
            round_trip(router, family, ends, port, ends._replace(src=family.addr(port, 1)))
            ports.add(port)
        equal(ports, {1, 2})


@each(*FORWARDERS)
def test_masquerade_picks_the_address_in_the_gateways_subnet(forwarder):
    router = keep(TapRouter(forwarder))
    router.ip(V4.addr_add(11, 1, "p1"), f"neigh add {V4.addr(11, 2)} dev p1 lladdr 2:0:0:0:1:2")
    router.set_routes(f"{V4.subnet(FAR)} via {V4.addr(11, 2)} dev p1")
    enforce(router, srcnat=MASQUERADE)
    round_trip(router, V4, outward(V4), 1, outward(V4)._replace(src=V4.addr(11, 1)))


@each(*FORWARDERS)
def test_fragments_are_translated(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, srcnat=MASQUERADE)
    for family in FAMILIES:
        inside = outward(family)
        outside = inside._replace(src=family.addr(1, 1))
        for port, before, after in (0, inside, outside), (1, outside.back(), inside.back()):
            router.write(fragments(family.udp(*before, data=bytes(3000)), 1248), port)
            sent = router.read(3)
            equal([(s.port, *family.read(s.packet)[:2]) for s in sent],
                  [(1 - port, after.src, after.dst)] * 3)
            equal(payload_of([s.packet for s in sent]),
                  family.read(family.udp(*after, data=bytes(3000))).payload)


@each(*FORWARDERS)
def test_conntrack_zones_tell_apart_two_senders_with_one_address(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, priority=-300, srcnat=MASQUERADE,
            prerouting='iifname "p0" ct original zone set 1; iifname "p2" ct original zone set 2')
    for family in FAMILIES:
        packet = family.udp(*outward(family))
        first, second, again = (ends_of(router.exchange(packet, port=port)[0].packet)
                                for port in (0, 2, 0))
        equal((first.src, second.src, again), (family.addr(1, 1), family.addr(1, 1), first))
        assert first.sport != second.sport, "the two connections were taken for one"


@each(*FORWARDERS)
def test_tproxy_gives_a_socket_what_would_have_been_forwarded(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, prerouting="udp dport 7 tproxy to :80 meta mark set 7")
    for family in FAMILIES:
        ip(router, family, "rule add fwmark 7 lookup 7", "route add local default dev lo table 7")
    settle(router)
    for family in FAMILIES:
        with router.socket(family.af, socket.SOCK_DGRAM) as proxy:
            proxy.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
            proxy.settimeout(ksft.PATIENCE)
            proxy.bind(("", 80))
            router.exchange(family.udp(*outward(family, dport=7)), 0)
            equal(proxy.recvfrom(9)[1][:2], (family.addr(0, 2), 1000))
        equal(router.port_of(family.udp(*outward(family))), 1)


def errors(router):
    """The errors about the first packet of a connection, a later one and an answer."""
    enforce(router, dstnat=dnat(1, YONDER), srcnat=MASQUERADE)
    router.ip("link set p0 mtu 1450")
    router.sysctl({f"net.ipv{family.version}.neigh.p2.{name}": value for family in FAMILIES
                   for name, value in [("retrans_time_ms", 10), ("mcast_solicit", 1)]})
    found = {}

    def provoke(name, ends, port=0, **fields):
        sent, = router.exchange(family.udp(*ends, **fields), port=port)
        error = error_in(sent.packet)
        equal((sent.port, error.dst, error.about), (port, ends.src, ends), f"{family} {name}")
        found[f"{family} {name}"] = error

    for family in FAMILIES:
        for nat, ends in [("masqueraded", outward(family, YONDER)),
                          ("redirected", outward(family, sport=1001, dport=1))]:
            for age in "first", "later":
                provoke(f"{nat} {age} expired", ends, ttl=1)
                provoke(f"{nat} {age} too big", ends, data=bytes(1400), label=5)
                router.exchange(family.udp(*ends))
            answer = Ends(family.addr(YONDER, 9), family.addr(2, 1), 80 if ends.dport == 1 else 9,
                          ends.sport)
            provoke(f"{nat} answer expired", answer, 2, ttl=1)
            provoke(f"{nat} answer too big", answer, 2, data=bytes(1440))
        router.ip(f"neigh del {family.addr(2, 2)} dev p2")
        provoke("masqueraded unresolved", outward(family, YONDER))
        provoke("redirected unresolved", outward(family, sport=1001, dport=1))
    return found


def narrow(forwarder, mtu=1400):
    router = keep(TapRouter(forwarder))
    router.ip(f"link set p2 mtu {mtu}")
    return router


@each(*TEPLANE)
def test_errors_about_translated_packets_are_those_of_linux(forwarder):
    expected = errors(narrow("linux"))
    equal({error.kind for error in expected.values()},
          {kind for f in FAMILIES for kind in (f.expired, f.too_big, f.no_host)})
    # Linux sends this one from the uplink's address, and teplane from that of the sender's link.
    for family in FAMILIES:
        name = f"{family} masqueraded unresolved"
        expected[name] = expected[name]._replace(src=family.addr(0, 1))
    same(errors(narrow(forwarder)), expected)


@each(*FORWARDERS)
def test_an_error_reaches_a_masqueraded_sender_beyond_another_router(forwarder):
    router = narrow(forwarder)
    router.set_routes(*(f"{family.subnet(50)} {via(family, 0)}" for family in FAMILIES))
    enforce(router, srcnat=MASQUERADE)
    for family in FAMILIES:
        ends = outward(family, YONDER)._replace(src=family.addr(50, 9))
        router.exchange(family.udp(*ends))
        sent, = router.exchange(family.udp(*ends, data=bytes(1400)))
        equal((sent.port, *error_in(sent.packet)[1:]), (0, ends.src, family.too_big, 1400, ends))


def test_too_big_only_after_a_push():
    """To the sender, the path is a link that is narrower by the labels."""
    router = keep(TapRouter("own")).core(2)
    enforce(router, dstnat=dnat(1, YONDER), srcnat=MASQUERADE)
    for sport, (family, ops, added) in enumerate(
            [(V4, gpt(10), 40), (V6, "push 10", 8), (V6, gpt(10), 48)], 1):
        router.set_routes(f"{family.subnet(YONDER)} {ops} {via(V6, 2)}")
        room = 1500 - added - family.header_len - 8
        for ends in outward(family, YONDER, sport), outward(family, sport=sport, dport=1):
            for _ in "first", "later":
                sent, = router.exchange(family.udp(*ends, data=bytes(room + 1), label=5))
                equal((sent.port, *error_in(sent.packet)[1:]),
                      (0, ends.src, family.too_big, 1500 - added, ends), ops)
                sent, = router.exchange(family.udp(*ends, data=bytes(room), label=5))
                equal((sent.port, len(sent.packet)), (2, 1500), ops)


@each(*FORWARDERS)
def test_an_error_from_further_on_is_translated(forwarder):
    router = keep(TapRouter(forwarder))
    enforce(router, srcnat=MASQUERADE)
    for family in FAMILIES:
        ends, reporter = outward(family), family.addr(1, 2)
        quote = router.exchange(family.udp(*ends))[0].packet
        sent, = router.exchange(family.icmp(reporter, family.addr(1, 1), family.expired, quote),
                                port=1)
        equal((sent.port, error_in(sent.packet)),
              (0, (reporter, ends.src, family.expired, 0, ends)))


@each(*FORWARDERS)
def test_the_mss_is_clamped_to_the_next_hops_mtu(forwarder):
    router = narrow(forwarder)
    for hook in "forward", "postrouting":
        enforce(router, **{hook: CLAMP})
        for family in FAMILIES:
            for link, mtu in (FAR, 1500), (YONDER, 1400):
                ends = outward(family, link)
                equal(router.exchange(syn(family, ends))[0].packet,
                      syn(family, ends, mtu - family.header_len - 20, ttl=63), f"{mtu} at {hook}")


@each("nft", "iptables")
def test_the_mss_allows_for_the_labels(tool):
    router = keep(TapRouter("own")).core(1)
    if tool == "nft":
        enforce(router, forward=CLAMP)
    else:
        ksft.need("iptables-nft")
        for program in "iptables-nft", "ip6tables-nft":
            router.run(program, *"-t mangle -A FORWARD -p tcp --tcp-flags SYN,RST SYN -j TCPMSS "
                       "--clamp-mss-to-pmtu".split())
    for family, ops, added in [(V4, gpt(10), 40), (V6, "push 10", 8), (V6, "push 10 clear", 0),
                               (V6, "push 10 push 11", 16), (V6, gpt(10), 48)]:
        router.set_routes(f"{family.subnet(FAR)} {ops} {via(V6, 1)}")
        ends, mss = outward(family), 1500 - added - family.header_len - 20
        equal(router.exchange(syn(family, ends, label=5))[0].packet,
              Packet(syn(family, ends, mss, ttl=63, label=5)).apply(ops).data, f"{family} {ops}")


ksft.main()
