#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The mirror of a table as large as the Internet's: what each kind of event costs it, and how long
it keeps RTNL or the CPU from a real-time task. Without preemption, the second is at least as long
as it keeps bottom halves off. Last comes the failover of a protected LSP whose head has the mirror.

usage: following.py [NUMBER OF IPV4 ROUTES]
"""
import contextlib
import functools
import itertools
import socket
import struct
import sys
import time
from typing import Any, Callable, Iterator

from goals import Goals
from lib.frames import V4, V6, Family
from lib.genl import ACK, Client, Talker, attrs
from lib.ksft import real_time
from lib.lsps import Flow, Paths
from lib.netns import Netns
from lib.rtnl import Links, route_message
from lib.workers import Workers
from meter import clocks
from rig import Rig
from signalling import outage
from workload import via

MOST_MS = 10
# For an event that touches a few routes, of the work of loading the table.
SMALL_EVENT = 0.002
NAP, CHURN = 0.001, 20
GROUPS = {V4: 10, V6: 20}


@functools.cache
def header(family: Family, nexthop: int, flags: int) -> bytes:
    """A request for a route, without the address that ends it."""
    prefix, size = ("0.0.0.0/24", 4) if family is V4 else ("::/48", 16)
    return route_message(family, prefix, nexthop=nexthop, flags=flags)[:-size]


def request(family: Family, n: int, nexthop: int, flags: int = 0) -> bytes:
    """The prefixes are spread over the address space, as multiplying by an odd number does."""
    return header(family, nexthop, flags) + (
        struct.pack("!I", (32 << 16) + n * 40503 % (1 << 22) << 8) if family is V4 else
        struct.pack("!HI10x", 0x2a00 + n % 16, n * 2654435761 % (1 << 32)))


def count_mirrored(rig: Rig) -> int:
    with Client(rig) as client:
        stats, = client.entries("STATS_GET", attrs(DEVICE=rig.ifindex("te0")))
    count = stats.number("MIRRORED_ROUTES")
    assert count is not None
    return count


def fill(rig: Netns, sizes: dict[Family, int], hop: Callable[[Family, int], str]) -> None:
    """Nearly all routes use one group of each family. A hundred use an object of their own."""
    rig.sysctl({"net.ipv4.nexthop_compat_mode": 0})
    with Talker(rig, socket.NETLINK_ROUTE) as talker:
        for family, group in GROUPS.items():
            rig.ip(*(f"nexthop add id {group + n} {hop(family, n)}" for n in range(1, 5)),
                   f"nexthop add id {group} group {group + 1}/{group + 2}")
            for first in range(0, sizes[family], 1000):
                talker.socket.send(b"".join(request(family, n, group + 4 * (n < 100))
                                            for n in range(first, first + 1000)))
    rig.ip("link add other up type dummy", V4.addr_add(9, 1, "other"), V6.addr_add(9, 1, "other"))


def watch(rig: Rig, command: str, change: str = "") -> tuple[float, float]:
    """The instructions of `command`, and the longest in ms that a request for RTNL is late. The
    kernel's own part of `change`, which holds RTNL as long as it likes, is left out of both.
    """
    longest = 0.0
    with Links(rig) as links, real_time():
        if change:
            rig.run("chrt", "-f", "1", "ip", "-b", "-", input=change + "\n")
        before = clocks()[0]
        with rig.started("sh", "-c", command) as process:
            while process.poll() is None:
                due = time.monotonic() + NAP
                time.sleep(NAP)
                links.is_up("lo")
                longest = max(longest, time.monotonic() - due)
    if process.returncode:
        sys.exit(f"{command} has failed")
    return clocks()[0] - before, 1000 * longest


def failover(sizes: dict[Family, int], goals: Goals) -> None:
    """A request of tesigd's may wait for RTNL at each router, so the goal allows for two waits."""
    def row(name: str, event: Callable[[], Any]) -> None:
        out = 1000 * outage(net, flow, event)
        print(f"{name:44} {out:10.0f}", flush=True)
        goals.at_most(f"a cut {name}, ms more than with no mirror", out - alone, 2 * MOST_MS)

    def wait_for_load() -> None:
        net.wait("the load", lambda: "loading" in head.tectl("device show"))

    with Paths() as net, contextlib.ExitStack() as stack:
        head = net["a"]
        fill(head, sizes, lambda family, n: net.via(family, "a", "bc"[n % 2]))
        net.ask(net.east("bandwidth 5mbit protect"))
        net.start()
        flow = stack.enter_context(Flow(net, 400e3))
        alone = 1000 * max(outage(net, flow) for _ in range(3))
        print(f"\n{'A cut of a protected LSP':44} {'ms out':>10}\n"
              f"{'with no mirror':44} {alone:10.0f}")
        # The path takes longer to come back than a small table does to load.
        net.wait_for_paths(bd="active", ced="standby")
        with head.started("tectl", "device", "set", "follow-kernel", "on") as load:
            row("while the table loads", wait_for_load)
            if load.poll() is not None or load.wait():
                sys.exit("the table did not load during the cut")
        for name, change in [("another interface goes down", "link set other down"),
                             ("a group is replaced", "nexthop replace id 10 group 12/13"),
                             ("a rule is added", "rule add from 10.7.0.0/16 lookup 7")]:
            row(f"after {name}", functools.partial(head.ip, change))


def events(sizes: dict[Family, int], goals: Goals) -> None:
    def churn() -> Iterator[Any]:
        with Talker(rig, socket.NETLINK_ROUTE) as talker:
            for n in itertools.count():
                for family, group in GROUPS.items():
                    talker.talk(request(family, 100 + n * 7919 % (sizes[family] - 100),
                                        group + 3, ACK))
                time.sleep(1 / CHURN)
                yield

    def row(name: str, command: str, change: str = "") -> float:
        cost, late = watch(rig, command, change)
        print(f"{name:44} {cost / 1e6:10,.0f} {late:8.1f}", flush=True)
        goals.at_most(f"{name}, ms that a request is late", late, MOST_MS)
        return cost

    caught_up = "tectl route show 10.1.0.0/24 >/dev/null"
    with Rig() as rig:
        rig.tectl("device add te0", *(f"port add p{n}" for n in range(5)))
        fill(rig, sizes, via)
        print(f"{sizes[V4]:,} IPv4 and {sizes[V6]:,} IPv6 routes\n"
              f"{'':44} {'millions':>10} {'ms late':>8}")
        with Workers(churn):
            load = row(f"on, under {2 * CHURN} changes a second",
                       "tectl device set follow-kernel on")
        goals.at_least("routes that are mirrored", count_mirrored(rig), sum(sizes.values()))
        idle = row("nothing", caught_up)
        for name, command, change in [
                ("another interface goes down", caught_up, "link set other down"),
                ("it is deleted", caught_up, "link del other"),
                ("an object of 100 routes is replaced", caught_up,
                 f"nexthop replace id 14 {via(V4, 0)}"),
                ("it is deleted too", caught_up, "nexthop del id 14"),
                ("the group of all the rest is replaced", caught_up,
                 "nexthop replace id 10 group 12/13"),
                ("a port of that group goes down", caught_up, "link set p3 down"),
                ("a rule is added", caught_up, "rule add from 10.7.0.0/16 lookup 7"),
                ("a local route is added", caught_up, "route add local 10.8.0.0/16 dev lo"),
                ("a port is deleted", f"tectl port del p0 && {caught_up}", ""),
                ("the algorithm is changed", "tectl device set algo resilient", "")]:
            goals.at_most(f"{name}, of the load's work", (row(name, command, change) - idle) / load,
                          SMALL_EVENT * 10 ** 6 / sizes[V4])
        row("all IPv6 routes go with their group", caught_up, "nexthop del id 20")
        row("off", "tectl device set follow-kernel off")


def main() -> None:
    size, goals = int(sys.argv[1] or 10 ** 6) if sys.argv[1:] else 10 ** 6, Goals()
    sizes = {V4: size, V6: size // 5}
    events(sizes, goals)
    failover(sizes, goals)
    goals.judge()


if __name__ == "__main__":
    main()
