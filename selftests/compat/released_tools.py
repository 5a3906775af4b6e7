#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Released tools work with today's module and daemon, and today's tectl prints what they did."""
import json
import re
from pathlib import Path

from lib import ksft
from lib.core import PLAIN, domain
from lib.fabric import Fabric, ring
from lib.frames import V4, V6
from lib.ksft import contains, each, equal, keep, same
from lib.labels import labelled
from lib.lsps import CHAIN, Flow, Paths
from lib.monitor import Monitor
from lib.released import RELEASES, bare_router, folder, known_part, sample, tools_of
from lib.router import FAR, Router, flows, members, via


@each(*RELEASES)
def test_routes_counters_traces_and_events_by_the_tectl_of(release):
    keep(tools_of(release))
    router = keep(Router(2))
    monitor = Monitor(router)
    router.tectl(f"group add 1 {members(V4, [1, 2])}", f"route add {V4.subnet(FAR)} group 1")
    contains(monitor.until(V4.subnet(FAR))[-1], "group 1")
    ports = router.paths(flows(V4, 100))
    equal([hop["packets"] for hop in router.hops("group")], [ports.count(1), ports.count(2)])
    equal(set(ports), {1, 2})
    contains(router.tectl(f"trace iif p0 src {V4.addr(0, 2)} dst {V4.addr(FAR, 9)} proto udp "
                          "sport 1024 dport 9"), via(V4, ports[0]))
    contains(router.refusal("group del 1"), "use")
    router.tectl(f"route replace {V4.subnet(FAR)} blackhole", "group del 1")
    router.exchange(flows(V4, 1)[0], expect=0)
    equal(router.drops(), {"blackhole": 1})


@each(*RELEASES)
def test_labels_by_the_tectl_of(release):
    keep(tools_of(release))
    router = domain()
    router.tectl(f"route add {V6.subnet(FAR)} push 7 {via(V6, 1)}",
                 f"label add 7 swap 8 {via(V6, 2)}")
    pushed, = router.exchange(PLAIN)
    swapped, = router.exchange(pushed.packet, port=1)
    equal((swapped.port, swapped.packet),
          (2, V6.forwarded(V6.forwarded(labelled(PLAIN, "push 8")))))


@each(*RELEASES)
def test_bridging_by_the_tectl_of(release):
    keep(tools_of(release))
    net = keep(Fabric(ring(3)))
    net.broadcast_from_all(b"hello")
    equal({entry["mac"] for entry in net.ns.show("-d s0 station")},
          {host.mac for host in net.hosts})


@each(*RELEASES)
def test_the_json_and_the_metrics_hold_all_those_of(release):
    def listings():
        batch = "".join(f"device use {device}\n{what}\n" for device in ("te0", "te1") for what in (
            "device show", "port show", "group show", "route show", "label show", "stats"))
        metrics = ns.run("tectl", "stats", "--prometheus").stdout
        text = ns.run("tectl", "-j", "-s", "-b", "-", input=batch).stdout
        # A tectl that does not know a drop's reason calls it by its number.
        text = re.sub(r',"reason-\d+":\d+', "", text)
        metrics = re.sub(r'.*"reason-\d+".*\n', "", metrics)
        return (list(map(json.loads, text.splitlines())),
                set(re.findall(r"^(# TYPE .*|[^#].*(?= ))", metrics, re.M)))

    ns = bare_router()
    # Down, no port has traffic or hellos that would change a figure between two listings.
    ns.ip(*(f"link set dev {name} down" for name in "abcd"))
    with tools_of(release):
        ns.tectl(sample(release))
        old_json, old_metrics = listings()
    new_json, new_metrics = listings()
    equal(known_part(new_json, old_json), old_json)
    assert len(old_metrics) > 100
    equal(old_metrics - new_metrics, set(), "metrics that have gone")


@each(*RELEASES)
def test_the_pins_of_the_headers_hold_all_those_of(release):
    """api/uapi checks the headers against today's pins, so this finds a pin that was edited."""
    def pins(path):
        return dict(re.findall(r"^(?!#|__|TEPLANE_A_MAX )(.*) = (.*)", path.read_text(), re.M))

    old = pins(folder(release) / "uapi.pins")
    assert len(old) > 200
    same(known_part(pins(Path(__file__).resolve().parents[1] / "api/uapi.pins"), old), old,
         "(today, then)")


@each("b", "ad")
@each(*RELEASES)
def test_a_path_is_signalled_with_an_old_tesigd_on(nodes, release):
    net = keep(Paths(CHAIN))
    net.ask(net.east("bandwidth 5mbit"))
    with tools_of(release):
        for node in nodes:
            net.daemons[node].start()
    for node in net.daemons.keys() - set(nodes):
        net.daemons[node].start()
    net.wait_for_holdings(a=(0, 5e6), b=(1, 5e6), d=(1, 0))
    keep(Flow(net)).flows_now()
    with tools_of(release):
        net.wait_for_paths(bd="active")


@each(*RELEASES)
def test_no_packet_is_lost_as_old_and_new_tesigds_restart_beside_each_other(release):
    """The path fills its links, so a head that did not find it again could not signal another."""
    net = keep(Paths(CHAIN))
    for daemon in net.daemons.values():
        daemon.lines = ["rsvp hello-time 2s recovery-time 10s", "key 7 correct-horse"]
    net.ask(net.east("bandwidth 10mbit"))
    with tools_of(release):
        net.start()
    flow = keep(Flow(net))
    first = flow.flows_now()
    for node, is_old in ("b", False), ("a", True), ("d", True), ("a", False), ("b", False):
        daemon = net.daemons[node]
        daemon.stop()
        logged = len(daemon.log())
        daemon.program = folder(release) / "tesigd" if is_old else "tesigd"
        daemon.start()
        net.wait("the sweep", lambda: "recovery is over" in daemon.log()[logged:])
        net.wait_for_holdings(a=(0, 10e6), b=(1, 10e6), d=(1, 0))
    net.ask(net.east("bandwidth 9mbit"))
    net.wait_for_holdings(a=(0, 9e6), b=(1, 9e6), d=(1, 0))
    flow.check_none_lost_since(first)


ksft.main()
