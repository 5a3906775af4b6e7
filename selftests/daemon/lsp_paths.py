#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The paths that tesigd chooses, between real hosts. lib/lsps.py draws the diamond."""
from lib import ksft, tunnels
from lib.daemons import Bird
from lib.frames import V4, V6
from lib.ksft import between, contains, each, equal, keep, lasting
from lib.lsps import CHAIN, Flow, Paths
from lib.offer import HOLD
from lib.traffic import Capture, reaches


def test_a_path_avoids_the_narrow_branch_and_the_rest_is_refused():
    net = keep(Paths())
    net.ask(net.east("bandwidth 5mbit"))
    net.start({("b", "d"): "bandwidth 2mbit"})
    flow = keep(Flow(net))
    first = flow.flows_now()
    net.wait_for_paths(ced="active")
    net.wait_for_holdings(a=(0, 5e6), c=(1, 5e6), e=(1, 5e6), d=(1, 0))
    assert net["e"].show("label")[0]["packets"]
    transit, = net.daemons["c"].show("lsp transit")
    equal([transit[key] for key in ("name", "iif", "dev", "swap")],
          ["east", "a", "e", net["e"].show("label")[0]["label"]])
    labels = [net[node].tectl("label show") for node in "ced"]

    net.ask(net.east("bandwidth 5mbit"), net.extra(1, "bandwidth 8mbit"),
            "far to fd00::99 fec fd98::/32", net.extra(2, "bandwidth 3mbit path fd00::2"))
    net.wait_for_reason("x1", "down", "8mbit is wanted, and 7mbit is left on 2 paths")
    net.wait_for_reason("far", "down", "no router has announced the address fd00::99")
    net.wait_for_reason("x2", "down", "by the routers of its path has a bandwidth of 3mbit left")
    contains(net["a"].tectl("lsp show"), "state down\n    not enough bandwidth")
    equal([net[node].tectl("label show") for node in "ced"], labels, "a reload leaves it alone")

    net.ask(net.east("bandwidth 1mbit"), net.extra(1, "bandwidth 8mbit"))
    net.wait_for_reason("x1", "up", "")
    flow.check_none_lost_since(first)


def test_a_path_is_signalled_between_ports_in_a_vrf():
    net = keep(Paths(CHAIN))
    for node in net.routers:
        router, peers = net[node], net.peers(node)
        saved = router.tectl("config save", *(f"port del {peer}" for peer in peers))
        router.sysctl({"net.ipv6.conf.all.keep_addr_on_down": 1})
        router.ip("link add red up type vrf table 9",
                  *(f"link set dev {peer} master red" for peer in peers))
        router.run("tectl", "config", "apply", "-", input=saved)
    net.ask(net.east("bandwidth 5mbit"))
    net.start()
    net.wait_for_paths(bd="active")
    keep(Flow(net)).flows_now()


@each("wireguard", "gre")
def test_a_path_is_signalled_over_a_tunnel_of_the_kind(kind):
    net = keep(Paths(CHAIN))
    ends = [("b", "d"), ("d", "b")]
    tunnels.join(kind, *(tunnels.End(net[node], {4: net.addr(V4, node, peer)})
                         for node, peer in ends))
    for host, (node, peer) in enumerate(ends, 1):
        net[node].ip(f"link set {tunnels.NAME} up", f"addr add fe80::{host}/64 dev {tunnels.NAME}")
        net[node].tectl(f"port del {peer}", f"port add {tunnels.NAME} role core")
        net.daemons[node].links[tunnels.NAME] = net.daemons[node].links.pop(peer)
    net.ask(net.east("bandwidth 5mbit"))
    net.start()
    net.wait_for_paths(bd="active")
    keep(Flow(net)).flows_now()


def test_a_demand_that_fits_no_path_is_split_by_weight():
    net = keep(Paths())
    net.ask(net.east("bandwidth 12mbit"))
    net.start({("b", "d"): "bandwidth 3mbit"})
    flow = keep(Flow(net, 400e3, flows=200))
    first = flow.flows_now()
    net.wait_for_paths(bd="active", ced="active")
    net.wait_for_holdings(a=(0, 12e6), b=(1, 3e6), c=(1, 9e6), e=(1, 9e6), d=(2, 0))

    def packets():
        return [net[node].show("label")[0]["packets"] for node in "bc"]

    net.wait("enough packets", lambda: sum(packets()) > 800)
    between(packets()[0] / sum(packets()), 0.1, 0.4, "the narrow branch's share")

    net.ask(net.east("bandwidth 4mbit path fd00::2 weight 1 path fd00::5 weight 7"))
    net.wait_for_holdings(a=(0, 4e6), b=(1, 5e5), c=(1, 35e5), e=(1, 35e5), d=(2, 0))
    flow.check_none_lost_since(first)


def test_a_change_of_bandwidth_or_metric_loses_nothing():
    net = keep(Paths())
    net.ask(net.east("bandwidth 6mbit"))
    net.start({("a", "c"): "bandwidth 20mbit", ("c", "e"): "bandwidth 20mbit",
               ("e", "d"): "bandwidth 20mbit"})
    flow = keep(Flow(net, 200e3))
    first = flow.flows_now()
    net.wait_for_paths(bd="active")
    # 6 and 9 fit in 10 only if they share.
    net.ask(net.east("bandwidth 9mbit"))
    net.wait_for_holdings(a=(0, 9e6), b=(1, 9e6), d=(1, 0))
    net.ask(net.east("bandwidth 15mbit"))
    net.wait_for_holdings(a=(0, 15e6), c=(1, 15e6), e=(1, 15e6), d=(1, 0))
    net.ask(net.east("bandwidth 31mbit"))
    net.wait_for_reason("east", "up", "31mbit is wanted, and 30mbit is left")
    net.ask(net.east("bandwidth 1mbit"))
    net.wait_for_paths(bd="active")
    net.daemons["b"].links["d"] += " metric 9"
    net.daemons["b"].reload()
    net.wait_for_paths(ced="active")
    flow.check_none_lost_since(first)


def test_ipv4_is_signalled_by_its_first_packet():
    net = keep(Paths(CHAIN))
    net.ask(net.east("bandwidth 1mbit on-demand", V4), net.extra(1, "bandwidth 2mbit"),
            net.extra(2, "bandwidth 4mbit on-demand"))
    net.start()
    net.wait_for_holdings(a=(0, 2e6), b=(1, 2e6), d=(1, 0))
    net.wait_for_reason("east", "idle", "no packet")
    flow = keep(Flow(net, family=V4))
    flow.check_none_lost_since(flow.flows_now())
    net.wait_for_holdings(a=(0, 3e6), b=(2, 3e6), d=(2, 0))


def test_parallel_links_are_told_apart():
    net = keep(Paths(CHAIN))
    net["b"].ip(f"link add d2 up type veth peer name b2 netns {net['d'].name}")
    net["d"].ip("link set b2 up")
    for node, port in ("b", "d2"), ("d", "b2"):
        net[node].tectl(f"port add {port} role core")
        net.daemons[node].links[port] = "bandwidth 5mbit"
    net.ask(net.east("bandwidth 4mbit"))
    net.start({("b", "d"): "bandwidth 10mbit metric 2"})
    net.wait("the cheaper link", lambda: [path["dev"] for path in
                                          net.daemons["b"].show("lsp transit")] == ["d2"])
    flow = keep(Flow(net))
    flow.flows_now()
    net.cut("d", "b2")
    net.wait("the other", lambda: [path["dev"] for path in
                                   net.daemons["b"].show("lsp transit")] == ["d"])
    flow.flows_now()


def test_congestion_two_hops_away_moves_flows():
    """h3's traffic is plain routed, from e to d."""
    net = keep(Paths([*Paths().links, ("h3", "e")]))
    links = {link: "bandwidth 1mbit" for link in net.links if "h" not in "".join(link)}
    net.ask(net.east("bandwidth 200kbit split lcm"))
    net.start({**links, ("a", "b"): "bandwidth 1mbit metric 9"})
    net["e"].tectl(f"route add fd77::/32 {net.via(V6, 'e', 'd')}")
    net["d"].tectl("route add fd77::/32 blackhole")
    net.wait_for_paths(ced="active", bd="active")
    flow = keep(Flow(net, 300e3, flows=64, size=1000))
    first = flow.flows_now()

    def hops():
        return {hop["dev"]: hop for hop in net["a"].hops("route show proto tesigd")}

    net.wait("a report", lambda: hops()["c"]["reported"] and hops()["c"]["load"] > 20)
    equal(hops()["b"]["packets"], 0, "before the congestion")
    other = keep(Flow(net, 600e3, source="h3", address="fd77::1", size=1000))
    net.wait("flows to move", lasting(HOLD, lambda: hops()["b"]["share"] > 50))
    other.stop()
    net.wait("flows to return", lasting(HOLD, lambda: hops()["c"]["share"] > 90))
    flow.check_none_lost_since(first)


def test_it_runs_beside_bird_under_another_instance():
    net = keep(Paths(CHAIN))
    for node, daemon in net.daemons.items():
        daemon.lines.append("ospf instance 1")
        net[node].tectl("device set follow-kernel on")
        keep(Bird(net, node)).start()
    net.ask(net.east("bandwidth 1mbit"))
    net.start()
    net.wait_for_paths(bd="active")
    net.wait("BIRD's way back", lambda: V6.subnet(0) in net["b"].tectl("route show") and
             V6.subnet(0) in net["d"].tectl("route show"))
    reaches(net["h1"], net["h2"], V6, net.addr(V6, "h2", "d"))
    equal([entry["packets"] for entry in net["b"].show("label")], [1])


def test_packets_arrive_as_they_were_sent():
    net = keep(Paths(CHAIN))
    net.ask(net.east("from 2001:db8::/64 dscp 0"))
    net.start()
    net.wait_for_paths(bd="active")
    sent, arrived = keep(Capture(net["h1"], "a", outgoing=True)), keep(Capture(net["h2"], "d"))
    keep(Flow(net))
    equal(arrived.read(1)[0], V6.forwarded(V6.forwarded(V6.forwarded(sent.read(1)[0]))))


ksft.main()
