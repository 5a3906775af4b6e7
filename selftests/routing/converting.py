#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual's guide to converting a router, followed on one that has FRR's BGP multipath, a
stateful firewall and NAT, while connections are open.

                  +-- eth1 --+
    eth0 --- r ---+          +--- far
                  +-- eth2 --+

The nodes next to r are named for its interfaces: eth0 is a host on the LAN, and eth1 and eth2 are
providers that run BIRD. Both announce link 9, to which r uses SNAT. Only eth1 announces link 8, to
which r masquerades. The node "far" has host 9 of both.
"""
import json
import signal

from lib import guide, ksft
from lib.daemons import Daemon
from lib.forwarders import kernel_forwards, sent_by_teplane
from lib.frames import V4, V6
from lib.ksft import contains, equal, keep, wait_for
from lib.netfilter import ip_word, load, with_port
from lib.network import Network
from lib.sessions import Session, is_refused

FAMILIES = V4, V6
LINKS = [("r", "eth0"), ("r", "eth1"), ("r", "eth2"), ("eth1", "far"), ("eth2", "far")]
MULTIPATH, SINGLE, PUBLIC = 9, 8, 7
# All of so many flows take one of two paths once in 30,000 times.
FLOWS = 16


def provider(number):
    return f"router id 0.0.0.{number};\n" + "".join(f"""
        protocol static {{ ipv{f.version}; route {f.subnet(MULTIPATH)} unreachable;
            {f"route {f.subnet(SINGLE)} unreachable;" * (number == 1)} }}
        protocol bgp {{ local as 65001; neighbor {f.addr(number, 1)} as 65000; passive;
            ipv{f.version} {{ import none; export all; }}; }}""" for f in FAMILIES)


BGPD = "\n".join([
    "router bgp 65000", "bgp router-id 0.0.0.9", "no bgp ebgp-requires-policy",
    *(f"neighbor {family.addr(n, 2)} {setting}" for family in FAMILIES for n in (1, 2)
      for setting in ("remote-as 65001", "timers connect 1")),
    "address-family ipv6 unicast", *(f"neighbor {V6.addr(n, 2)} activate" for n in (1, 2)), ""])


class Site(Network):
    def configure(self):
        self["eth0"].ip(*(f"route add default {self.via(f, 'eth0', 'r')}" for f in FAMILIES))
        self["far"].ip(*(f"addr add {f.addr(link, 9)} dev lo" for f in FAMILIES
                         for link in (MULTIPATH, SINGLE)))
        self["far"].ip(*(f"route add default {self.via(f, 'far', 'eth1')} "
                         f"src {f.addr(MULTIPATH, 9)}" for f in FAMILIES))
        for name in "eth1", "eth2":
            self[name].ip(*(line for f in FAMILIES for line in [
                *(f"route add {f.subnet(link)} {self.via(f, name, 'far')}"
                  for link in (MULTIPATH, SINGLE)), f"route add default {self.via(f, name, 'r')}"]))
        for name in "r", "eth1", "eth2":
            kernel_forwards(self[name])
        self["r"].ip(*(f"addr add {family.addr(PUBLIC, 1)} dev lo" for family in FAMILIES))
        self["r"].sysctl({f"net.ipv{f.version}.fib_multipath_hash_policy": 1 for f in FAMILIES})
        load(self["r"], forward="""
            ct state established,related accept
            ct state invalid drop
            iifname "eth0" accept
            ct status dnat accept
            meta l4proto tcp reject with tcp reset
            drop""", dstnat="\n".join(
            f"{ip_word(f)} daddr {f.addr(PUBLIC, 1)} tcp dport 8080 dnat {ip_word(f)} to "
            f"{with_port(f.addr(0, 2), 80)}" for f in FAMILIES), srcnat="".join(
            f"{ip_word(f)} daddr {f.subnet(MULTIPATH)} snat {ip_word(f)} to {f.addr(PUBLIC, 1)}\n"
            for f in FAMILIES) + 'oifname != "eth0" masquerade')

    def uplinks(self):
        """Of the kernel's multipath route of each family."""
        return [{hop["dev"] for route in json.loads(self["r"].run(
            "ip", "-j", f"-{f.version}", "route", "show", f.subnet(MULTIPATH)).stdout)
            for hop in route.get("nexthops", [route])} for f in FAMILIES]

    def connect(self, flows=1):
        """Connections of each kind that the firewall allows. It must refuse the other kind."""
        lan, far, sessions = self["eth0"], self["far"], []
        for family in FAMILIES:
            for link, public in [(SINGLE, 1)] + [(MULTIPATH, PUBLIC)] * flows:
                sessions.append(keep(Session(lan, far, family, family.addr(link, 9))))
                equal(sessions[-1].seen_from(), family.addr(public, 1))
            sessions.append(keep(Session(far, lan, family, family.addr(PUBLIC, 1), 8080, 80)))
            assert is_refused(far, lan, family, family.addr(0, 2)), f"{family}: the LAN is open"
        return sessions

    def forwarded_by_the_kernel(self):
        """teplane's packets are not counted here."""
        counters = json.loads(self["r"].run("nstat", "-jasz", "*ForwDatagrams").stdout)["kernel"]
        return sum(counters.values())


def test_a_router_is_converted_and_converted_back():
    net = keep(Site(LINKS, []))
    router = net["r"]
    daemons = [keep(Daemon(net[name])) for name in ("r", "eth1", "eth2")]
    for number in 1, 2:
        daemons[number].run_bird(provider(number))
    daemons[0].run_frr({"bgpd": BGPD})

    def converge(*uplinks):
        wait_for(f"routes by {uplinks}", lambda: all(daemon.is_running() for daemon in daemons) and
                 net.uplinks() == [set(uplinks)] * 2)

    def step(commands=""):
        """Tells whether the kernel forwards after the commands. No connection may break."""
        output = guide.follow(router, commands)
        sessions.extend(net.connect())
        before = net.forwarded_by_the_kernel()
        for session in sessions:
            session.check(5000)
        return net.forwarded_by_the_kernel() > before, output

    converge("eth1", "eth2")
    sessions = net.connect(FLOWS)
    for heading, by_the_kernel in [("What to check first", True), ("Add the ports", True),
                                   ("Follow the kernel's routes", False), ("Verify", False)]:
        forwarded, output = step(*guide.examples(heading))
        equal(forwarded, by_the_kernel, heading)
    for words in "mirror-ipv4 active", "mirror-ipv6 active", " firewall\n", " netfilter\n":
        contains(output, words)
    routes = {route["prefix"]: route for route in router.show("route")}
    for family in FAMILIES:
        route = routes[family.subnet(MULTIPATH)]
        equal((route["algo"], [hop["packets"] > 0 for hop in route["nexthop"]]),
              ("resilient", [True, True]))

    daemons[2].stop(signal.SIGTERM)
    converge("eth1")
    before = sent_by_teplane(router)["eth2"]
    equal((step("tectl route show")[0], sent_by_teplane(router)["eth2"]), (False, before))
    daemons[2].run_bird(provider(2))
    converge("eth1", "eth2")

    for commands in guide.examples("Going back"):
        equal(step(commands)[0], True, commands)
    equal(net.uplinks(), [{"eth1", "eth2"}] * 2)


ksft.main()
