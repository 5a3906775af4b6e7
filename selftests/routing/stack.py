#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Living beside the Linux stack. The router is lib/router.py's."""
import contextlib
import os
import random
import socket

from lib import frames, ksft
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, need, wait_for
from lib.netns import Netns
from lib.router import FAR, Router, flows, members, via
from lib.taps import open_tap

ETH_P_ALL = 3


class Witness:
    """Tells whether a frame went to the stack. A packet socket that is bound to one
    protocol gets a frame only after the port's handler has passed it.
    """

    def __init__(self, family, *routes):
        self.family, self.router = family, keep(Router(2))
        self.router.tectl(*(f"route add {route}" for route in routes))
        protocol = socket.htons(0x0800 if family is V4 else 0x86dd)
        self.stack = keep(self.router.socket(socket.AF_PACKET, socket.SOCK_DGRAM, protocol))
        self.stack.setblocking(False)

    def fate(self, dst, mac=frames.mac(0, 1), vlan=-1, **fields):
        """The port that a packet left by, or "stack" if that got it unchanged."""
        packet = self.family.udp(self.family.addr(0, 2), dst, data=os.urandom(8), **fields)
        os.write(self.router.taps[0], frames.ethernet(mac, frames.mac(0, 2), packet, vlan))
        fates = [sent.port for sent in self.router.read()
                 if sent.frame.endswith(self.family.forwarded(packet))]
        try:
            while seen := self.stack.recv(2000):
                fates += ["stack"] * (seen == packet)
        except BlockingIOError:
            return fates[0] if len(fates) == 1 else fates

    def wait(self, dst, fate):
        wait_for(f"{dst} to go to {fate}", lambda: self.fate(dst) == fate)


@each(V4, V6)
def test_what_no_route_claims(family):
    witness = Witness(family, f"{family.subnet(FAR)} {via(family, 1)}",
                      f"{family.addr(FAR, 5)} notify")
    equal(witness.fate(family.addr(FAR, 9)), 1)
    equal(witness.fate(family.addr(98, 9), ttl=1), "stack")
    equal(witness.fate(family.addr(FAR, 5)), "stack")
    for mac in "02:00:00:00:99:99", "ff:ff:ff:ff:ff:ff", "01:00:5e:00:00:01":
        equal(witness.fate(family.addr(FAR, 9), mac), "stack", mac)
    equal((witness.router.show("port")[0]["rx-packets"], witness.router.drops()), (1, {}))


@each(V4, V6)
def test_the_kernel_forwards_what_we_leave(family):
    router = keep(Router(2))
    router.sysctl({"net.ipv4.ip_forward": 1, "net.ipv6.conf.all.forwarding": 1})
    router.ip(f"route add {family.default} {via(family, 2)}")
    router.tectl(f"route add {family.subnet(FAR)} {via(family, 1)}")
    equal([router.port_of(family.udp(family.addr(0, 2), family.addr(link, 9)))
           for link in (FAR, 98)], [1, 2])


@each(V4, V6)
def test_under_a_default_route(family):
    witness = Witness(family, f"{family.default} {via(family, 1)}")
    local = ["169.254.1.1", "224.0.0.5", "239.1.1.1", "255.255.255.255", V4.addr(2, 255)] \
        if family is V4 else ["fe80::1234", "ff02::5", "ff3e::1", V6.addr(2, 0)]
    for dst in family.addr(0, 1), family.addr(2, 1), family.addr(2, 2), *local:
        equal(witness.fate(dst), "stack", dst)
    equal(witness.fate(family.addr(FAR, 9)), 1)


@each(V4, V6)
def test_routes_against_connected_subnets(family):
    wider = "10.2.0.0/23" if family is V4 else "2001:db8:2::/63"
    own, host, other = (family.addr(2, n) for n in (1, 2, 3))
    witness = Witness(family, f"{wider} {via(family, 1)}")
    equal(witness.fate(host), "stack")
    witness.router.tectl(f"route add {family.subnet(2)} metric 999 iif p0 dev p2",
                         f"route add {other} {via(family, 1)}",
                         f"route add {own} from {family.subnet(0)} {via(family, 1)}")
    special = family.addr(2, 255 if family is V4 else 0)
    equal([witness.fate(dst) for dst in (host, other, own, special)], [2, 1, "stack", "stack"])
    witness.router.tectl("route flush", f"route add {family.default} {via(family, 1)}")
    equal([witness.fate(dst) for dst in (host, other, own)], ["stack"] * 3)


@each(V4, V6)
def test_address_changes_are_followed(family):
    witness = Witness(family, f"{family.default} {via(family, 1)}")
    router, own, host = witness.router, family.addr(50, 1), family.addr(50, 2)
    router.ip("link add d0 up type dummy", "link add d1 up type dummy")
    equal(witness.fate(own), 1)

    # An address is left to the kernel at once, even before it has its local route.
    router.batch("ip", family.addr_add(50, 1, "d0"), family.addr_add(50, 3, "d1"))
    equal(witness.fate(own), "stack")
    witness.wait(host, "stack")
    router.ip(f"addr del {own}/{family.link_len} dev d0")
    router.tectl(f"route add {own} {via(family, 2)}")
    witness.wait(own, 2)
    equal(witness.fate(host), "stack", "while d1 still has the subnet")
    router.ip("link set d1 down")
    witness.wait(host, 1)

    router.ip(family.addr_add(50, 1, "d0") + " noprefixroute",
              f"addr add {family.addr(51, 1)} peer {family.addr(52, 1)} dev d0")
    witness.wait(family.addr(52, 1), "stack")
    equal([witness.fate(dst) for dst in (own, host, family.addr(51, 1))], ["stack", 1, "stack"])
    router.ip("link del d0")
    witness.wait(own, 2)


@each(V4, V6)
def test_hundreds_of_addresses(family):
    """With so many, others look like them at first sight."""
    witness = Witness(family, f"{family.default} {via(family, 1)}")
    rng = random.Random(1)
    every = [family.text(bytes([40]) + rng.randbytes(family.bits // 8 - 1)) for _ in range(600)]
    own, others = every[:400], every[400:]
    witness.router.ip(*(f"addr add {address} dev lo" for address in own),
                      f"addr add {family.addr(50, 1)}/{family.link_len} dev p2")
    witness.wait(family.addr(50, 2), "stack")
    equal([witness.fate(dst) for dst in own[:100] + others], ["stack"] * 100 + [1] * 200)


def under_a_default_route(family, kind):
    router, route = keep(Router(2)), f"route add default {via(family, 1)}"
    router.ip(route)
    router.tectl(route if kind == "own" else "device set follow-kernel on")
    wait_for("the route", lambda: router.port_of(flows(family, 1)[0]) == 1)
    return router


def answer_dhcp(router, port, address):
    """Offers or grants `address` by unicast, as ISC's server does and busybox's does not."""
    with contextlib.suppress(BlockingIOError):
        while frame := os.read(router.taps[port], 2000):
            if frame[12:14] == b"\x08\0" and frame[36:38] == b"\0\x43":
                request, server = frame[42:], V4.addr(port, 2)
                kind = {b"\x35\1\1": b"\x35\1\2", b"\x35\1\3": b"\x35\1\5"}[request[240:243]]
                reply = (b"\2" + request[1:16] + V4.raw(address) + request[20:240] + kind +
                         b"\x36\4" + V4.raw(server) + b"\x33\4\0\1\0\0\xff")
                router.write([V4.udp(server, address, 67, 68, reply)], port)


@each("own", "mirrored")
def test_a_dhcp_client_gets_a_lease_under_a_default_route_that_is(kind):
    """The offer is sent to an address that the port does not have yet."""
    need("busybox")
    router, address = under_a_default_route(V4, kind), V4.addr(2, 9)
    router.ip("addr flush dev p2")
    wait_for("the subnet to go", lambda: router.port_of(V4.udp(V4.addr(0, 2), address)) == 1)
    client = keep(router.started("busybox", "udhcpc", "-i", "p2", "-f", "-q", "-n", "-T", "1",
                                 "-s", "/bin/true"))
    wait_for("the client", lambda: answer_dhcp(router, 2, address) or client.poll() is not None)
    ksft.contains(client.stderr.read(), f"lease of {address} obtained")


@each(V6.addr(0, 2), "fe80::2")
@each("own", "mirrored")
def test_a_unicast_solicitation_for_a_proxied_address_is_answered(source, kind):
    router, proxied = under_a_default_route(V6, kind), V6.addr(FAR, 9)
    router.sysctl({"net.ipv6.conf.all.forwarding": 1, "net.ipv6.conf.all.proxy_ndp": 1})
    router.ip(f"neigh add proxy {proxied} dev p0",
              f"neigh add fe80::2 lladdr {frames.mac(0, 2)} dev p0")
    answers = keep(router.socket(socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(ETH_P_ALL)))
    answers.settimeout(ksft.PATIENCE)
    solicitation = V6.icmp(source, proxied, (135, 0), V6.raw(proxied), ttl=255)
    router.exchange(solicitation, expect=0)
    while (answer := answers.recvfrom(2000))[0][24:40] != V6.raw(source):
        pass
    packet, (interface, *_) = answer
    message, _, body = V6.read_icmp(packet)
    equal((interface, message, body[:16]), ("p0", (136, 0), V6.raw(proxied)))
    equal(router.port_of(V6.udp(V6.addr(0, 2), proxied)), 1, "other packets for it")


def test_a_router_with_no_ipv4_address():
    """There the kernel takes every address for a broadcast one."""
    ns = keep(Netns())
    tap = keep(os.fdopen(open_tap(ns, "p0"), "wb", buffering=0))
    ns.ip(f"link set p0 address {frames.mac(0, 1)} up")
    ns.tectl("device add te0", "port add p0", "route add default blackhole")
    churn = keep(ns.started("ip", "-b", "-"))
    churn.stdin.write("addr add fd00::1/64 dev p0\naddr del fd00::1/64 dev p0\n" * 200)
    churn.stdin.close()
    frame, count = frames.ethernet(frames.mac(0, 1), frames.mac(0, 2), flows(V4, 1)[0]), 0
    while churn.poll() is None:
        count += bool(tap.write(frame))
    equal((churn.returncode, ns.drops()), (0, {"blackhole": count}))


def test_a_new_device_knows_the_addresses_and_forwards_only_while_up():
    witness = Witness(V4)
    witness.router.ip("link del te0", "link add te1 type teplane", "link set p0 master te1",
                      "link set p1 master te1")
    witness.router.tectl(f"route add default {via(V4, 1)}")
    equal(witness.fate(V4.addr(FAR, 9)), "stack")
    witness.router.ip("link set te1 up")
    equal([witness.fate(V4.addr(link, 1)) for link in (FAR, 2)], [1, "stack"])


@each(V4, V6)
def test_next_hop_without_via_delivers_on_the_link(family):
    router = keep(Router(1))
    router.ip(*(f"neigh add {family.addr(FAR, n)} lladdr {frames.mac(FAR, n)} dev p1"
                for n in (5, 6)))
    router.tectl(f"route add {family.subnet(FAR)} dev p1")
    for n in 5, 6:
        [sent] = router.exchange(family.udp(family.addr(0, 2), family.addr(FAR, n)))
        equal((sent.port, sent.frame[:6]), (1, frames.mac_bytes(frames.mac(FAR, n))))


@each(V4, V6)
def test_own_packets(family):
    router = keep(Router(3))
    router.tectl(f"route add {family.subnet(FAR)} iif te0 {members(family, [1, 2])}")
    router.ip(f"route add {family.default} {via(family, 3)}")
    sender = keep(router.socket(family.af, socket.SOCK_DGRAM))
    sender.settimeout(ksft.PATIENCE)
    sender.bind((family.addr(0, 1), 5000))

    def ports_used():
        for dport in range(1000, 1030):
            sender.sendto(b"data", (family.addr(FAR, 9), dport))
        sent = router.read(30)
        equal({family.read(s.packet).ttl for s in sent}, {64})
        return {s.port for s in sent}

    equal(ports_used(), {3}, "by the kernel's routes")
    router.ip(f"route replace {family.default} dev te0")
    equal(ports_used(), {1, 2}, "sent to the device")
    equal(router.port_of(flows(family, 1)[0]), None, "transit traffic, which has another iif")

    sender.setsockopt(*((socket.SOL_IP, 11) if family is V4 else (socket.IPPROTO_IPV6, 25)), 1)
    sender.sendto(b"data", (family.addr(98, 9), 9))
    try:
        sender.recv(9)
        raise AssertionError("no error came")
    except OSError as error:
        equal(error.strerror, "Network is unreachable", "with IP_RECVERR")
    equal(router.drops(), {"no-route": 1})


@each(V4, V6)
def test_vlans_on_top_of_a_port(family):
    witness = Witness(family, f"{family.default} {via(family, 1)}")
    router, far = witness.router, family.addr(FAR, 9)
    router.ip("link add link p0 name v5 up type vlan id 5")
    equal([witness.fate(far, vlan=tag) for tag in (-1, 5, 6)], [1, "stack", "stack"])
    [sent] = router.exchange(flows(family, 1)[0], vlan=3 << 13)
    equal(sent.packet, family.forwarded(flows(family, 1)[0]), "a priority tag is taken off")

    router.tectl("port add v5", f"route add {family.subnet(FAR)} iif v5 {via(family, 2)}")
    equal([witness.fate(far, vlan=tag) for tag in (-1, 5, 6)], [1, 2, "stack"])


@each(V4, V6)
def test_vlans_as_ports(family):
    router = keep(Router(1))
    router.tectl("port del p0", "port del p1")
    router.ip("link add link p0 name v5 up master te0 type vlan id 5",
              "link add link p1 name v6 up master te0 type vlan id 6",
              f"neigh add {family.addr(6, 2)} lladdr {frames.mac(6, 2)} dev v6")
    router.tectl(f"route add {family.subnet(FAR)} via {family.addr(6, 2)} dev v6")
    packet = flows(family, 1)[0]
    equal(router.exchange(packet, vlan=5),
          [(1, frames.ethernet(frames.mac(6, 2), frames.mac(1, 1), family.forwarded(packet), 6))])
    equal(router.port_of(packet), None, "untagged")


ksft.main()
