#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Cuts, restarts and would-be storms, on the networks of bridge_fabric.py."""
import collections
import itertools
import random
import select
import socket
import time

from lib.fabric import Fabric, Shape, drain, mesh, random_shape, raw_socket, ring, vl2
from lib.frames import V4
from lib.ksft import between, each, equal, keep, main, wait_at_most, wait_for
from lib.network import Network
from lib.switch import ALL, TEST_TYPE, frame, station

SHAPES = [ring(6, [0, 1, 3]), mesh(4), vl2()]


def numbered(tag, count):
    return [b"%s %d" % (tag, n) for n in range(count)]


def exchange(net, talkers, tag, cut=()):
    """Frames between all of them at once. Each must arrive once, and nowhere else."""
    for host in net.hosts:
        host.inbox().clear()
    expected = {host: {} for host in net.hosts}
    for data in numbered(tag, 400 // len(talkers) ** 2):
        for source, sink in itertools.permutations(talkers, 2):
            source.send(sink.mac, sent := b"%s from %d" % (data, source.number))
            expected[sink][sent] = 1
    for host in talkers:
        host.wait_for(*expected[host])
    net.settle(cut)
    equal([host.inbox() for host in net.hosts], list(expected.values()))


@each(*SHAPES)
@each("near", "far")
def test_a_cut_loses_and_doubles_nothing(shape, end):
    """Each link of the path in turn, with the locks still pointing at it."""
    net = keep(Fabric(shape, "lock-time 3600s"))
    a, b = net.hosts[0], net.hosts[-1]
    net.broadcast_from_all(b"hello")
    for hop in range(len(net.path(a, b))):
        path = net.path(a, b)
        port = path[min(hop, len(path) - 1)]
        port = port if end == "near" else net.far_end(port)
        net.ns.set_link(port, up=False)
        exchange(net, (a, b), port.encode())
        net.broadcast_from_all(port.encode())
        net.ns.set_link(port, up=True)
        net.wait_for_links()
    equal(net.total("unanswered"), 0)


@each(*SHAPES)
def test_a_cut_with_static_arp_entries_and_slow_links(shape):
    net = keep(Fabric(shape))
    a, b = net.hosts[0], net.hosts[-1]
    net.netem("delay 5ms", *(near for near, _ in net.cables))
    net.broadcast_from_all(b"hello")
    ends = [keep(host.socket(V4.af, socket.SOCK_DGRAM)) for host in (a, b)]
    for end, host, other in zip(ends, (a, b), (b, a)):
        host.ip(f"neigh add {other.addr(V4)} lladdr {other.mac} dev eth0")
        end.bind(("", 9))
        end.connect((other.addr(V4), 9))
    net.wait_for_locks()
    cut = net.path(a, b)[-1]
    net.ns.set_link(cut, up=False)
    sent, got = numbered(b"udp", 150), [[], []]
    for data in sent:
        for end in ends:
            end.send(data)

    def all_in():
        for end, received in zip(ends, got):
            while select.select([end], [], [], 0)[0]:
                received.append(end.recv(99))
        return min(map(len, got)) >= len(sent)
    wait_for("the datagrams", all_in)
    net.settle([cut])
    all_in()
    equal([sorted(received) for received in got], [sorted(sent)] * 2)
    assert net.total("path-replies") and not net.total("unanswered")


def is_connected(cables, switches):
    reached = {switches[0]}
    for _ in switches:
        for cable in cables:
            ends = {port.split("-")[0] for port in cable}
            reached |= ends if reached & ends else set()
    return len(reached) == len(switches)


@each(*range(3))
def test_cuts_down_to_a_tree_lose_nothing_on_the_graph_of_seed(seed):
    net = keep(Fabric(random_shape(seed), "lock-time 300ms"))
    net.broadcast_from_all(b"hello")
    rng, left = random.Random(seed), list(net.cables)
    for cable in rng.sample(left, len(left)):
        if is_connected([other for other in left if other != cable], net.shape.switches):
            left.remove(cable)
            net.wait_for_locks()
            net.ns.set_link(rng.choice(cable), up=False)
            exchange(net, net.hosts, cable[0].encode())
    net.broadcast_from_all(b"on the tree")


def test_a_broadcast_right_after_a_cut_reaches_everyone():
    net = keep(Fabric(ring(6), "lock-time 3600s"))
    net.broadcast_from_all(b"before")
    for host in net.hosts:
        host.inbox().clear()
    net.ns.set_link("s0-s1", up=False)
    net.broadcast_from_all(b"after")


@each(*SHAPES)
@each("both ways", "one way")
def test_a_silent_cut_heals_within_three_hellos_and_a_repair(shape, how):
    hello, repair = 1, 0.25
    net = keep(Fabric(shape))
    a, b = net.hosts[0], net.hosts[-1]
    net.broadcast_from_all(b"hello")
    cut = net.path(a, b)[0]
    if how == "both ways":
        net.netem("loss 100%", cut)
    else:
        net.ns.batch("tc", f"qdisc add dev {cut} root netem loss 100%")

    def both_ways_work():
        """The two ends of the link give it up at different times."""
        a.send(b.mac, b"probe")
        b.send(a.mac, b"probe")
        return a.inbox()[b"probe"] and b.inbox()[b"probe"]

    wait_at_most(3 * hello + repair, "healing", both_ways_work)
    exchange(net, (a, b), b"healed", [cut])
    net.netem("loss 0%", cut)
    net.wait_for_links()
    exchange(net, (a, b), b"mended", [cut])


@each(*SHAPES)
@each("restarts", "is flushed")
def test_a_switch_rejoins_and_nothing_circles_when_it(shape, how):
    net = keep(Fabric(shape))
    a, b = net.hosts[0], net.hosts[-1]
    net.netem("delay 10ms", *(near for near, _ in net.cables))
    net.broadcast_from_all(b"hello")
    watch = net.watch()
    for switch in [port.split("-")[0] for port in net.path(a, b)][-2:]:
        lines = [f"device del {switch}", *net.commands(switch)] if how == "restarts" else \
            [f"device use {switch}", "station flush"]
        with net.ns.started("tectl", "-b", "-") as tectl:
            tectl.stdin.write("\n".join(lines))
            tectl.stdin.close()
            number = 0
            while tectl.poll() is None:
                number += 1
                for host, dst in (a, b.mac), (b, a.mac), (a, ALL):
                    host.send(dst, b"meanwhile %s %d" % (switch.encode(), number))
                time.sleep(0.005)
            equal(tectl.returncode, 0)
        net.wait_for_links()
        for host, other in (a, b), (b, a):
            for data in numbered(switch.encode(), 20):
                host.send(other.mac, data)
            other.wait_for(*numbered(switch.encode(), 20))
    net.wait_for_locks()
    crossings = collections.Counter(seen for seen in drain(watch) if b"meanwhile" in seen[1])
    # A held frame may cross a link once on its way out, and once more after the repair.
    between(max(crossings.values()), 1, 2, "crossings of one link by one frame")


def test_a_loop_that_unicast_teaches_is_broken():
    """s1 forgets a, and learns it from s3, whose own way to a is by s2 and s1.

        a - s0 - s1 - b
            |   /  \\
            s3 ---- s2
    """
    shape = Shape("kite", [("s0", "s1"), ("s1", "s2"), ("s2", "s3"), ("s3", "s1"), ("s0", "s3")],
                  ["s0", "s1"])
    net = keep(Fabric(shape))
    a, b = net.hosts

    def teach(host, *without):
        for port in without:
            net.ns.set_link(port, up=False)
        net.wait_for_locks()
        host.send(ALL, b"hello")
        net.wait_for_locks()
        for port in without:
            net.ns.set_link(port, up=True)
        net.wait_for_links()

    teach(a, "s0-s3", "s3-s1")
    teach(b, "s0-s1")
    net.ns.tectl("device use s1", "device set ageing-time 100ms")
    wait_for("s1 to forget", lambda: not net.ns.show("-d s1 stats")[0]["stations"])
    net.ns.tectl("device use s1", "device set ageing-time 300s")
    a.send(b.mac, b"there")
    b.wait_for(b"there")
    wait_for("the loop to be found", lambda: net.total("loops"))
    exchange(net, (a, b), b"back")


@each(*SHAPES)
def test_no_storm_with_a_full_table(shape):
    net = keep(Fabric(shape))
    net.broadcast_from_all(b"known")
    full = shape.links[0][1]
    net.ns.tectl(f"device use {full}", f"device set max-stations {len(net.hosts)}")
    before = net.settle()
    for host in net.hosts:
        host.inbox().clear()
        host.raw.send(frame(ALL, station(100 + host.number), b"new %d" % host.number))
    between(net.settle() - before, 1, 2 * len(net.cables) * len(net.hosts), "frames on cables")
    equal({count for host in net.hosts for count in host.inbox().values()}, {1})
    assert net.total("table-full")
    net.broadcast_from_all(b"still")


def wait_for_one_slow_link(net):
    wait_for("hellos to measure the link", lambda: 2 == sum(
        port.get("rtt", 0) >= 990 for port in net.each_switch("port show")))


@each(*SHAPES)
def test_no_storm_on_a_loop_slower_than_the_lock(shape):
    net = keep(Fabric(shape, "lock-time 150ms"))
    net.netem("delay 500ms", net.cables[0][0])
    wait_for_one_slow_link(net)
    net.broadcast_from_all(b"slow")
    equal(net.total("loops"), 0)


@each(*SHAPES)
def test_a_storm_on_a_loop_that_has_just_become_slow_ends(shape):
    net = keep(Fabric(shape, "lock-time 150ms hello-time 2s"))
    net.netem("delay 500ms", net.cables[0][0])
    for host in net.hosts:
        host.send(ALL, b"once")
    between(net.settle(), 1, 100 * len(net.cables) * len(net.hosts), "frames on cables")
    wait_for_one_slow_link(net)
    net.settle()
    net.wait_for_locks()
    net.broadcast_from_all(b"after")


@each(*SHAPES)
def test_no_storm_with_two_repairs_at_once(shape):
    net = keep(Fabric(shape))
    *callers, sought = net.hosts
    net.netem("delay 10ms", *(near for near, _ in net.cables))
    net.broadcast_from_all(b"hello")
    net.wait_for_locks()
    for switch in set(shape.switches) - {shape.edges[-1]}:
        net.ns.tectl(f"device use {switch}", "station flush")
    watch = net.watch()
    sought.inbox().clear()
    sent = [b"call %d" % caller.number for caller in callers]
    for caller, data in zip(callers, sent):
        caller.send(sought.mac, data)
    sought.wait_for(*sent)
    net.settle()
    equal(sought.inbox(), dict.fromkeys(sent, 1))
    floods = collections.Counter((port, data) for port, data in drain(watch)
                                 if data[12:16] in (b"\x88\xb5\0\1", b"\x88\xb5\0\2"))
    equal(set(floods.values()), {1}, "crossings of one link by one flood")
    between(net.total("path-requests"), 2, 2 * len(shape.switches), "requests")


@each(*SHAPES)
def test_no_storm_for_a_station_that_does_not_exist(shape):
    net = keep(Fabric(shape))
    sent = [b"from %d" % host.number for host in net.hosts]
    for host, data in zip(net.hosts, sent):
        host.send(station(99), data)
    expected = [dict.fromkeys(set(sent) - {own}, 1) for own in sent]
    for host, wanted in zip(net.hosts, expected):
        host.wait_for(*wanted)
    between(net.settle(), 1, 2 * len(net.cables) * len(sent), "frames on cables")
    equal([host.inbox() for host in net.hosts], expected)
    equal((net.total("path-requests"), net.total("unanswered")), (2 * len(sent), len(sent)))


@each("the port's", "another")
@each(*SHAPES)
def test_no_storm_from_a_frame_that_bypasses_its_switch_with(address, shape):
    """A port's own stack sends straight onto the link, and so can any program."""
    net = keep(Fabric(shape))
    port = net.cables[0][0]
    raw = keep(raw_socket(net.ns, port, TEST_TYPE))
    own = address == "the port's"
    watch = net.watch()
    raw.send(frame(ALL, raw.getsockname()[4].hex(":") if own else station(99), b"bypass"))
    net.wait_for_locks()
    crossings = collections.Counter(port for port, data in drain(watch) if b"bypass" in data)
    between(max(crossings.values()), 1, 1 if own else 6, "crossings of one link")


def test_switches_with_default_settings_make_no_storm():
    """Each has a namespace of its own, where every port speaks IPv6."""
    names = ["s0", "s1", "s2"]
    net = keep(Network([("s0", "s1"), ("s1", "s2"), ("s2", "s0")], names, "bridged"))
    for name in names:
        wait_for("hellos", lambda: {port["link"] for port in net[name].show("port")} == {"switch"})
        for peer in net.peers(name):
            with net[name].socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender:
                sender.sendto(b"chatter", ("ff02::1", 9, 0, net[name].ifindex(peer)))
    for name in names:
        wait_for("quiet", lambda: not any(entry["locked"] for entry in net[name].show("station")))
        stats = net[name].show("stats")[0]
        equal(stats["loops"], 0)
        between(max(port["rx-packets"] for port in stats["port"]), 1, 200, "frames")


@each("port del s1-s0", "port set s1-s0 role routed", "port set s1-s0 host-only", "device del s1")
def test_a_switch_that_leaves_a_link_says_so_after(command):
    net = keep(Fabric(ring(5, [0, 2]), "hello-time 3600s"))
    a, b = net.hosts
    net.broadcast_from_all(b"hello")
    net.wait_for_locks()
    net.ns.tectl("device use s1", command)
    for data in numbered(b"after", 20):
        a.send(b.mac, data)
    b.wait_for(*numbered(b"after", 20))


def plug_into_a_hub(net, switches, setting=""):
    net.ns.ip("link add hub up type bridge mcast_snooping 0", *(
        line for switch in switches for line in (
            f"link add name {switch}-hub up type veth peer name hub-{switch}",
            f"link set dev hub-{switch} master hub up")))
    net.ns.tectl(*(line for switch in switches for line in (
        f"device use {switch}", f"port add {switch}-hub role bridged {setting}")))


def test_no_storm_through_a_hub_on_two_host_only_ports():
    net = keep(Fabric(ring(3), "lock-time 100ms"))
    plug_into_a_hub(net, ["s0", "s1"], "host-only")
    wait_for("the ports", lambda: {net.links()[f"s{n}-hub"] for n in (0, 1)} == {"host"})
    a, *others = net.hosts
    a.send(station(99), b"to nobody")
    wait_for("both echoes to be given up", lambda: net.total("unanswered") >= 2)
    net.wait_for_locks()
    equal([host.inbox() for host in others], [{b"to nobody": 1}] * 2)


def test_a_segment_that_three_switches_share_is_shut():
    net = keep(Fabric(ring(3), "hello-time 300ms"))
    plug_into_a_hub(net, net.ports)
    wait_for("all to shut it", lambda: list(net.links().values()).count("shared") == 3)
    net.broadcast_from_all(b"around it")
    net.ns.ip("link del s2-hub")
    wait_for("the other two to use it",
             lambda: {net.links()[f"s{n}-hub"] for n in (0, 1)} == {"switch"})


class Unacquainted(Fabric):
    """No hello gets through, so each switch takes the others for hosts."""

    def start(self):
        self.ns.batch("tc", *(line for cable in self.cables for port in cable for line in (
            f"qdisc add dev {port} root handle 1: prio",
            f"qdisc add dev {port} parent 1:1 pfifo limit 0")))
        super().start()

    def wait_for_links(self):
        wait_for("the ports", lambda: set(self.links().values()) == {"host"})


@each(*SHAPES)
def test_no_storm_before_the_first_hello(shape):
    net = keep(Unacquainted(shape))
    a, b = net.hosts[0], net.hosts[-1]
    a.send(station(99), b"to nobody")
    b.wait_for(b"to nobody")
    between(net.settle(), 1, 2 * len(net.cables), "frames on cables")
    equal([host.inbox() for host in net.hosts], [{}] + [{b"to nobody": 1}] * (len(net.hosts) - 1))
    net.broadcast_from_all(b"early")
    equal(set(net.links().values()), {"host"})
    net.ns.batch("tc", *(f"qdisc del dev {port} root" for cable in net.cables for port in cable))
    Fabric.wait_for_links(net)
    exchange(net, (a, b), b"acquainted")


if __name__ == "__main__":
    main()
