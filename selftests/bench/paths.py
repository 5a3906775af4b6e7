#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The cost of each path and algorithm, beside its peer's and the floor.

usage: paths.py [PATTERN]    which picks paths by their names; "goals" picks those that have one
"""
import re
import statistics
import sys

import bridging
import replicating
import routing
import switching
from goals import Goals
from rig import NATIVE, Cost, begin, race

CONTESTS = routing.CONTESTS + switching.CONTESTS + replicating.CONTESTS + bridging.CONTESTS
# The most that an own cost may be, in instructions.
OF_PEER = {"IPv4 ECMP": 0.15, "IPv6 ECMP": 0.15, "push": 0.15, "swap": 0.55, "pop": 0.55,
           "bridged": 0.55}
OF_FLOOR = {"IPv4 ECMP": 0.25, "IPv6 ECMP": 0.25, "swap": 0.15, "pop": 0.15, "bridged": 0.15}
ADAPTIVE_OF_ECMP = 1.3
WITH_GOALS = f"^({'|'.join([*OF_PEER, *OF_FLOOR])}|.* adaptive)$"


def speedups(cost: Cost, peer: Cost) -> list[float]:
    """The quartiles of the rounds' ratios of packets a second."""
    return statistics.quantiles(theirs / ours for ours, theirs in zip(cost.totals, peer.totals))


def show(name: str, cost: Cost, peer: Cost) -> None:
    line = (f"{name:32} {cost.total:7.0f} {cost.own:7.0f} {cost.own / cost.floor:9.3f} "
            f"{cost.own / peer.own:8.3f}")
    if NATIVE:
        low, _, high = statistics.quantiles(cost.totals)
        slow, middle, fast = speedups(cost, peer)
        line += f" {low:7.0f} to {high:4.0f} {middle:7.2f} {slow:5.2f} to {fast:4.2f}"
    print(line)


def judge(results: dict[str, tuple[Cost, Cost]]) -> None:
    goals = Goals()
    for name, (cost, peer) in results.items():
        if NATIVE and name in ("IPv4 ECMP", "IPv6 ECMP"):
            goals.at_least(f"{name}, speed over the peer's", speedups(cost, peer)[1], 2)
        if not NATIVE and name in OF_PEER:
            goals.at_most(f"{name}, of the peer's own cost", cost.own / peer.own, OF_PEER[name])
        if not NATIVE and name in OF_FLOOR:
            goals.at_most(f"{name}, of the floor", cost.own / cost.floor, OF_FLOOR[name])
        ecmp = name.replace("adaptive", "ECMP")
        if not NATIVE and ecmp != name and ecmp in results:
            goals.at_most(f"{name}, of ECMP", cost.own / results[ecmp][0].own, ADAPTIVE_OF_ECMP)
    if NATIVE:
        speed, name = min((speedups(*pair)[1], name) for name, pair in results.items())
        goals.at_least(f"the least speed over a peer's ({name})", speed, 1)
    goals.judge()


def main() -> None:
    pattern = sys.argv[1] if sys.argv[1:] else ""
    pattern = WITH_GOALS if pattern == "goals" else pattern
    results = {}
    begin()
    print(f"\n{'':32} {'total':>7} {'own':>7} {'of floor':>9} {'of peer':>8}" +
          f" {'quartiles':>15} {'speed':>7} {'quartiles':>13}" * NATIVE)
    for contest in CONTESTS:
        peer, *ours = contest
        names = [peer, *(name for name in ours if re.search(pattern, name))]
        if names[1:]:
            costs = race([contest[name] for name in names])
            for name, cost in zip(names, costs):
                show(name if name == peer else f"  {name}", cost, costs[0])
            results.update({name: (cost, costs[0]) for name, cost in zip(names[1:], costs[1:])})
    if not results:
        sys.exit(f"No path's name matches {pattern}")
    judge(results)


if __name__ == "__main__":
    main()
