#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""RSVP on the wire, in the chain h1 - a - b - d - h2. Some cases send in router a's name."""
import hashlib
import hmac
import socket
import struct

from lib import ksft
from lib.daemons import Bird
from lib.frames import V4, V6
from lib.ksft import between, contains, each, equal, keep
from lib.lsps import CHAIN, Flow, Paths
from lib.rsvp import (ALERT, ATTRIBUTE, PATH, PATH_ERR, RSVP, attribute, joined, message,
                      path_parts, rsvp_of)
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
    net.wait_for_paths(bd="active")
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


def send(net, data, hop_limit=255, node="a", port="b", alert=True):
    """As a Path goes: to the tail, but by this link. With no alert, it is addressed to the port."""
    to = net.addr(V6, port, node)
    data = ALERT * alert + data
    with net[node].socket(socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_RAW) as sender:
        sender.sendto(struct.pack("!IHBB", 6 << 28, len(data), 0 if alert else RSVP, hop_limit) +
                      V6.raw("fd00::1") + V6.raw("fd00::3" if alert else to) + data, (to, 0))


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


def test_a_foreign_name_is_made_safe_and_a_resv_error_reaches_the_tail():
    """Router a knows nothing of this path, and says so."""
    net, tap = running()
    parts = {**path_parts(via(net), head="fd00::77"), ATTRIBUTE: attribute(b"\x1b[2J\xff")}
    send(net, message(PATH, joined(parts)))
    net.wait("a ResvErr", lambda: "does not know the path" in net.daemons["d"].log())
    contains(net["d"].tectl("lsp transit"), "?[2J? from fd00::77")
    assert "\x1b" not in net.daemons["d"].log()
    assert ["4"] in [packet["rsvp.msg"] for packet in decoded(
        frame for frame in tap.read() if rsvp_of(frame)[1] != PATH)]


def test_only_signed_and_fresh_messages_count():
    net, tap = running(KEY)
    signed = next(rsvp_of(frame) for frame in tap.read() if rsvp_of(frame)[1] == PATH)
    blank = signed[:2] + bytes(2) + signed[4:28] + bytes(32) + signed[60:]
    equal(signed[28:60], hmac.digest(b"correct-horse", blank, hashlib.sha256))
    for data, complaint in [(message(PATH, joined(path_parts(via(net)))), "not signed"),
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


@each("on", "off")
def test_it_hears_a_path_that_it_could_forward_but_no_hosts_with_ttl_security(setting):
    net = keep(Paths(CHAIN))
    net.daemons["b"].links["a"] += f" ttl-security {setting}"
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
    send(net, message(PATH, joined(path_parts(via(net)))), node="h1", port="a")
    wait_for_complaint(net, "hop limit")
    equal(len(net.daemons["b"].show("lsp transit")), 1)


def test_a_router_alert_shows_that_another_kind_of_router_has_sent_a_path():
    """BIRD is the OSPF neighbour, and this sends RSVP in its name."""
    net = keep(Paths(CHAIN))
    del net.daemons["a"]
    net.daemons["b"].links["a"] += " ttl-security off flow-labels"
    for daemon in net.daemons.values():
        daemon.lines.append("ospf hello-time 1 dead-time 20")
    keep(Bird(net, "a")).start()
    net.start()
    net.wait("both neighbours", lambda: {link["ospf"] for link in
                                         net.daemons["b"].show("neighbour")} == {"full"})
    path = message(PATH, joined(path_parts("fd00::1")))
    send(net, path, 254, alert=False)
    wait_for_complaint(net, "a host could have sent it")
    net.wait("the path", lambda: send(net, path, 254) or net["b"].show("label"))


ksft.main()
