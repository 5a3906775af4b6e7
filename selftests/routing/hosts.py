#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Real hosts, with real tools, across routers that have no kernel routes.

                   +--- ra ---+
    h1 --- r1 -----+          +----- r2 --- h2
                   +--- rb ---+
"""
import socket

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, need
from lib.network import Network
from lib.traffic import checksum_errors, send_segmented, traceroute, transfer

LINKS = [("h1", "r1"), ("r1", "ra"), ("r1", "rb"), ("ra", "r2"), ("rb", "r2"), ("r2", "h2")]


def diamond():
    net = keep(Network(LINKS, ["r1", "ra", "rb", "r2"]))
    lines = {name: [] for name in net.routers}
    for family in V4, V6:
        for host, near, far in ("h1", "r1", "r2"), ("h2", "r2", "r1"):
            subnet = family.subnet(net.link(host, near))
            lines[near].append(f"route add {subnet} dev {host}")
            lines[far].append(f"route add {subnet} " + " ".join(
                f"nexthop {net.via(family, far, middle)}" for middle in ("ra", "rb")))
            for middle in "ra", "rb":
                lines[middle].append(f"route add {subnet} {net.via(family, middle, near)}")
            net[host].ip(f"route add {family.default} {net.via(family, host, near)}")
    for name in net.routers:
        net[name].tectl(*lines[name])
    return net


def test_traceroute_shows_every_hop():
    need("traceroute", "ping")
    net = diamond()
    net["h2"].sysctl({"net.ipv4.icmp_ratelimit": 0, "net.ipv6.icmp.ratelimit": 0})
    for family in V4, V6:
        target = net.addr(family, "h2", "r2")
        contains(net["h1"].run("ping", "-c1", "-W20", target).stdout, "ttl=61")
        hops = traceroute(net["h1"], target, probes=10)
        equal(len(hops), 4)
        equal((hops[0], hops[3]), ({net.addr(family, "r1", "h1")}, {target}))
        assert {*hops[1]} <= {net.addr(family, middle, "r1") for middle in ("ra", "rb")}, hops
        assert {*hops[2]} <= {net.addr(family, "r2", middle) for middle in ("ra", "rb")}, hops


def test_path_mtu_discovery():
    need("ping")
    net = diamond()
    net.set_mtu(1400, ("r1", "ra"), ("r1", "rb"))
    net.set_mtu(1300, ("ra", "r2"), ("rb", "r2"))
    contains(net["h1"].run("ping", "-W20", "-Mdont", "-s1472", net.addr(V4, "h2", "r2"),
                           "-c3", "-i0.2").stdout, "1480 bytes from")
    for family in V4, V6:
        transfer(net["h1"], net["h2"], family, net.addr(family, "h2", "r2"), 500000)
        contains(net["h1"].ip(f"route get {net.addr(family, 'h2', 'r2')}"), "mtu 1300")


@each("all", "none", "gro", "hosts", "routers")
def test_offloads(on):
    """Which of segmentation, GRO and checksum offload are on, and where."""
    need("ethtool")
    net = diamond()
    for name, node in net.nodes.items():
        is_router = name in net.routers
        send = on == "all" or on == ("routers" if is_router else "hosts")
        merge = send or on == "gro"
        settings = " ".join([f"{feature} {'on' if send else 'off'}" for feature in
                             ("sg", "tx", "rx", "tso", "gso", "tx-udp-segmentation")] +
                            [f"gro {'on' if merge else 'off'}"])
        node.run("sh", "-ec", ";".join(f"ethtool -K {peer} {settings}" for peer in net.peers(name)))
        if on == "gro":
            node.delay_gro(2000000, *net.peers(name))

    capture = keep(net["r1"].socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3)))
    capture.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
    for family in V4, V6:
        transfer(net["h1"], net["h2"], family, net.addr(family, "h2", "r2"), 3000000)
    capture.setblocking(False)
    largest = 0
    try:
        while True:
            largest = max(largest, len(capture.recv(70000)))
    except BlockingIOError:
        equal(largest > 1514, on != "none", f"GSO packets at r1, of {largest}")
    equal([checksum_errors(net[host]) for host in ("h1", "h2")], [0, 0])
    equal([set(net[name].drops()) - {"transmit"} for name in net.routers], [set()] * 4)


def test_udp_segmentation():
    net = diamond()
    for family in V4, V6:
        send_segmented(net["h1"], net["h2"], family, net.addr(family, "h2", "r2"))
    equal([port["rx-packets"] for port in net["r1"].show("port") if port["iface"] == "h1"], [20])


def test_two_real_routers_in_a_row_use_all_four_paths():
    """h1 --- r1 ==two links== r2 ==two links== h2, with the seeds that devices are born with."""
    net = keep(Network([("h1", "r1"), ("r1", "r2"), ("r2", "h2")], ["r1", "r2"]))
    for a, b, link in ("r1", "r2", 11), ("r2", "h2", 12):
        net[a].ip(f"link add {b}x up type veth peer name {a}x netns {net[b].name}",
                  V4.addr_add(link, 1, f"{b}x"))
        net[b].ip(f"link set {a}x up", V4.addr_add(link, 2, f"{a}x"))
    hops = {a: f"nexthop {net.via(V4, a, b)} nexthop via {V4.addr(link, 2)} dev {b}x"
            for a, b, link in [("r1", "r2", 11), ("r2", "h2", 12)]}
    net["r1"].tectl("port add r2x", f"route add default {hops['r1']}")
    net["r2"].tectl("port add r1x", "port add h2x", f"route add default iif r1 {hops['r2']}",
                    f"route add default iif r1x {hops['r2']}")
    net["h1"].ip(f"route add default {net.via(V4, 'h1', 'r1')}")
    net.wait_for_ports()

    source = keep(net["h1"].socket(V4.af, socket.SOCK_DGRAM))
    for port in range(1000, 1800):
        source.sendto(b"data", (V4.addr(99, 9), port))
    counts = [hop["packets"] for route in net["r2"].show("route") for hop in route["nexthop"]]
    equal(len(counts), 4)
    for count in counts:
        ksft.between(count / sum(counts), 0.17, 0.33, f"a path's share in {counts}")


def test_the_router_itself_stays_reachable():
    need("ping", "tcpdump")
    net = diamond()
    net["r1"].tectl(*(f"route add {f.default} {net.via(f, 'r1', 'ra')}" for f in (V4, V6)))
    tcpdump = keep(net["r1"].started("tcpdump", "-Zroot", "-nlc1", "-ih1", "tcp"))
    next(line for line in tcpdump.stderr if "listening" in line)
    for family in V4, V6:
        address = net.addr(family, "r1", "rb")
        net["h1"].run("ping", "-c1", "-W20", address)
        server = keep(net["r1"].socket(family.af, socket.SOCK_STREAM))
        server.listen()
        client = keep(net["h1"].socket(family.af, socket.SOCK_STREAM))
        client.settimeout(ksft.PATIENCE)
        client.connect((address, server.getsockname()[1]))
    contains(tcpdump.communicate(timeout=ksft.PATIENCE)[0], "Flags [S]")


ksft.main()
