#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""follow-kernel under real routing daemons. No kernel forwards.

                 +-- r2 --+
    h1 --- r1 ---+        +--- r4 --- h2
                 +-- r3 --+

r1 runs the daemon that is tested, and the others BIRD.
"""
import signal
import socket

from lib import ksft
from lib.daemons import Bird, Frr
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, wait_for
from lib.network import Network
from lib.traffic import transfer

LINKS = [("h1", "r1"), ("r1", "r2"), ("r1", "r3"), ("r2", "r4"), ("r3", "r4"), ("r4", "h2")]
ROUTERS = ["r1", "r2", "r3", "r4"]


class Diamond(Network):
    def configure(self):
        for host, router in ("h1", "r1"), ("h2", "r4"):
            self[host].ip(*(f"route add default {self.via(family, host, router)}"
                            for family in (V4, V6)))
        for router in ROUTERS:
            self[router].tectl("device set follow-kernel on algo resilient")

    def ways(self, router, host):
        """For each family, the packets that each port has been given for the host's subnet."""
        subnets = [family.subnet(self.link(host, self.peers(host)[0])) for family in (V4, V6)]
        routes = {route["prefix"]: route for route in self[router].show("route")}
        return [{hop["dev"]: hop["packets"] for hop in routes.get(subnet, {}).get("nexthop", [])}
                for subnet in subnets]

    def has_converged(self, middles):
        return all(set(ways) == ports for router, host, ports in [
            ("r1", "h2", middles), ("r4", "h1", middles),
            *((middle, host, {end}) for middle in middles
              for host, end in [("h1", "r1"), ("h2", "r4")])]
            for ways in self.ways(router, host))

    def carries(self):
        for family in V4, V6:
            transfer(self["h1"], self["h2"], family, self.addr(family, "h2", "r4"), 100000)

    def spray(self):
        for family in V4, V6:
            with self["h1"].socket(family.af, socket.SOCK_DGRAM) as sender:
                for port in range(1000, 1040):
                    sender.sendto(b"", (self.addr(family, "h2", "r4"), port))


@each("FRR", "BIRD")
def test_ospf_through_a_link_failure_and_restarts_of(name):
    net = keep(Diamond(LINKS, ROUTERS))
    daemons = [keep((Frr if (name, node) == ("FRR", "r1") else Bird)(net, node))
               for node in ROUTERS]

    def converge(*middles):
        wait_for(f"paths by {middles}", lambda: all(daemon.is_running() for daemon in daemons) and
                 net.has_converged(set(middles)), patience=3)
        net.carries()

    for daemon in daemons:
        daemon.start()
    converge("r2", "r3")
    wait_for("flows on both paths", lambda: net.spray() or all(
        packets for ways in net.ways("r1", "h2") for packets in ways.values()))
    contains(net["r1"].tectl("route show"), "algo resilient")
    equal("nhid" in net["r1"].ip("route show"), name == "FRR")

    net["r2"].set_link("r4", False)
    converge("r3")
    net["r2"].ip("link set r4 up", V6.addr_add(net.link("r2", "r4"), 1, "r4"))
    converge("r2", "r3")

    # Its routes outlive a crash, and the new daemon must replace them.
    daemons[0].stop(signal.SIGKILL)
    net.carries()
    net["r3"].set_link("r4", False)
    daemons[0].start()
    converge("r2")

    daemons[0].stop(signal.SIGTERM)
    wait_for("its routes to go", lambda: net.ways("r1", "h2") == [{}, {}])


ksft.main()
