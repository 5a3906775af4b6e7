#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What may be a port, and what a port takes with it when it goes."""
import fcntl
import os

from lib import frames, ksft
from lib.frames import V4
from lib.ksft import contains, each, equal, keep
from lib.netns import Netns
from lib.router import FAR, Router, flows, members, via

TUNSETLINK = 0x400454cd

UNFIT = {
    "bridge": (["link add top type bridge", "link set d0 master top"], "d0", "port of a bridge"),
    "bond": (["link add top type bond", "link set d0 master top"], "d0", "member of a bond"),
    "macvlan": (["link add top link d0 type macvlan"], "d0", "carries a macvlan"),
    "ipvlan": (["link add top link d0 type ipvlan"], "d0", "such as ipvlan"),
    "teplane": (["link add top type teplane", "link set d0 master top"], "d0", "already a port"),
    "loopback": ([], "lo", "Not an Ethernet interface"),
    "itself": ([], "te0", "makes a loop"),
    "vlan-on-it": (["link add top link te0 type vlan id 5"], "top", "makes a loop"),
    "bridge-over-it": (["link add top type bridge", "link set te0 master top"], "top",
                       "makes a loop"),
    "another-device": (["link add top type teplane"], "top", "could make a loop"),
}


@each(*UNFIT)
def test_refused(case):
    lines, name, cause = UNFIT[case]
    ns = keep(Netns())
    ns.ip("link add te0 type teplane", "link add d0 type dummy", *lines)

    def state():
        return ns.ip("link show"), ns.tectl("device use te0", "port show")

    before = state()
    message = ns.refusal(f"-d te0 port add {name}")
    contains(message, f"tectl: {name}: ")
    contains(message, cause)
    # ip takes an interface from its master before it asks the new one.
    if "link set d0 master top" not in lines:
        contains(ns.run("ip", "link", "set", name, "master", "te0", check=False).stderr, cause)
    equal(state(), before)


def test_a_bond_is_a_port():
    router = keep(Router(1))
    router.tectl("port del p0")
    router.ip(f"link add bond9 address {frames.mac(0, 1)} type bond", "link set p0 down",
              "link set p0 master bond9", "link set bond9 up")
    router.tectl("port add bond9", f"route add default iif bond9 {via(V4, 1)}")
    ksft.wait_for("the bond", lambda: router.port_of(flows(V4, 1)[0]) == 1)


@each("dummy", "vlan id 5", "macvlan")
def test_a_port_comes_and_goes_on_a_driver_with_a_lock_of_its_own(kind):
    """In newer kernels a dummy has one, which is held while its notifiers run."""
    ns, port = keep(Netns()), "lower" if kind == "dummy" else "upper"
    ns.ip("link add lower type dummy",
          *[f"link add link lower name upper type {kind}"] * (port == "upper"))
    ns.tectl("device add te0", f"port add {port} role bridged")
    for change, dead in ("up", False), ("carrier off", True), ("carrier on", False), ("down", True):
        ns.ip(f"link set lower {change}", f"link set {port} {'down' if change == 'down' else 'up'}")
        ksft.wait_for(change, lambda: ns.show("port")[0]["dead"] == dead)


def test_a_port_stays_ethernet_and_ours():
    router = keep(Router(1))
    router.ip("link set p1 down")
    try:
        fcntl.ioctl(router.taps[1], TUNSETLINK, 512)
    except OSError:
        pass
    contains(router.ip("link show p1"), "link/ether")
    contains(router.run("ip", *"link add top link p0 type macvlan".split(), check=False).stderr,
             "busy")


def test_ip_link_does_the_same():
    ns = keep(Netns())
    ns.ip("link add te0 type teplane", "link add da type dummy", "link add db type dummy",
          "link set da master te0", "link set db master te0", "link set db name dc")
    equal(ns.tectl("port show"), "da role routed\ndc role routed\n")
    ns.ip("link set da nomaster")
    equal(ns.tectl("port show"), "dc role routed\n")
    ns.ip("link del te0", "link add top link dc type macvlan")
    equal(ns.show("device"), [])


@each("port del", "nomaster", "link del", "netns")
def test_a_port_takes_what_needs_it(how):
    router = keep(Router(2))
    far = V4.subnet(FAR)
    router.tectl(f"group add 1 {via(V4, 1)}", f"group add 2 algo hrw {members(V4, [1, 2])}",
                 "group add 3 nexthop group 1", "group add 4 nexthop group 1 nexthop group 2",
                 f"route add {far} {via(V4, 2)} iif p1", f"route add {far} metric 1 dev p1",
                 f"route add {far} metric 2 group 1", f"route add {far} metric 3 group 3",
                 f"route add {far} metric 4 from 10.0.0.0/8 nexthop group 1",
                 f"route add {far} metric 5 algo resilient {members(V4, [1, 2])}",
                 f"route add {far} metric 6 group 4", f"route add {far} metric 7 blackhole")
    if how == "port del":
        router.tectl("port del p1")
    else:
        router.ip({"nomaster": "link set p1 nomaster", "link del": "link del p1",
                   "netns": f"link set p1 netns {keep(Netns()).name}"}[how])
    os.close(router.taps[1])
    router.taps[1] = os.dup(router.taps[2])

    equal(router.tectl("port show", "group show", "route show").splitlines(), [
        "p0 role routed", "p2 role routed", f"2 algo hrw nexthop {via(V4, 2)}", "4 nexthop group 2",
        f"{far} metric 5 algo resilient nexthop {via(V4, 2)}", f"{far} metric 6 group 4",
        f"{far} metric 7 blackhole"])
    router.write(flows(V4, 50))
    router.tectl(f"route replace {far} metric 5 algo resilient {members(V4, [0, 2])}",
                 f"route replace {far} metric 1 group 4")
    router.write(flows(V4, 50))
    equal((router.show("port")[1]["tx-packets"], router.drops()), (100, {}))


def test_the_device_stays_in_its_namespace():
    ns, other = keep(Netns()), keep(Netns())
    ns.tectl("device add te0")
    ns.run("ip", "link", "set", "te0", "netns", other.name, check=False)
    equal(([device["name"] for device in ns.show("device")], other.show("device")), (["te0"], []))


ksft.main()
