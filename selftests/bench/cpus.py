#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How each path and its peer scale from one CPU to two, in native time.

Both CPUs receive the same flows on the same port, so they share all that a forwarder can share.

usage: cpus.py [PATTERN]    which picks paths by their names
"""
import contextlib
import os
import statistics
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from paths import chosen
from rig import Rig, begin

ROUNDS, PASSES = 15, 24


def rate(rig: Rig, cpus: int) -> float:
    """Millions of frames a second, of all CPUs together."""
    job, start = rig.job("p0", rig.load, PASSES), threading.Barrier(cpus)

    def run(cpu: int) -> float:
        os.sched_setaffinity(0, {cpu})
        start.wait()
        return 1000 * PASSES * len(rig.load) / rig.time(job)

    with rig.forwarding(cpus * (1 + PASSES)), ThreadPoolExecutor(cpus) as pool:
        return sum(pool.map(run, range(cpus)))


def median_ratio(tops: list[float], bottoms: list[float]) -> float:
    return statistics.median(top / bottom for top, bottom in zip(tops, bottoms))


def main() -> None:
    if len(os.sched_getaffinity(0)) < 2:
        sys.exit("This kernel runs on only one CPU")
    begin("Millions of packets a second")
    print(f"\n{'':36} {'one CPU':>8} {'two':>7} {'gain':>7} {'speed on two':>13}")
    for contest in chosen(sys.argv[1] if sys.argv[1:] else ""):
        with contextlib.ExitStack() as stack:
            rigs = [stack.enter_context(Rig()) for _ in contest]
            for set_up, rig in zip(contest.values(), rigs):
                set_up(rig)
            rounds = [[(rate(rig, 1), rate(rig, 2)) for rig in rigs] for _ in range(ROUNDS)]
        peers = [rates[0][1] for rates in rounds]
        for number, name in enumerate(contest):
            ones, twos = ([rates[number][cpus] for rates in rounds] for cpus in (0, 1))
            print(f"{'  ' * bool(number) + name:36} {statistics.median(ones):8.2f} "
                  f"{statistics.median(twos):7.2f} {median_ratio(twos, ones):7.2f} "
                  f"{median_ratio(twos, peers):13.2f}")


if __name__ == "__main__":
    main()
