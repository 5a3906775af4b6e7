#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""RSVP on the wire, in the chain h1 - a - b - d - h2. Some cases send in router a's name."""
import hashlib
import hmac
import math
import socket
import struct
import time

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import between, contains, each, equal, keep
from lib.lsps import CHAIN, Flow, Paths
from lib.rsvp import (ALERT, PATH, PATH_ERR, errors_in, message, path_objects, router_hop,
                      rsvp_object, rsvp_of)
from lib.stream import waiting
from lib.traffic import ETH_P_ALL, SO_RCVBUFFORCE
from lib.tshark import Captured, dissect

KEY = "key 7 correct-horse"


class Tap:
    """RSVP between a and b, as router b sees it."""

    def __init__(self, net, port="a"):
        self.net, self.frames = net, []
        self.socket = keep(net["b"].socket(socket.AF_PACKET, socket.SOCK_RAW))
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
        self.socket.bind((port, ETH_P_ALL))

    def read(self):
        self.frames += [frame for frame, _ in waiting(self.socket) if rsvp_of(frame)]
        return self.frames

    def types(self):
        return {rsvp_of(frame)[1] for frame in self.read()}


def running(*lines):
    net = keep(Paths(CHAIN))
    for daemon in net.daemons.values():
        daemon.lines += lines
    tap = Tap(net)
    net.ask(net.east("bandwidth 5mbit"))
    net.start()
    net.wait_for_ways(bd="active")
    return net, tap


def decoded(frames, *fields):
    """Wireshark 4.0 puts the addresses of RFC 3209's IPv6 SESSION and sender in IPv4 fields, and
    calls each of them malformed; 4.4 does not. Neither has conversations for such a session. There
    must be no other remark.
    """
    misread, unknown = "Trying to fetch an IPv4 address with length 16", "Unknown session type"
    packets = dissect([Captured(frame) for frame in frames],
                      ["rsvp.msg", "_ws.expert.message", "_ws.malformed", *fields])
    for packet in packets:
        remarks = packet.get("_ws.expert.message", [])
        equal(set(remarks) - {misread, unknown}, set(), "remarks")
        between(remarks.count(misread), 0, 2, "misread addresses")
        equal(len(packet.get("_ws.malformed", [])), remarks.count(misread), "malformed marks")
    return packets


def send(net, data, hop_limit=255, node="a", port="b"):
    """As a Path goes: to the tail, but by this link."""
    with net[node].socket(socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_RAW) as sender:
        sender.sendto(struct.pack("!IHBB", 6 << 28, 8 + len(data), 0, hop_limit) +
                      V6.raw("fd00::1") + V6.raw("fd00::3") + ALERT + data,
                      (net.addr(V6, port, node), 0))


def via(net):
    return net.daemons["b"].show("neighbour")[0]["via"]


def wait_for_complaint(net, part):
    net.wait(part, lambda: part in net.daemons["b"].show("neighbour")[0].get("reason", ""))


@each("plain", "signed")
def test_tshark_decodes_every_message(how):
    net = keep(Paths(CHAIN))
    for daemon in net.daemons.values():
        daemon.lines = ["rsvp hello-time 20s refresh-time 1s", *[KEY] * (how == "signed")]
    tap = Tap(net)
    net.ask(net.east("bandwidth 5mbit"), net.east("", V4).replace("east", "four"))
    net.start()
    net.wait_for_holdings(a=(0, 5e6), b=(2, 5e6), d=(2, 0))
    label = net.daemons["a"].lsp("east")["paths"][0]["label"]
    net.daemons["d"].stop()
    net.wait("both tears", lambda: {5, 6} <= tap.types())
    net.wait("a new Path", lambda: net.daemons["b"].show("lsp transit"))
    net.cut("d", "b")
    net.wait("a PathErr", lambda: PATH_ERR in tap.types())

    fields = ["rsvp.session_attribute.name", "rsvp.tspec.token_bucket_rate",
              "ipv6.opt.router_alert", "rsvp.ero_rro_subobjects.ipv6_hop"]
    packets = decoded(tap.read(), *fields, "rsvp.label.label", "rsvp.integrity")
    equal({int(packet["rsvp.msg"][0]) for packet in packets}, {1, 2, 3, 5, 6, 13, 20})
    path = next(packet for packet in packets if packet.get(fields[0]) == ["east"])
    equal([path[field] for field in fields[1:]],
          [["625000"], ["1"], ["fd00::2", "fd00::3", "fd00::1"]])
    equal("rsvp.integrity" in path, how == "signed")
    assert any(packet.get("rsvp.label.label") == [str(label)] for packet in packets)


def test_a_bad_path_gets_its_error():
    net, tap = running()
    hop = via(net)
    cases = [({"route": ["fd00::9", "fd00::3"]}, (24, 4)),
             ({"route": ["fd00::2", "fd00::9"]}, (24, 2)),
             ({"route": ["fd00::2", "fd00::1"]}, (24, 7)),
             ({"record": ["fd00::1", "fd00::2"]}, (24, 7)),
             ({"l3pid": 0x8847}, (24, 10)), ({"rate": 6e6}, (1, 2)),
             ({"more": rsvp_object(99, 1, bytes(4))}, (13, 99 << 8 | 1))]
    for number, (change, _) in enumerate(cases):
        send(net, message(PATH, path_objects(hop, number, **change)))
    net.wait("the errors", lambda: len(errors_in(tap.read())) == len(cases))
    equal(errors_in(tap.read()), {number: error for number, (_, error) in enumerate(cases)})

    sound = path_objects(hop, 99, more=rsvp_object(140, 1, bytes(4)), name=b"\x1b[2J\xff")
    for data, hop_limit, complaint in [
            (message(PATH, sound), 254, "hop limit"),
            (message(PATH, sound)[:-1] + b"\1", 255, "checksum"),
            (message(PATH, sound[40:]), 255, "an object is missing"),
            (message(PATH, sound + router_hop("::")[:4]), 255, "malformed"),
            (message(PATH, path_objects("fe80::99", 99)), 255, "not from the OSPF neighbour")]:
        send(net, data, hop_limit)
        wait_for_complaint(net, complaint)
    equal(net.holdings(), {"a": (0, 5e6), "b": (1, 5e6), "d": (1, 0)})

    # Router a knows nothing of this one, and says so to the tail.
    send(net, message(PATH, path_objects(hop, 99, name=b"\x1b[2J\xff", head="fd00::77",
                                         more=rsvp_object(140, 1, bytes(4)))))
    net.wait("a ResvErr", lambda: "does not know the path" in net.daemons["d"].log())
    contains(net["d"].tectl("lsp transit"), "?[2J? from fd00::77")
    assert ["4"] in [packet["rsvp.msg"] for packet in decoded(
        frame for frame in tap.read() if rsvp_of(frame)[1] != PATH)]


def test_a_refused_path_is_tried_again_ever_less_often():
    """In the diamond. Router b has no label to give, which the database cannot show."""
    net = keep(Paths())
    net["b"].tectl("label add 100 blackhole")
    net.daemons["b"].lines.append("labels 100 100")
    tap = Tap(net)
    net.start()
    net.wait_for_database()
    start = time.monotonic()
    net.ask(net.east("bandwidth 6mbit"))
    flow = keep(Flow(net))
    first = flow.flows_now()
    net.wait("a second refusal", lambda: len(
        {rsvp_of(frame) for frame in tap.read() if rsvp_of(frame)[1] == PATH_ERR}) >= 2)
    net["b"].tectl("label del 100")
    net.wait_for_ways(bd="active")
    between(time.monotonic() - start, 3 + 6, math.inf, "seconds until the third try")
    flow.check_none_lost_since(first)


def test_only_signed_and_fresh_messages_count():
    net, tap = running(KEY)
    signed = next(rsvp_of(frame) for frame in tap.read() if rsvp_of(frame)[1] == PATH)
    blank = signed[:2] + bytes(2) + signed[4:28] + bytes(32) + signed[60:]
    equal(signed[28:60], hmac.digest(b"correct-horse", blank, hashlib.sha256))
    for data, complaint in [(message(PATH, path_objects(via(net))), "not signed"),
                            (signed, "replay"),
                            (signed[:2] + bytes(2) + signed[4:-4] + b"\1\1\1\1", "not signed")]:
        send(net, data)
        wait_for_complaint(net, complaint)

    flow = keep(Flow(net))
    first = flow.flows_now()
    for keys in [KEY, "key 8 battery-staple"], ["key 8 battery-staple", KEY], \
            ["key 8 battery-staple"]:
        for daemon in net.daemons.values():
            daemon.lines[1:] = keys
            daemon.reload()
    net.ask(net.east("bandwidth 6mbit"))
    net.wait_for_holdings(a=(0, 6e6), b=(1, 6e6), d=(1, 0))
    flow.check_none_lost_since(first)


def test_a_router_that_forwards_by_other_means_still_hears_a_path():
    net = keep(Paths(CHAIN))
    net["b"].tectl(f"route add ::/0 {net.via(V6, 'b', 'd')}")
    net["b"].ip(f"route add fd00::/16 {net.via(V6, 'b', 'd')}")
    net["b"].sysctl({"net.ipv6.conf.all.forwarding": 1})
    onward = Tap(net, "d")
    net.ask(net.east("bandwidth 1mbit"))
    net.start()
    net.wait_for_holdings(a=(0, 1e6), b=(1, 1e6), d=(1, 0))
    equal({frame[14 + 7] for frame in onward.read()}, {255}, "hop limits")

    # Nor does a host's get anywhere, whatever it claims.
    net["a"].tectl(f"route add fd00::/16 {net.via(V6, 'a', 'b')}")
    send(net, message(PATH, path_objects(via(net))), node="h1", port="a")
    wait_for_complaint(net, "hop limit")
    equal(len(net.daemons["b"].show("lsp transit")), 1)


ksft.main()
