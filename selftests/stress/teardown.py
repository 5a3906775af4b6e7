#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Takes things away while another process floods the router.

                +--- a       a and b drop what they get. A third next hop never
    src --- r --+            answers, so packets are always waiting for it. Some
                +=== b       packets take a label, and go to b in a tunnel.
"""
import contextlib
import os
import socket
import subprocess

from lib import ksft
from lib.frames import V4, V6
from lib.ksft import each, equal, keep, wait_for
from lib.labels import gpt
from lib.netns import Netns, module_is_loaded
from lib.network import Network
from lib.router import FAR
from lib.workers import Workers

ROUNDS = 4
ALGOS = ["adaptive gap 1ms", "lcm interval 10ms", "spill", "replicate"]


def start_flood(net):
    net["src"].ip(*(f"route add {f.default} {net.via(f, 'src', 'r')}" for f in (V4, V6)))
    sockets = {family: keep(net["src"].socket(family.af, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK))
               for family in (V4, V6)}

    def flood():
        # The worker's copies of these would keep a deleted namespace alive.
        for node in net.nodes.values():
            os.close(node.fd)
        while True:
            for port in range(1000, 1100):
                for family, sender in sockets.items():
                    with contextlib.suppress(OSError):
                        sender.sendto(bytes(100), (family.addr(FAR, 9), port))
            yield

    keep(Workers(flood))


def network():
    net = keep(Network([("src", "r"), ("r", "a"), ("r", "b")], ["r"]))
    start_flood(net)
    return net


def configure(net):
    """Returns once traffic is leaving by both ports."""
    net["r"].tectl(
        "port set b role core", f"label replace 1 nexthop {gpt(2)} {net.via(V6, 'r', 'b')} "
        f"nexthop {gpt(2)} dev b nexthop decap {net.via(V6, 'r', 'a')}",
        f"group replace 1 algo resilient nexthop {net.via(V4, 'r', 'a')} "
        f"nexthop {net.via(V6, 'r', 'b')}",
        *(f"group replace {group} algo {algo} nexthop {net.via(V4, 'r', 'a')} "
          f"nexthop {net.via(V6, 'r', 'b')}" for group, algo in enumerate(ALGOS, 2)),
        f"group report {net.via(V4, 'r', 'a')} load 90",
        *(f"route replace {family.subnet(FAR)} nexthop group 1 weight 4 nexthop dev a "
          "nexthop group 2 nexthop group 3 nexthop group 4 nexthop group 5 "
          f"nexthop {gpt(1)} push 3 pop weight 3 "
          f"nexthop {net.via(family, 'r', 'a')} nexthop {net.via(family, 'r', 'b')}"
          for family in (V4, V6)))
    wait_for_traffic(net, "a", "b")


def wait_for_traffic(net, *names):
    def sent():
        return [port["tx-packets"] for port in net["r"].show("port") if port["iface"] in names]

    before = sent()
    equal(len(before), len(names), "ports")
    wait_for(f"traffic by {names}", lambda: all(new > old + 20 for new, old in zip(sent(), before)))


def readdress():
    return ["link set dev a up", *(family.addr_add(1, 1, "a") for family in (V4, V6))]


def test_port_released():
    net = network()
    for _ in range(ROUNDS):
        configure(net)
        net["r"].tectl("port del a", "port del src", "port add src")
        wait_for_traffic(net, "b")
        net["r"].tectl("port add a")


def test_port_moved():
    net, elsewhere = network(), keep(Netns())
    for _ in range(ROUNDS):
        configure(net)
        net["r"].ip(f"link set dev a netns {elsewhere.name}")
        wait_for_traffic(net, "b")
        elsewhere.ip(f"link set dev a netns {net['r'].name}")
        net["r"].ip(*readdress(), "link set dev a master te0")


@each("link", "peer's namespace")
def test_port_deleted_with_its(how):
    net = network()
    configure(net)
    if how == "link":
        net["r"].ip("link del dev a")
    else:
        net["a"].delete()
    wait_for("the port to go", lambda: len(net["r"].show("port")) == 2)
    wait_for_traffic(net, "b")


def test_device_deleted():
    net = network()
    for _ in range(ROUNDS):
        configure(net)
        net["r"].tectl("device del te0", "device add te0", "port add src", "port add a",
                       "port add b")
        equal(net["r"].show("route"), [])


def test_namespace_deleted():
    net = network()
    configure(net)
    net["r"].delete()
    wait_for("the router's links to go", lambda: "r" not in net["src"].interfaces())


def test_replacing_drops_nothing():
    net = network()
    hops = [f"nexthop {net.via(V4, 'r', name)}" for name in "ab"]
    net["r"].tectl(f"group add 1 {' '.join(hops)}", "route add default blackhole",
                   f"route add {V4.subnet(FAR)} group 1")
    wait_for_traffic(net, "a", "b")
    before = net["r"].drops()
    net["r"].tectl(*[
        f"group replace 1 algo resilient {hops[0]}", f"route replace {V4.subnet(FAR)} {hops[1]}",
        f"route add {V4.addr(FAR, 8)} blackhole", f"group replace 1 algo hrw {' '.join(hops)}",
        f"route replace {V4.subnet(FAR)} algo round-robin {' '.join(hops)}",
        f"route del {V4.addr(FAR, 8)}", f"route replace {V4.subnet(FAR)} group 1"] * 300)
    # A flood may overrun a veth's backlog at any time.
    equal({**net["r"].drops(), "transmit": 0}, {**before, "transmit": 0})


def test_replacing_measured_groups_drops_nothing():
    net = network()
    a, b = (net.via(V4, "r", name) for name in "ab")
    net["r"].tectl(f"group add 1 algo replicate nexthop {a} nexthop {b}",
                   f"route add {V4.subnet(FAR)} algo spill nexthop group 1")
    wait_for_traffic(net, "a", "b")
    net["r"].tectl(*(line for algo in ALGOS * 50 for line in [
        f"group replace 1 algo {algo} nexthop {a} rate 10kbit nexthop {b}",
        f"group report {a if algo != 'replicate' else 'group 1'} load 200",
        f"group replace 1 algo {algo} nexthop {b} rate 10kbit nexthop {a}",
        f"route replace {V4.subnet(FAR)} algo spill nexthop group 1"]))
    equal(set(net["r"].drops()) - {"transmit"}, set())


def test_replacing_a_label_drops_nothing():
    net = network()
    hops = [f"nexthop {ops} {net.via(V6, 'r', 'b')}" for ops in ("swap 2", gpt(2))]
    net["r"].tectl("port set b role core", f"group add 1 {hops[1]}", "label add 1 group 1",
                   f"route add {V6.subnet(FAR)} push 1 push 3 pop")
    wait_for_traffic(net, "b")
    net["r"].tectl(*[f"label replace 1 {hops[0]}", f"label replace 1 {' '.join(hops)}",
                     "label add 2 pop", "label replace 1 notify", "label replace 1 group 1",
                     f"group replace 1 {hops[1]}", "label del 2", "port set a role core",
                     "port set a role routed"] * 300)
    equal(set(net["r"].drops()) - {"transmit"}, set())


def test_module_unloaded():
    module = ksft.module_file()
    net = network()
    for _ in range(ROUNDS):
        configure(net)
        subprocess.run(["rmmod", "teplane"], check=True, timeout=120)
        try:
            equal((module_is_loaded(), "te0" in net["r"].interfaces()), (False, False))
            ksft.contains(net["r"].refusal("route show"), "module is not loaded")
        finally:
            subprocess.run(["insmod", module], check=True)
        net["r"].tectl("device add te0", "port add src", "port add a", "port add b")


ksft.main()
