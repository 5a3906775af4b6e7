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
from rig import NATIVE, Contest, Cost, begin, race

CONTESTS = (routing.CONTESTS + switching.CONTESTS + replicating.CONTESTS + bridging.CONTESTS +
            routing.FLOWTABLES)
# The least speed over the peer's, in native time. Every other path has to be as fast as its peer.
SPEEDS = {**{name: 1.1 for contest in switching.CONTESTS for name in list(contest)[1:]},
          "a label that replicates": 1.1, "swap": 1.25, "pop": 1.25, "IPv4 ECMP": 2.5,
          "IPv6 ECMP": 2, "IPv4, mirrored": 2.3, "IPv4, a group per route": 1.7, "bridged": 1.4,
          "bridged, flood to four": 1}
# The most that an own cost may be, in instructions.
OF_PEER = {"IPv4 ECMP": 0.17, "IPv6 ECMP": 0.17, "push": 0.17, "swap": 0.6, "pop": 0.6,
           "bridged": 0.55}
OF_FLOOR = {"IPv4 ECMP": 0.25, "IPv6 ECMP": 0.25, "swap": 0.15, "pop": 0.15, "bridged": 0.15}
ADAPTIVE_OF_ECMP = 1.3
WITH_GOALS = f"^({'|'.join([*OF_PEER, *OF_FLOOR])}|.* adaptive)$"


def speedups(cost: Cost, peer: Cost) -> list[float]:
    """The quartiles of the rounds' ratios of packets a second."""
    return statistics.quantiles(theirs / ours for ours, theirs in zip(cost.totals, peer.totals))


def show(name: str, cost: Cost, peer: Cost) -> None:
    line = (f"{name:36} {cost.total:7.0f} {cost.own:7.0f} {cost.own / cost.floor:9.3f} "
            f"{cost.own / peer.own:8.3f}")
    if NATIVE:
        low, _, high = statistics.quantiles(cost.totals)
        slow, middle, fast = speedups(cost, peer)
        line += f" {low:7.0f} to {high:4.0f} {middle:7.2f} {slow:5.2f} to {fast:4.2f}"
    print(line)


def judge(results: dict[str, tuple[Cost, Cost]]) -> None:
    goals = Goals()
    for name, (cost, peer) in results.items():
        if NATIVE and name in SPEEDS:
            goals.at_least(f"{name}, speed over the peer's", speedups(cost, peer)[1], SPEEDS[name])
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


def chosen(pattern: str) -> list[Contest]:
    """The paths whose names match, each with its peer."""
    contests = [{name: forwarder for number, (name, forwarder) in enumerate(contest.items())
                 if not number or re.search(pattern, name)} for contest in CONTESTS]
    contests = [contest for contest in contests if len(contest) > 1]
    if not contests:
        sys.exit(f"No path's name matches {pattern}")
    return contests


def main() -> None:
    pattern = sys.argv[1] if sys.argv[1:] else ""
    results = {}
    begin()
    print(f"\n{'':36} {'total':>7} {'own':>7} {'of floor':>9} {'of peer':>8}" +
          f" {'quartiles':>15} {'speed':>7} {'quartiles':>13}" * NATIVE)
    for contest in chosen(WITH_GOALS if pattern == "goals" else pattern):
        peer, *ours = contest
        theirs, *costs = race(list(contest.values()))
        show(peer, theirs, theirs)
        for name, cost in zip(ours, costs):
            show(f"  {name}", cost, theirs)
            results[name] = cost, theirs
    judge(results)


if __name__ == "__main__":
    main()
