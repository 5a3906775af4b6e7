#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How each path and its peer scale from one CPU to two, in native time.

Both CPUs receive the same flows on the same port, so they share all that a forwarder can share.
Compare the gains, and not the rates: on this kernel, masking interrupts is a system call of the
host, and the peers do that more often.

usage: cpus.py [PATTERN]    which picks paths by their names
"""
import math
import os
import statistics
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from paths import chosen
from rig import Rig, begin

ROUNDS = 15
JOB_NS = 50_000_000


def rate(rig: Rig, passes: int, cpus: list[int]) -> float:
    """Millions of frames a second, of all the CPUs together."""
    job, start = rig.job("p0", rig.load, passes), threading.Barrier(len(cpus))

    def run(cpu: int) -> float:
        os.sched_setaffinity(0, {cpu})
        start.wait()
        return 1000 * passes * len(rig.load) / rig.time(job)

    with rig.forwarding(len(cpus) * (1 + passes)), ThreadPoolExecutor(len(cpus)) as pool:
        return sum(pool.map(run, cpus))


def show(name: str, rig: Rig) -> None:
    passes = math.ceil(JOB_NS / rig.inject("p0", rig.load, 1) / len(rig.load))
    rounds = [((rate(rig, passes, [0]) + rate(rig, passes, [1])) / 2, rate(rig, passes, [0, 1]))
              for _ in range(ROUNDS)]
    one, two = map(statistics.median, zip(*rounds))
    low, gain, high = statistics.quantiles(both / alone for alone, both in rounds)
    print(f"{name:36} {one:8.2f} {two:7.2f} {gain:7.2f} {low:5.2f} to {high:4.2f}")


def main() -> None:
    if len(os.sched_getaffinity(0)) < 2:
        sys.exit("This kernel runs on only one CPU")
    begin("Millions of packets a second")
    print(f"\n{'':36} {'one CPU':>8} {'two':>7} {'gain':>7} {'quartiles':>13}")
    for contest in chosen(sys.argv[1] if sys.argv[1:] else ""):
        for number, (name, set_up) in enumerate(contest.items()):
            with Rig() as rig:
                set_up(rig)
                show("  " * bool(number) + name, rig)


if __name__ == "__main__":
    main()
