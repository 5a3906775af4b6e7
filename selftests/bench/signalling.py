#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tesigd: a cold start, a cut, Hellos beside long listings, and 1,000 paths among 14 routers."""
import itertools
import os
import random
import socket
import struct
import subprocess
import time
from pathlib import Path
from signal import SIGKILL
from typing import Any, Callable

from goals import Goals
from lib.lsps import CHAIN, Flow, Paths
from lib.rsvp import HELLO, RSVP
from lib.tesigd import Domain, Tesigd
from lib.traffic import SO_RCVBUFFORCE

CABLES = ("0-1 0-2 0-7 1-2 1-3 2-5 3-4 3-10 4-5 4-6 5-9 5-13 6-7 7-8 8-9 8-11 8-12 10-11 10-12 "
          "11-13 12-13")
SO_TIMESTAMP = 29
REFRESH = 10  # seconds


def outage(net: Paths, flow: Flow, event: Callable[[], Any] = lambda: None) -> float:
    """The seconds from a cut beyond the head's link until packets pass again. The cut follows
    `event` at once. Counting losses would not do, as a busy CPU holds up the sender too.
    """
    net.wait_for_paths(bd="active", ced="standby")
    first = flow.flows_now()
    event()
    start = time.monotonic()
    net.cut("d", "b")
    last = len(flow.times) - 1
    net.wait_for_paths(ced="active")
    last = max([last, *flow.lost_since(first)])
    net.mend("d", "b")
    return flow.times[last + 1] - start


def diamond(goals: Goals) -> None:
    with Paths() as net, Flow(net, 400e3) as flow:
        for daemon in net.daemons.values():
            daemon.lines = []
        net.ask(net.east("bandwidth 5mbit protect"))
        start = time.monotonic()
        net.start()
        cold = flow.times[flow.flows_now()] - start
        cut = max(outage(net, flow) for _ in range(3))

        net.wait_for_paths(bd="active", ced="standby")
        first = flow.flows_now()
        net.impair("loss 100%", ("b", "d"), ("d", "b"))
        net.wait_for_paths(ced="active")
        silent = len(flow.lost_since(first)) * flow.size * 8 / flow.rate
    print(f"Traffic flows {cold:.1f} s after a cold start. A cut further on stops it for "
          f"{cut * 1000:.0f} ms, or {silent * 1000:.0f} ms if the carrier stays.")
    goals.at_most("seconds from a cold start", cold, 15)
    goals.at_most("seconds out after a cut", cut, 1)


def hellos(goals: Goals) -> None:
    """The longest that the head leaves its neighbour without a Hello."""
    def longest_gap(seconds: float) -> float:
        with net["b"].socket(socket.AF_INET6, socket.SOCK_RAW, RSVP) as tap:
            tap.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"a")
            tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
            tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
            time.sleep(seconds)
            times: list[float] = []
            while not times or times[-1] - times[0] < seconds:
                data, ((_, _, stamp),), _, _ = tap.recvmsg(8, socket.CMSG_SPACE(16))
                whole, micro = struct.unpack("qq", stamp)
                times += [whole + micro / 1e6] * (data[1] == HELLO)
        return max(after - before for before, after in zip(times, times[1:]))

    with Paths(CHAIN) as net:
        for daemon in net.daemons.values():
            daemon.lines = []
        net.ask(*(net.extra(number, "") for number in range(10000)))
        net.start()
        net.wait("the paths", lambda: net["b"].tectl("label show").count("\n") == 10000, 10)
        quiet = longest_gap(5)
        with net["a"].entered():
            readers = [subprocess.Popen(["sh", "-c", "while tectl -j lsp show; do :; done"],
                                        stdout=subprocess.DEVNULL, start_new_session=True)
                       for _ in range(4)]
        asked = longest_gap(10)
        assert all(reader.poll() is None for reader in readers)
        for reader in readers:
            os.killpg(reader.pid, SIGKILL)
            reader.wait()
        assert "stopped answering" not in net.daemons["b"].log()
    print(f"With 10,000 LSPs, Hellos are at most {quiet * 1000:.0f} ms apart, and "
          f"{asked * 1000:.0f} ms while four readers list them all without a pause.")
    goals.at_most("the longest gap between Hellos with readers, over that without", asked / quiet,
                  1.25)


def busy(daemon: Tesigd) -> float:
    assert daemon.process
    return int(Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()[0]) / 1e9


def upkeep(net: Domain) -> float:
    """The daemons' processor seconds in a refresh period. This is a measurement, not a wait."""
    before = sum(map(busy, net.daemons.values()))
    time.sleep(3 * REFRESH)
    return (sum(map(busy, net.daemons.values())) - before) / 3


def signal(net: Domain, count: int) -> tuple[float, int]:
    """Returns the seconds until all are up, and the paths' hops."""
    daemons, dice = list(net.daemons.values()), random.Random(1)
    pairs = list(itertools.permutations(daemons, 2))
    for daemon in daemons:
        daemon.lsps = []
    for number in range(count):
        head, tail = dice.choice(pairs)
        head.lsps.append(f"p{number} to {tail.address} bandwidth 1mbit fec fd99:{number:x}::/32")
    start = time.monotonic()
    for daemon in daemons:
        daemon.reload()
    net.wait("the paths", lambda: all(lsp["state"] == "up" for daemon in daemons
                                      for lsp in daemon.show("lsp")), 10)
    return time.monotonic() - start, sum(len(daemon.show("lsp transit")) for daemon in daemons)


def backbone(goals: Goals) -> None:
    with Domain((f"r{cable.split('-')[0]}", f"r{cable.split('-')[1]}")
                for cable in CABLES.split()) as net:
        for daemon in net.daemons.values():
            daemon.lines = [f"rsvp refresh-time {REFRESH}"]
        net.start({link: "bandwidth 1gbit" for link in net.links})
        net.wait_for_database()
        idle, empty = upkeep(net), [daemon.kilobytes() for daemon in net.daemons.values()]
        print("Paths   Hops  Seconds  Largest daemon, kB  kB a path  us a hop, each refresh")
        print(f"{0:5} {0:6} {'':8} {max(empty):19}")
        costs = []
        for count in 1000, 4000:
            seconds, hops = signal(net, count)
            sizes = [daemon.kilobytes() for daemon in net.daemons.values()]
            costs.append((upkeep(net) - idle) / hops * 1e6)
            print(f"{count:5} {hops:6} {seconds:8.2f} {max(sizes):19} "
                  f"{(sum(sizes) - sum(empty)) / count:10.1f} {costs[-1]:23.0f}")
            signal(net, 0)
    goals.at_most("a refresh among 4,000 paths, over one among 1,000", costs[1] / costs[0], 1.5)


def main() -> None:
    goals = Goals()
    diamond(goals)
    hellos(goals)
    backbone(goals)
    goals.judge()


if __name__ == "__main__":
    main()
