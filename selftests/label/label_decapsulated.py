#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What the kernel takes out of IPsec, SRv6 or RPL, and receives again on the same core port.

No router of the domain has seen such a packet, so its flow label is its sender's. lib/core.py draws
the router. The tunnels run from PEER to OWN, and come in by p1.
"""
import os
import socket
import subprocess
from pathlib import Path

from lib import frames, ksft
from lib.core import DST, PLAIN, PLAIN4, SRC, forwarded
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, wait_for
from lib.labels import (HEAD, IPIP, IPV6, gpt, is_ipv6, label_of, labelled, with_label, with_stack,
                        without_stack)
from lib.router import FAR, Router, via
from lib.taps import IFF_NAPI

PEER, OWN, SEGMENT = "2001:db8:60::1", HEAD, "2001:db8:71::1"
ROUTING_HEADER, RPL, SRV6, RSVP, VXLAN_PORT = 43, 3, 4, 46, 4789
LABEL = label_of(PLAIN)


def esp(router, mode):
    """Returns a function that has the kernel of another router encrypt a packet."""
    ends = f"src {PEER} dst {OWN} proto esp"
    state = f"xfrm state add {ends} spi 1 mode {mode} aead rfc4106(gcm(aes)) 0x{'5a' * 20} 128"
    router.ip(f"{state} flag af-unspec" if mode == "tunnel" else state)
    peer = keep(Router(1))
    peer.ip(f"addr add {PEER} dev lo", f"route add default {via(V6, 1)}", state,
            f"xfrm policy add src {PEER} dir out tmpl {ends} mode {mode}")
    sender = keep(peer.socket(V6.af, socket.SOCK_RAW, socket.IPPROTO_RAW))
    sender.bind((PEER, 0))

    def encrypt(packet):
        sender.sendto(packet, (V6.read(packet).dst, 0))
        return with_label(peer.read(1)[0].packet, 0)

    return encrypt


def source_routed(router, kind, setting):
    """Returns a function that puts a packet behind a routing header with no segments left."""
    router.sysctl({f"net.ipv6.conf.{name}.{setting}": 1 for name in ("all", "p1")})

    def encapsulate(packet):
        header = bytes([IPV6 if is_ipv6(packet) else IPIP, 2, kind, 0, 0, 0, 0, 0]) + V6.raw(OWN)
        return V6.packet(PEER, OWN, ROUTING_HEADER, header + packet)

    return encapsulate


TUNNELS = {
    "ESP": lambda router: esp(router, "tunnel"),
    "ESP transport": lambda router: esp(router, "transport"),
    "SRv6": lambda router: source_routed(router, SRV6, "seg6_enabled"),
    "RPL": lambda router: source_routed(router, RPL, "rpl_seg_enabled"),
}


class GroRouter(Router):
    tap_flags = IFF_NAPI


def tunnel_end(tunnel, kind=Router):
    """LABEL leads to p2, and the route for DST to p4."""
    router = keep(kind()).core(1, 2, 3)
    router.ip(f"addr add {OWN} dev lo")
    router.tectl(f"label add {LABEL} swap 9 {via(V6, 2)}", f"route add {DST} {via(V6, 4)}")
    return router, TUNNELS[tunnel](router)


def outcome(router, packet):
    sent, = router.exchange(packet, port=1)
    return sent.port, sent.packet


@each("ESP", "SRv6", "RPL")
def test_a_flow_label_means_nothing_from_inside(tunnel):
    router, wrap = tunnel_end(tunnel)
    routed = V6.forwarded(PLAIN)
    equal(outcome(router, PLAIN), (2, with_label(routed, 9)), "in no tunnel")
    equal(outcome(router, wrap(PLAIN)), (4, routed))
    equal(outcome(router, wrap(with_label(PLAIN, 7))), (4, with_label(routed, 7)), "unknown label")
    router.tectl("label add 1 pop", "label add 2 decap")
    for ops in "push 1", gpt(2):
        equal(outcome(router, labelled(wrap(PLAIN), ops)), (4, routed), f"at the end of {ops}")
    router.tectl(f"route replace {DST} {via(V6, 3)}")
    equal(outcome(router, wrap(PLAIN)), (3, with_label(routed, 0)), "into the domain")
    router.tectl(f"route replace {DST} push 5 {via(V6, 3)}")
    equal(outcome(router, wrap(PLAIN)), (3, labelled(routed, "push 5")), "onto a path")
    equal(router.drops(), {})


@each("ESP", "SRv6")
def test_a_stack_is_foreign_from_inside(tunnel):
    router, wrap = tunnel_end(tunnel)
    router.tectl(f"route replace {DST} {via(V6, 3)}")
    for label in 0, LABEL:
        router.exchange(wrap(with_stack(with_label(PLAIN, label), [0x7000])), expect=0, port=1)
    wait_for("the drops", lambda: sum(router.drops().values()) == 2)
    equal(router.drops(), {"foreign-stack": 2})


@each("ESP", "SRv6")
def test_rsvp_with_router_alert_is_routed_from_inside(tunnel):
    router, wrap = tunnel_end(tunnel)
    alert = V6.packet(SRC, DST, 0, bytes([RSVP]) + bytes.fromhex("00 05020001 0100") + b"rsvp")
    equal(outcome(router, wrap(alert)), (4, V6.forwarded(alert)))


def test_only_the_domain_may_relay_an_error_with_the_router_s_ipv4_address():
    router, wrap = tunnel_end("SRv6")
    router.tectl(f"route add {V4.subnet(FAR)} {via(V4, 4)}")
    equal(outcome(router, wrap(PLAIN4)), (4, V4.forwarded(PLAIN4)))
    error = V4.icmp(V4.addr(2, 1), V4.addr(FAR, 9), V4.expired, PLAIN4)
    equal(outcome(router, error), (4, V4.forwarded(error)), "in no tunnel")
    router.exchange(wrap(error), expect=0, port=1)
    equal(router.drops(), {"martian": 1})


def check_error_goes_to_no_tail(router, wrap):
    """A head with no route to the sender does that only for an error from the domain."""
    router.tectl(f"label add 1 swap 2 {gpt(3)} {via(V6, 2)}")
    remote = V6.addr(50, 2)
    quote = with_label(labelled(V6.udp(remote, DST), f"push 2 {gpt(3)}"), 0)
    error = V6.icmp(PEER, OWN, V6.expired, quote)
    port, onward = outcome(router, error)
    equal((port, label_of(onward), V6.read_icmp(without_stack(onward)[0])),
          (2, 3, (V6.expired, 0, quote)), "in no tunnel")
    router.exchange(wrap(error), expect=0, port=1)
    router.tectl(f"route add {remote} {via(V6, 4)}")
    port, relayed = outcome(router, wrap(error))
    equal((port, V6.read(relayed).dst), (4, remote), "with a route")


@each(*TUNNELS)
def test_an_error_goes_to_no_tunnel_s_tail_from_inside(tunnel):
    check_error_goes_to_no_tail(*tunnel_end(tunnel))


def behaviour(router, action):
    """Returns a function that sends a packet to a segment with that SRv6 behaviour."""
    router.sysctl({"net.ipv6.conf.all.forwarding": 1})
    router.ip(f"route add {SEGMENT} encap seg6local action {action} dev p1")
    return lambda packet: V6.packet(PEER, SEGMENT, IPV6, packet)


@each("End.DX6 nh6 ::", "End.DT6 table main")
def test_the_kernel_routes_what_comes_out_of(action):
    router, _ = tunnel_end("SRv6")
    wrap, routed = behaviour(router, action), V6.forwarded(PLAIN)
    for target, expected in [(via(V6, 3), (3, with_label(routed, 0))), ("dev te0", (4, routed))]:
        router.ip(f"route replace {DST} {target}")
        equal(outcome(router, wrap(PLAIN)), expected, target)


def test_an_error_goes_to_no_tunnel_s_tail_from_end_dx6():
    """With this setting the inner packet passes prerouting, though it is not received again."""
    if "TEPLANE_KO" not in os.environ:
        raise ksft.Skip("nf_hooks_lwtunnel stays on until a reboot; set TEPLANE_KO to allow it")
    subprocess.run("modprobe nf_conntrack", shell=True, capture_output=True)
    Path("/proc/sys/net/netfilter/nf_hooks_lwtunnel").write_text("1")
    router, _ = tunnel_end("SRv6")
    check_error_goes_to_no_tail(router, behaviour(router, "End.DX6 nh6 ::"))


def test_esp_by_gro():
    """With esp6_offload, where the kernel has it, a packet is decrypted before the port gets it."""
    subprocess.run("modprobe esp6_offload", shell=True, capture_output=True)
    router, wrap = tunnel_end("ESP", GroRouter)
    equal(outcome(router, wrap(PLAIN)), (4, V6.forwarded(PLAIN)))
    router.tectl("label add 1 pop", "label add 2 decap")
    for ops in "push 1", gpt(2):
        equal(outcome(router, labelled(wrap(PLAIN), ops)), (4, V6.forwarded(PLAIN)), ops)
    passing = wrap(PLAIN)
    passing = with_label(passing[:24] + V6.raw(DST) + passing[40:], LABEL)
    equal(outcome(router, passing), (2, with_label(V6.forwarded(passing), 9)), "another's ESP")


def test_a_core_port_may_be_a_tunnel_that_ipsec_protects():
    """The packet comes in by that port, and not again by the one that its ESP came in by."""
    router, wrap = tunnel_end("ESP transport")
    router.ip(f"link add vx address {frames.mac(9, 1)} up type vxlan id 1 local {OWN} "
              f"remote {PEER} dstport {VXLAN_PORT}")
    router.tectl("port add vx role core")
    frame = frames.ethernet(frames.mac(9, 1), frames.mac(9, 2), PLAIN)
    packet = V6.udp(PEER, OWN, dport=VXLAN_PORT, data=bytes.fromhex("08000000 00000100") + frame)
    equal(forwarded(router, wrap(packet), 1), with_label(V6.forwarded(PLAIN), 9))


@each("ESP", "SRv6")
def test_the_device_leaves_to_the_kernel_what_a_bridged_port_brings_inside(tunnel):
    router, wrap = tunnel_end(tunnel)
    router.ip(f"link set te0 address {frames.mac(1, 1)}")
    router.sysctl({"net.ipv6.conf.te0.seg6_enabled": 1})
    router.tectl("port set p1 role bridged host-only")
    wait_for("the port", lambda: not any(port["dead"] for port in router.show("port")))
    equal(outcome(router, PLAIN), (4, V6.forwarded(PLAIN)), "in no tunnel")
    port, answer = outcome(router, wrap(PLAIN))
    equal((port, V6.read_icmp(answer)), (0, (V6.no_route, 0, PLAIN)), "the kernel's answer")


ksft.main()
