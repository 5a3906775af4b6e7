#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tesigd's OSPFv3-TE: among its own kind, with FRR and BIRD, and with a neighbour played here.

    r1 --- r2 --- r3
"""
import contextlib
import socket
import struct

from lib import ksft, ospf
from lib.daemons import Bird, Frr
from lib.frames import V6
from lib.ksft import contains, each, equal, keep, need
from lib.ospf import Lsa, router_address, tlv
from lib.tesigd import Domain
from lib.traffic import ETH_P_ALL, SO_RCVBUFFORCE
from lib.tshark import Captured, dissect

ROW = [("r1", "r2"), ("r2", "r3")]
OSPF, MBIT = 89, 10 ** 6
PEERS_TIMERS = "ospf hello-time 1 dead-time 20"
KEY = "key 7 correct-horse"


def links(daemon):
    """By the numbers of the routers at their ends."""
    return {(int(router["router-id"][6:]), int(link["to"][6:])): link
            for router in daemon.show("ted") for link in router["links"]}


def addresses(daemon):
    return {router.get("address") for router in daemon.show("ted")}


def neighbour(daemon):
    return daemon.show("neighbour")[0]


def listen(ns, interface):
    tap = keep(ns.socket(socket.AF_PACKET, socket.SOCK_RAW))
    tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
    tap.bind((interface, ETH_P_ALL))
    return tap


def waiting(source):
    packets = []
    with contextlib.suppress(BlockingIOError):
        while True:
            packets.append(source.recv(1 << 16, socket.MSG_DONTWAIT))
    return packets


def ospf_frames(tap):
    return [frame for frame in waiting(tap) if frame[12:14] == b"\x86\xdd" and frame[20] == OSPF]


class Played:
    """Router 9, in the place of r1's daemon. It acknowledges all that r2 sends."""

    def __init__(self, net):
        self.net, self.heard, self.lsas = net, [], []
        self.group = ("ff02::5", 0, 0, net["r1"].ifindex("r2"))
        self.socket = keep(net["r1"].socket(socket.AF_INET6, socket.SOCK_RAW, OSPF))
        self.socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_CHECKSUM, 12)
        self.socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
        self.socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, socket.inet_pton(
            socket.AF_INET6, self.group[0]) + self.group[3].to_bytes(4, "little"))
        net.daemons["r2"].start()
        self.wait("a Hello", lambda: self.heard)
        net.wait("an address", lambda: "tentative" not in net["r1"].ip("addr show dev r2"))
        self.send(ospf.HELLO, ospf.hello(2))
        self.send(ospf.DESCRIPTION, ospf.description(ospf.INITIAL | ospf.MORE | ospf.MASTER, 1))
        self.send(ospf.DESCRIPTION, ospf.description(ospf.MASTER, 2))
        self.wait("Full", lambda: neighbour(net.daemons["r2"])["ospf"] == "full")

    def send(self, kind, body):
        self.socket.sendto(ospf.packet(kind, 9, body), self.group)

    def flood(self, *lsas):
        self.send(ospf.UPDATE, ospf.update(*lsas))

    def wait(self, what, condition):
        def answer():
            for packet in waiting(self.socket):
                self.heard.append(packet[1])
                if packet[1] == ospf.HELLO and neighbour(self.net.daemons["r2"])["ospf"] == "full":
                    self.send(ospf.HELLO, ospf.hello(2))
                if packet[1] == ospf.UPDATE:
                    self.lsas += ospf.lsas_of(packet[16:])
                    self.send(ospf.ACK, ospf.headers(*ospf.lsas_of(packet[16:])))
            return condition()

        self.net.wait(what, answer)


def test_links_are_announced_through_a_reload_a_restart_and_a_cut():
    net = keep(Domain(ROW))
    r1, _, r3 = net.daemons.values()
    net.start({("r2", "r3"): "bandwidth 8mbit reservable 6mbit metric 5"})
    net.wait_for_database()
    equal([links(r1)[3, 2][key] for key in ("metric", "bandwidth", "reservable", "unreserved")],
          [5, 8 * MBIT, 6 * MBIT, 6 * MBIT])
    equal(addresses(r1), {"fd00::1", "fd00::2", "fd00::3"})

    r3.links["r2"] = "bandwidth 4mbit"
    r3.reload()
    net.wait("the new bandwidth", lambda: links(r1)[3, 2]["bandwidth"] == 4 * MBIT)

    # It starts again from a lower sequence number than the others hold.
    r3.stop()
    r3.links["r2"], r3.address = "bandwidth 2mbit", "fd00::33"
    r3.start()
    net.wait("its new LSAs", lambda: links(r1)[3, 2]["bandwidth"] == 2 * MBIT and
             "fd00::33" in addresses(r1))
    net.wait_for_database()

    net["r3"].set_link("r2", False)
    net.wait("the link to go", lambda: (2, 3) not in links(r1))
    assert links(r1)[3, 2]["unusable"]


def test_it_converges_with_a_fifth_of_its_packets_lost():
    net = keep(Domain(ROW))
    for node in net.routers:
        net[node].batch("tc", *(f"qdisc add dev {peer} root netem loss 20%"
                                for peer in net.peers(node)))
    net.start()
    net.wait_for_database()


def test_a_silent_neighbour_is_given_up():
    net = keep(Domain(ROW[:1]))
    r1, r2 = net.daemons.values()
    r1.lines = r2.lines = ["rsvp hello-time 60s", "ospf hello-time 1 dead-time 3"]
    net.start()
    net.wait_for_database()
    r2.stop()
    net.wait("the link to go", lambda: (1, 2) not in links(r1))
    equal(neighbour(r1)["ospf"], "down")
    contains(r1.log(), "its Hellos have stopped")


@each("FRR", "BIRD", "BIRD with a key")
def test_te_lsas_are_flooded_by(name):
    net = keep(Domain(ROW))
    middle = keep((Frr if name == "FRR" else Bird)(net, "r2"))
    del net.daemons["r2"]
    r1, r3 = net.daemons.values()
    r1.lines = r3.lines = ["rsvp hello-time 60s", PEERS_TIMERS]
    if "key" in name:
        r1.lines.append(KEY)
        middle.settings = ('authentication cryptographic; '
                           'password "correct-horse" { id 7; algorithm hmac sha256; };')
    middle.start()
    net.start()
    net.wait("each other's link", lambda: middle.is_running() and
             (3, 2) in links(r1) and (1, 2) in links(r3))
    equal([neighbour(daemon)["ospf"] for daemon in (r1, r3)], ["full", "full"])
    r3.links["r2"] = "bandwidth 4mbit"
    r3.reload()
    net.wait("the new bandwidth", lambda: links(r1)[3, 2]["bandwidth"] == 4 * MBIT)


def test_a_neighbour_that_differs_stays_down_with_the_reason():
    net = keep(Domain(ROW[:1]))
    r1, r2 = net.daemons.values()
    tap = listen(net["r1"], "r2")
    r1.start()
    r2.lines = ["ospf instance 1"]
    r2.start()
    heard = []
    net.wait("its Hellos", lambda: heard.extend(ospf_frames(tap)) or
             sum(frame[68] == 1 for frame in heard) > 1)
    equal((neighbour(r1)["ospf"], neighbour(r1).get("reason")), ("down", None))

    for own, other, reason in [
            ([], ["ospf area 0.0.0.1"], "is in area 0.0.0.1"),
            ([], ["ospf hello-time 3"], "hello-time 3s dead-time 12s, and this router 10s"),
            ([], [KEY], "this router has no key"),
            ([KEY], [], "does not sign OSPF"),
            ([KEY], ["key 8 correct-horse"], "key 8"),
            ([KEY], ["key 7 another-horse"], "another secret")]:
        r2.stop()
        r1.lines, r2.lines = own, other
        r1.reload()
        r2.start()
        net.wait(reason, lambda: reason in neighbour(r1).get("reason", ""))
        equal(neighbour(r1)["ospf"], "down")


def test_tshark_decodes_every_packet_and_a_replay_is_refused():
    need("tshark")
    frames = []
    for lines in [], [KEY]:
        net = keep(Domain(ROW[:1]))
        r1, r2 = net.daemons.values()
        r1.lines = r2.lines = r1.lines + lines
        tap = listen(net["r1"], "r2")
        net.start()
        net.wait_for_database()
        frames += ospf_frames(tap)
    from_r2 = [frame for frame in frames if frame[55] == ospf.HELLO and frame[61] == 2]
    listen(net["r2"], "r1").send(from_r2[-1])
    net.wait("the refusal", lambda: "replay" in neighbour(r1).get("reason", ""))

    decoded = dissect([Captured(frame) for frame in frames], [
        "ospf.msg", "ospf.at.sa_id", "ipv6.hlim", "_ws.malformed", "_ws.expert.message"])
    equal([fields for fields in decoded if "_ws.malformed" in fields], [])
    # It does not look inside a TE LSA, so the next case does.
    equal({remark for fields in decoded for remark in fields.get("_ws.expert.message", [])} -
          {"Unknown LSA Type 10"}, set())
    equal({(int(fields["ospf.msg"][0]), len(frame) - 54 - int.from_bytes(frame[56:58], "big"))
           for frame, fields in zip(frames, decoded)},
          {(kind, trailer) for kind in range(1, 6) for trailer in (0, 48)})
    assert any("ospf.at.sa_id" in fields for fields in decoded)
    equal({fields["ipv6.hlim"][0] for fields in decoded}, {"1"})


def test_a_link_is_announced_as_the_rfcs_have_it():
    net = keep(Domain(ROW[:1]))
    net.daemons["r2"].links["r1"] = "bandwidth 8mbit reservable 4mbit metric 5"
    played = Played(net)
    played.wait("its LSA", lambda: any(lsa.kind == ospf.TE and lsa.id for lsa in played.lsas))
    lsa = next(lsa for lsa in played.lsas if lsa.kind == ospf.TE and lsa.id)
    equal(lsa.id, net["r2"].ifindex("r1"))
    equal(lsa.body, tlv(2, b"".join([
        tlv(1, b"\1"), tlv(18, struct.pack("!II", 1, 9)),
        tlv(19, socket.inet_pton(socket.AF_INET6, net.addr(V6, "r2", "r1"))),
        tlv(5, struct.pack("!I", 5)), tlv(6, struct.pack("!f", 1e6)),
        tlv(7, struct.pack("!f", 5e5)), tlv(8, struct.pack("!f", 5e5) * 8), tlv(33, bytes(4))])))


def test_a_full_database_says_so_and_its_own_lsas_still_change():
    net = keep(Domain(ROW[:1]))
    played, r2 = Played(net), net.daemons["r2"]
    for number in range(290):
        played.flood(Lsa(0xa020, number, 9, bytes(60000)))
        if number % 10 == 0:
            played.heard.clear()
            played.wait("it to keep up", lambda: played.flood(Lsa(0xa020, 0, 8)) or
                        ospf.ACK in played.heard)
    played.wait("the limit", lambda: "database is full" in neighbour(r2).get("reason", ""))
    r2.links["r1"] = "bandwidth 4mbit"
    r2.reload()
    played.wait("the new bandwidth", lambda: links(r2)[2, 9]["bandwidth"] == 4 * MBIT)


def test_a_large_database_is_handed_on_by_scope_and_ages():
    net = keep(Domain(ROW))
    played, (_, r2, r3) = Played(net), net.daemons.values()
    tap = listen(net["r3"], "r2")
    many = [router_address(n, f"fd01::{n}") for n in range(1000, 1400)]
    for start in range(0, len(many), 25):
        played.flood(*many[start:start + 25])
    # Unknown types: without the U-bit, of the link's scope, of the area's and of the AS's.
    played.flood(*(Lsa(kind, 1, 9, bytes(4)) for kind in (0x2020, 0x8020, 0xa020, 0xc020)))
    r3.start()
    played.wait("them all", lambda: len(addresses(r3)) == len(many) + 2)
    equal({lsa.kind for frame in ospf_frames(tap) if frame[55] == ospf.UPDATE
           for lsa in ospf.lsas_of(frame[70:]) if lsa.router == 9}, {0xa020, 0xc020})

    played.send(ospf.UPDATE, ospf.update(router_address(8, "fd02::8"))[:-1] + b"\7")
    played.flood(router_address(9, "fd02::9", age=ospf.MAX_AGE - 3))
    played.wait("an old LSA", lambda: any(lsa.router == 9 and lsa.age == ospf.MAX_AGE
                                          for lsa in played.lsas))
    played.wait("it to go", lambda: len(addresses(r2)) == len(addresses(r3)) == len(many) + 2)


def test_its_own_lsas_are_taken_back_even_at_the_last_sequence_number():
    net = keep(Domain(ROW[:1]))
    played = Played(net)
    played.wait("its LSAs", lambda: played.lsas)
    played.lsas.clear()
    played.flood(router_address(2, "fd00::bad", ospf.LAST), Lsa(ospf.TE, 77, 2))
    played.wait("the first number", lambda: router_address(2, "fd00::2", age=1) in played.lsas)
    assert router_address(2, "fd00::bad", ospf.LAST, ospf.MAX_AGE) in played.lsas
    assert Lsa(ospf.TE, 77, 2, age=ospf.MAX_AGE) in played.lsas


ksft.main()
