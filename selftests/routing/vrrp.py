#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual's recipes for VRRP, with keepalived and with FRR's vrrpd.

             +-- eth0 [ r1 ] eth1 --+
    host ----+                      +---- server
             +-- eth0 [ r2 ] eth1 --+

The LAN is link 0, a bridge in the host's namespace. r1 has the higher priority.
"""
import json
import signal

from lib import guide, ksft
from lib.daemons import Daemon
from lib.forwarders import kernel_forwards
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, wait_for
from lib.netns import Netns
from lib.router import FAR
from lib.sessions import Session

FAMILIES = V4, V6
VIRTUAL = {V4: ("10.0.0.254", "00:00:5e:00:01:05"), V6: ("fe80::254", "00:00:5e:00:02:05")}
SIZE = 50000


def example(number, heading, kind="sh"):
    """As router `number` needs it. Advertisements are quicker, so that a failover is too."""
    text, = guide.examples(heading, kind)
    for old, new in [("10.0.0.1/", f"10.0.0.{number}/"), ("::1/", f"::{number}/"),
                     ("priority 200", f"priority {200 // number}"), ("_int 1", "_int 0.2"),
                     ("interval 1000", "interval 200")]:
        text = text.replace(old, new)
    return text


class Lan:
    def __init__(self):
        self.host, self.server = keep(Netns()), keep(Netns())
        self.routers = {number: keep(Netns()) for number in (1, 2)}
        self.host.ip("link add lan up type bridge mcast_snooping 0",
                     *(family.addr_add(0, 9, "lan") for family in FAMILIES),
                     *(f"route add default via {VIRTUAL[f][0]} dev lan" for f in FAMILIES))
        self.server.ip("link set lo up",
                       *(f"addr add {family.addr(FAR, 9)} dev lo" for family in FAMILIES))
        for number, router in self.routers.items():
            kernel_forwards(router)
            router.ip("link set lo up", *(
                f"link add eth{n} index {10 + n} up type veth peer name r{number} "
                f"index {20 + number} netns {peer.name}"
                for n, peer in enumerate([self.host, self.server])))
            self.host.ip(f"link set r{number} master lan up")
            self.server.ip(f"link set r{number} up",
                           *(family.addr_add(number, 2, f"r{number}") for family in FAMILIES))
            router.ip(*(line for f in FAMILIES for line in [
                f.addr_add(0, number, "eth0"), f.addr_add(number, 1, "eth1"),
                f"route add {f.subnet(FAR)} via {f.addr(number, 2)}"]))
            guide.follow(router, example(number, "VRRP"))

    def answer_by(self, number):
        self.server.ip(*(f"route replace {f.subnet(0)} via {f.addr(number, 1)}" for f in FAMILIES))

    def is_master(self, number):
        """Its macvlans are live ports with the virtual addresses."""
        links = json.loads(self.routers[number].run(*"ip -j addr show master te0".split()).stdout)
        return {address for address, _ in VIRTUAL.values()} <= {
            address["local"] for link in links if "LOWER_UP" in link["flags"]
            for address in link["addr_info"] if not address.get("tentative")}

    def counter(self, number, port, name):
        return sum(one[name] for one in self.routers[number].show("port") if one["iface"] == port)

    def check(self, sessions, master, back):
        """teplane must forward the host's bytes on the master, and the server's on `back`."""
        self.answer_by(back)
        for family, session in sessions.items():
            def counters():
                return (self.counter(master, f"vrrp{family.version}", "rx-bytes"),
                        self.counter(back, "lan0", "tx-bytes"))

            def carries():
                before = counters()
                session.check(SIZE)
                return all(new - old >= SIZE for new, old in zip(counters(), before))

            # A guest that was held up has an election, during which the other router may forward.
            wait_for(f"{family} by r{master} and back by r{back}", carries)
            address, mac = VIRTUAL[family]
            contains(self.host.ip(f"neigh show {address}"), mac)


@each("keepalived", "FRR")
def test_a_failover_and_back_with(name):
    lan, daemons = Lan(), {}

    def start(number):
        daemon = daemons[number] = keep(Daemon(lan.routers[number]))
        if name == "FRR":
            guide.follow(daemon.ns, example(number, "FRR"))
            daemon.run_frr({"vrrpd": example(number, "FRR", "frr")})
        else:
            daemon.run_keepalived(example(number, "keepalived", "keepalived"))

    def elect(master):
        wait_for(f"r{master} to be the only master", lambda: all(
            daemon.is_running() and lan.is_master(number) == (number == master)
            for number, daemon in daemons.items()))

    start(1)
    start(2)
    elect(1)
    lan.answer_by(1)
    sessions = {family: keep(Session(lan.host, lan.server, family, family.addr(FAR, 9)))
                for family in FAMILIES}
    lan.check(sessions, 1, 1)
    lan.check(sessions, 1, 2)

    lan.host.set_link("r1", False)
    elect(2)
    lan.check(sessions, 2, 2)
    lan.host.set_link("r1", True)
    elect(1)
    lan.check(sessions, 1, 1)

    if name == "FRR":
        wait_for("the backup's macvlans to be dead", lambda: ["vrrp4", "vrrp6"] == [
            port["iface"] for port in lan.routers[2].show("port") if port["dead"]])
    else:
        daemons.pop(1).stop(signal.SIGTERM)
        equal([port["iface"] for port in lan.routers[1].show("port")], ["lan0", "eth1"])
        start(1)
        elect(1)
        lan.check(sessions, 1, 1)


def test_the_refusal_points_to_the_recipe():
    ns = keep(Netns())
    ns.ip("link add eth0 type dummy", "link add vrrp4 link eth0 type macvlan")
    ns.tectl("device add te0")
    contains(ns.refusal("port add eth0"), "VRRP")


ksft.main()
