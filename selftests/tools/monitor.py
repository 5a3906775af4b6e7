#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl monitor: changes, next hops' lives, repairs and packets."""
import json
import os
import signal
from pathlib import Path

from lib import ksft
from lib.control import REPLY, Control
from lib.frames import V4
from lib.ksft import equal, keep
from lib.monitor import Monitor
from lib.netns import Netns
from lib.router import FAR, Router, flows, members, via
from lib.switch import Switch, frame, station
from lib.tenant import Tenant


def test_every_change_is_told_as_show_would_and_a_refusal_is_not():
    ns = keep(Netns())
    ns.ip("link add name a up type dummy", "link add name b up type dummy")
    monitor = Monitor(ns)
    ns.tectl("device add te0 lock-time 1s", "port add a role core", "port set a rate 1mbit",
             "group add 1 algo spill nexthop push 5 dev a", "route add 10.0.0.0/8 iif a group 1",
             "route replace ::/0 dev a proto tesigd", "label add 7 pop", "label replace 7 notify",
             "label add 8 group 1")
    ns.refusal("group del 1")
    ns.tectl("label del 7", "route flush proto tesigd")
    ns.ip("link set dev b master te0", "link set dev b nomaster", "link set dev a nomaster",
          "link del te0")
    equal(monitor.until("deleted device"), [f"te0 {line}" for line in [
        "device te0", "device te0 lock-time 1s", "port a role core", "port a role core rate 1mbit",
        "group 1 algo spill nexthop push 5 dev a", "route 10.0.0.0/8 iif a group 1",
        "route ::/0 dev a proto tesigd", "label 7 pop", "label 7 notify", "label 8 group 1",
        "deleted label 7", "deleted route ::/0 proto tesigd", "port b role routed",
        "deleted port b", "nexthop dev a dead", "deleted route 10.0.0.0/8 iif a",
        "deleted label 8", "deleted group 1", "deleted port a", "deleted device te0"]])


def test_the_netfilter_setting_the_vrf_and_the_reason_of_a_mirrored_route_are_told():
    ns = keep(Netns())
    ns.ip("link add red up type vrf table 9", "link add name a up master red type dummy")
    ns.tectl("device add te0 follow-kernel on", "port add a")
    text, objects = Monitor(ns), Monitor(ns, "-j")
    ns.tectl("device set netfilter off")
    equal(text.until("netfilter")[-1], "te0 device te0 netfilter off follow-kernel on # vrf red")
    device = json.loads(objects.until('"netfilter":"off"')[-1])
    equal([device.get(key) for key in ("vrf", "firewall")], ["red", None])
    ns.ip("route add prohibit 10.9.0.0/16 vrf red")
    equal(text.until("prohibit")[-1], "te0 route 10.9.0.0/16 stack proto kernel # prohibit")
    equal(json.loads(objects.until("prohibit")[-1])["reason"], "prohibit")
    ns.ip("route replace throw 10.9.0.0/16 vrf red")
    equal(text.until("throw")[-1], "te0 route 10.9.0.0/16 stack proto kernel # throw")


def test_the_largest_entry_fits_in_an_event():
    router = keep(Router(1))
    monitor = Monitor(router)
    line = "1 algo adaptive " + " ".join(
        f"nexthop push {n} push 1 push 2 push 3 via fe80::{n:x} dev p1 weight 9 rate 1gbit backup"
        for n in range(1, 257))
    router.tectl(f"group add {line}")
    equal(monitor.until("group"), [f"te0 group {line}"])


def test_a_next_hop_dies_and_returns_with_its_carrier_and_with_its_neighbour():
    router = keep(Router(2))
    router.tectl(f"route add {V4.subnet(FAR)} {members(V4, [1, 2])}")
    monitor = Monitor(router)
    router.carrier(1, False)
    equal(sorted(monitor.until("dead") + monitor.until("dead")),
          [f"te0 nexthop {via(V4, 1)} dead", "te0 port p1 role routed dead"])
    router.carrier(1, True)
    equal(monitor.until("alive"), ["te0 port p1 role routed", f"te0 nexthop {via(V4, 1)} alive"])
    router.ip(f"neigh replace {V4.addr(2, 2)} dev p2 nud failed")
    router.write(flows(V4, 20))
    equal(monitor.until("dead"), [f"te0 nexthop {via(V4, 2)} dead"])
    router.ip(f"neigh replace {V4.addr(2, 2)} dev p2 lladdr 02:00:00:00:02:02")
    equal(monitor.until("alive"), [f"te0 nexthop {via(V4, 2)} alive"])


def test_repairs():
    switch = keep(Switch(switches=(2, 3)))
    monitor = Monitor(switch)
    here, found, lost = station(1), station(2), station(3)
    switch.write(0, frame(found, here, vlan=10)).write(3, Control(REPLY, found, here, vlan=10))
    switch.write(0, frame(lost, here))
    equal(monitor.until(f"{lost} unanswered"), [
        f"te0 repair {found} vlan 10 begun", f"te0 repair {found} vlan 10 done dev p3",
        f"te0 repair {lost} begun", f"te0 repair {lost} unanswered"])


def test_json_has_an_object_on_each_line_and_d_picks_a_device():
    router = keep(Router(1))
    monitor = Monitor(router, "-j", "-d", "te0")
    router.tectl("device add te1", "label add 1 pop", "device use te0", "route add default notify")
    router.write(flows(V4, 1))
    equal([json.loads(line) for line in monitor.until("packet")], [
        {"device": "te0", "deleted": False, "event": "route", "prefix": "0.0.0.0/0", "metric": 0,
         "notify": True, "proto": "static"},
        {"device": "te0", "deleted": False, "event": "packet", "iif": "p0", "src": V4.addr(0, 2),
         "dst": V4.addr(FAR, 9), "dscp": 0}])


def test_an_interface_keeps_its_name_in_events_that_are_read_late():
    ns = keep(Netns())
    ns.ip("link add old type dummy", "link add te0 type teplane", "link set old master te0")
    monitor = Monitor(ns)
    os.kill(monitor.process.pid, signal.SIGSTOP)
    ns.tectl("route add default dev old")
    ns.ip("link set old name new", "link del new", "link del te0")
    os.kill(monitor.process.pid, signal.SIGCONT)
    equal(monitor.until("deleted device"), [
        "te0 route 0.0.0.0/0 dev old", "te0 port new role routed dead",
        "te0 deleted route 0.0.0.0/0", "te0 deleted port new", "te0 deleted device te0"])


def test_an_overrun_is_told_and_the_stream_goes_on():
    """A user namespace's root gets a small queue."""
    tenant = keep(Tenant())
    tenant.tectl("device add te0", "device add other")
    monitor = Monitor(tenant, "-d", "te0")
    os.kill(monitor.process.pid, signal.SIGSTOP)
    room = int(Path("/proc/sys/net/core/rmem_max").read_text())
    tenant.tectl("device use other", *["label replace 1 pop"] * (room // 100))
    os.kill(monitor.process.pid, signal.SIGCONT)
    equal(monitor.until("lost"), ["lost events, which came too fast"])
    ksft.wait_for("the queue to drain", monitor.is_listening)
    tenant.tectl("device use te0", "label add 1 pop")
    equal(monitor.until("label"), ["te0 label 1 pop"])


ksft.main()
