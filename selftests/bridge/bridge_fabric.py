#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Real hosts on networks of switches.

    ring: s0 - s1 - .. - s0      mesh: each to each      VL2:  c0  c1
                                                              a0 a1 a2 a3
                                                              t0 t1 t2 t3
"""
import itertools
import json
import tempfile
from pathlib import Path

from lib.control import HELLO, read_control
from lib.fabric import Fabric, drain, mesh, random_shape, raw_socket, ring, vl2
from lib.frames import V4, V6
from lib.ksft import between, contains, each, equal, keep, main, need, wait_at_most, wait_for
from lib.switch import ALL, frame
from lib.traffic import ETH_P_ALL, reaches, send_segmented, transfer

SHAPES = [ring(5), mesh(4), vl2()]


@each(*SHAPES, *map(random_shape, range(6)))
def test_all_reach_all_and_get_each_broadcast_once(shape):
    net = keep(Fabric(shape, ipv6=True))
    watchers = [keep(raw_socket(host, "eth0", ETH_P_ALL)) for host in net.hosts]
    for family, (source, sink) in itertools.product((V4, V6), itertools.permutations(net.hosts, 2)):
        reaches(source, sink, family, sink.addr(family))
    net.broadcast_from_all(b"locked")
    net.wait_for_locks()
    net.broadcast_from_all(b"afresh")
    equal({control.op for watcher in watchers for _, sent in drain(watcher)
           if (control := read_control(sent))} - {HELLO}, set(), "control frames at hosts")
    equal((net.total("loops"), net.total("unanswered")), (0, 0))


@each(V4, V6)
def test_offloaded_traffic_arrives_intact(family):
    net = keep(Fabric(ring(4, [0, 2]), ipv6=True))
    a, b = net.hosts
    transfer(a, b, family, b.addr(family), 10_000_000)
    send_segmented(a, b, family, b.addr(family))


@each("short", "long")
def test_the_faster_branch_is_chosen_when_it_is_the(which):
    net = keep(Fabric(ring(5, [0, 2])))
    a, b = net.hosts
    branches = {"short": ["s0-s1", "s1-s2"], "long": ["s0-s4", "s4-s3", "s3-s2"]}
    fast = branches.pop(which)
    net.netem("delay 150ms", *(slow[1] for slow in branches.values()))
    reaches(a, b, V4, b.addr(V4))
    equal(net.path(a, b), fast)
    equal([net.far_end(port) for port in reversed(net.path(b, a))], fast)


def test_host_pairs_spread_over_the_fabric():
    net = keep(Fabric(vl2()))
    first, _, last, _ = net.hosts
    macs = [(f"02:aa:00:00:00:{n:02x}", f"02:bb:00:00:00:{n:02x}") for n in range(64)]
    for near, far in macs:
        first.raw.send(frame(ALL, near, b"ask " + near.encode()))
        last.wait_for(b"ask " + near.encode())
        last.raw.send(frame(near, far, b"answer"))
    wait_for("the answers", lambda: first.inbox()[b"answer"] == len(macs))
    watch = net.watch()
    for near, far in macs:
        first.raw.send(frame(far, near, b"data"))
    wait_for("the data", lambda: last.inbox()[b"data"] == len(macs))
    crossed = [port for port, sent in drain(watch) if sent[14:18] == b"data"]
    equal(len(crossed), 5 * len(macs), "every pair takes a shortest path")
    for port in "c0-a0", "c0-a1", "c1-a0", "c1-a1", "t2-a2", "t2-a3":
        between(crossed.count(port), 3, 55, f"pairs by {port}")


@each(*SHAPES)
def test_a_silent_host_is_found(shape):
    net = keep(Fabric(shape))
    source, *others = net.hosts
    sent = [b"%d" % n * 1500 for n in range(5)]
    for data in sent:
        source.send(others[-1].mac, data)
    for host in others:
        host.wait_for(*sent)
    net.settle()
    equal([host.inbox() for host in net.hosts], [{}] + [dict.fromkeys(sent, 1)] * len(others))
    source.ip(f"neigh add {others[0].addr(V4)} lladdr {others[0].mac} dev eth0")
    transfer(source, others[0], V4, others[0].addr(V4), 100_000)


@each("while locked", "later")
@each("unplugged", "left behind a hub")
def test_a_host_that_moves_is_reached_within_two_seconds(old_port, when):
    net = keep(Fabric(ring(4, [0, 1, 3])))
    caller, old, new = net.hosts
    new.ip(f"link set eth0 address {old.mac}", f"addr add {old.addr(V4)}/24 dev eth0")
    caller.ip(f"neigh add {old.addr(V4)} lladdr {old.mac} dev eth0")
    old.send(ALL, b"here")
    caller.wait_for(b"here")
    if when == "later":
        net.wait_for_locks()
    else:
        wait_for("the lock to be 50 ms old", lambda: net.ns.show("-d s3 station")[0]["age"] >= 50)
    if old_port == "unplugged":
        old.set_link("eth0", up=False)

    def call_and_answer():
        caller.send(old.mac, b"call")
        if new.inbox()[b"call"]:
            new.raw.send(frame(caller.mac, old.mac, b"answer"))
        return caller.inbox()[b"answer"]

    new.raw.send(frame(ALL, old.mac, b"moved"))
    wait_at_most(2, "the move", call_and_answer)
    reaches(caller, new, V4, old.addr(V4))


def test_a_host_that_moves_and_sends_only_unicast_is_reached():
    net = keep(Fabric(ring(4, [0, 1, 3])))
    caller, old, new = net.hosts
    caller.send(ALL, b"who")
    old.wait_for(b"who")
    old.send(caller.mac, b"me")
    caller.wait_for(b"me")
    new.raw.send(frame(caller.mac, old.mac, b"moved"))
    wait_for("a frame to arrive", lambda: caller.send(old.mac, b"call") or new.inbox()[b"call"])


def test_dhcp():
    need("busybox")
    net = keep(Fabric(vl2()))
    server, *clients = net.hosts
    folder = Path(keep(tempfile.TemporaryDirectory()))
    (folder / "leases").touch()
    (folder / "conf").write_text(f"interface eth0\nstart 10.0.0.100\nend 10.0.0.109\n"
                                 f"max_leases 10\nlease_file {folder}/leases\n")
    keep(server.started("busybox", "udhcpd", "-f", "-a", "50", str(folder / "conf")))
    leases = set()
    for client in clients:
        client.ip("addr flush dev eth0")
        said = client.run("busybox", "udhcpc", "-fnq", "-t20", "-T1", "-s", "/bin/true").stderr
        contains(said, "obtained from 10.0.0.1")
        leases.add(said.split("lease of ")[1].split()[0])
    equal(len(leases), len(clients))


def test_duplicate_address_detection():
    net = keep(Fabric(mesh(4), ipv6=True))
    owner, newcomer = net.hosts[:2]
    # With no nonce, a host would take its own solicitation for a rival's, were it to come back.
    newcomer.sysctl({"net.ipv6.conf.eth0.accept_dad": 1, "net.ipv6.conf.all.enhanced_dad": 0,
                     "net.ipv6.conf.eth0.enhanced_dad": 0})
    taken, free = owner.addr(V6), V6.addr(0, 99)
    newcomer.ip(*(f"addr add {address}/64 dev eth0" for address in (taken, free)))
    shown = json.loads(newcomer.run("ip", "-j", "-6", "addr", "show", "eth0").stdout)
    flags = {entry["local"]: {"tentative", "dadfailed"} & set(entry)
             for entry in shown[0]["addr_info"]}
    equal((flags[taken], flags[free]), ({"tentative", "dadfailed"}, set()))


def test_vlans_do_not_leak():
    """Two hosts have the same addresses, each in a VLAN of its own."""
    net = keep(Fabric(ring(4, [0, 1, 2])))
    caller, *twins = net.hosts
    for vlan, twin in zip((10, 20), twins):
        twin.ip("link set eth0 address 02:00:00:00:99:99")
        for host, number in (caller, 1), (twin, 2):
            host.ip(f"link add v{vlan} link eth0 up type vlan id {vlan}",
                    f"addr add 10.{vlan}.0.{number}/24 dev v{vlan}")
        reaches(caller, twin, V4, f"10.{vlan}.0.2")
    watchers = [keep(raw_socket(twin, "eth0", ETH_P_ALL)) for twin in twins]
    for cut in False, True:
        if cut:
            net.ns.set_link("s0-s1", up=False)
        for vlan, twin in zip((10, 20), twins):
            reaches(caller, twin, V4, f"10.{vlan}.0.2")
    equal([{V4.read(sent[14:]).dst for _, sent in drain(watcher) if sent[12:14] == b"\x08\x00"}
           for watcher in watchers], [{"10.10.0.2"}, {"10.20.0.2"}])


if __name__ == "__main__":
    main()
