#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What "config apply" costs for a large table, and how long it keeps others from RTNL.

The goal for an unchanged file is set against loading its lines with "tectl -b". Loading them with
"config apply" is two to three times as quick, and the ratio to that is shown but not judged.

usage: applying.py [PART OF A NAME]
"""
import os
import sys
import time
from pathlib import Path

import prefixes
from goals import Goals
from lib.frames import V4
from lib.ksft import real_time
from lib.rtnl import Links
from meter import NAP, effort
from rig import Rig
from workload import next_hops, via

SIZE = 500_000
UNCHANGED = 1 / 3
MAX_WAIT_MS = 20
TARGETS = {"a shared group": ("group 1", "group 2"), "a next hop each": (via(V4, 0), via(V4, 1))}


def write_file(rig: Rig, name: str, target: str, size: int) -> str:
    """Returns the command that applies it."""
    lines = [line for line in rig.tectl("config save").splitlines()
             if line.startswith(("device", "port", "group"))]
    entries = prefixes.path(4, max(prefixes.SIZES[4])).read_text().split()[:size]
    path = Path("/tmp", name)
    path.write_text("\n".join([*lines, *(f"route add {entry} {target}" for entry in entries), ""]))
    return f"tectl config apply {path}"


def longest_wait(rig: Rig, command: str) -> float:
    """In ms, of a request that needs RTNL."""
    longest = 0.0
    with Links(rig) as links, real_time(), rig.started("sh", "-c", command) as process:
        while process.poll() is None:
            time.sleep(NAP)
            start = time.monotonic()
            links.is_up("lo")
            longest = max(longest, time.monotonic() - start)
    return 1000 * longest


def measure(goals: Goals, name: str, target: str, other: str) -> None:
    with Rig() as rig:
        rig.start_teplane()
        rig.tectl(*(f"group add {n} {next_hops(V4)}" for n in (1, 2)))
        first, second, empty = (write_file(rig, *how) for how in [
            ("first", target, SIZE), ("second", other, SIZE), ("empty", "", 0)])
        costs = [effort(rig, command).instructions / SIZE
                 for command in (first, first, second, empty)]
        wait = longest_wait(rig, f"{first} && {second} && {empty}")
        rig.run("sed", "-i", "/^route/!d", "/tmp/first")
        by_line = effort(rig, "tectl -b /tmp/first").instructions / SIZE
        for file in "first", "second":
            os.remove(f"/tmp/{file}")
    print(f"{name:20}" + "".join(f"{cost:11,.0f}" for cost in (by_line, *costs)) +
          f"{costs[1] / costs[0]:11.2f}{wait:11.1f}")
    goals.at_most(f"{name}, unchanged over tectl -b", costs[1] / by_line, UNCHANGED)
    goals.at_most(f"{name}, ms of waiting for RTNL", wait, MAX_WAIT_MS)


def main() -> None:
    goals = Goals()
    print(f"Instructions per route, for {SIZE:,} IPv4 routes\n\n{'':20}" + "".join(
        f"{step:>11}" for step in ("tectl -b", "load", "unchanged", "replace", "delete",
                                   "unch./load", "RTNL, ms")))
    for name, targets in TARGETS.items():
        if all(part in name for part in sys.argv[1:]):
            measure(goals, name, *targets)
    goals.judge()


if __name__ == "__main__":
    main()
