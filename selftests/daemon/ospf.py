#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tesigd's OSPFv3-TE: on real links: among its own kind, and with FRR, BIRD and tshark.

    r1 --- r2 --- r3
"""
import contextlib
import socket

from lib import ksft, ospf
from lib.daemons import Bird, Frr
from lib.ksft import each, equal, keep, need
from lib.tesigd import Domain
from lib.traffic import ETH_P_ALL, SO_RCVBUFFORCE
from lib.tshark import Captured, dissect

ROW = [("r1", "r2"), ("r2", "r3")]
MBIT = 10 ** 6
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
    return [frame for frame in waiting(tap)
            if frame[12:14] == b"\x86\xdd" and frame[20] == ospf.OSPF]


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
    # It does not look inside a TE LSA, so simulation/ospf.py does.
    equal({remark for fields in decoded for remark in fields.get("_ws.expert.message", [])} -
          {"Unknown LSA Type 10"}, set())
    equal({(int(fields["ospf.msg"][0]), len(frame) - 54 - int.from_bytes(frame[56:58], "big"))
           for frame, fields in zip(frames, decoded)},
          {(kind, trailer) for kind in range(1, 6) for trailer in (0, 48)})
    assert any("ospf.at.sa_id" in fields for fields in decoded)
    equal({fields["ipv6.hlim"][0] for fields in decoded}, {"1"})


ksft.main()
