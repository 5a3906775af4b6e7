#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The memory of mirrored routes that have the same next hops, and the cost of their failover.

usage: mirroring.py [PART OF AN ALGORITHM'S NAME]
"""
import sys

from goals import Goals
from lib.frames import V4
from meter import batches, effort, kernel_memory
from rig import Rig
from routing import ALGORITHMS
from workload import next_hops

SIZES = 2_000, 20_000
ROUTE_BYTES = 160
GROWTH = 1.5
# The kernel may take a second to announce a lost carrier.
FAILOVER = "ip link set p1 carrier off; sleep 2"


def measure(algo: str, size: int) -> tuple[float, float]:
    """Returns the bytes for each route, and the instructions of a failover."""
    hops = next_hops(V4, 2 if algo == "lcm" else 4)
    with Rig() as rig:
        rig.start_teplane()
        effort(rig, batches("ip", [f"route add 20.{n >> 8}.{n & 255}.0/24 {hops}"
                                   for n in range(size)]))
        before = kernel_memory()
        rig.tectl(f"device set follow-kernel on algo {algo}")
        memory = kernel_memory() - before
        failover = effort(rig, FAILOVER).instructions
        listed = effort(rig, "tectl -s route show | grep -cw dead").output
        if int(listed) < size:
            sys.exit(f"Only {listed} of {size} routes have lost p1")
    return memory / size, failover


def main() -> None:
    goals = Goals()
    print(f"{'':24} {'bytes a route':>14} {'instructions of a failover':>27}")
    for algo in ["hash-threshold", *ALGORITHMS, "lcm", "spill"]:
        if all(part in algo for part in sys.argv[1:]):
            few, many = runs = [measure(algo, size) for size in SIZES]
            for size, (memory, failover) in zip(SIZES, runs):
                print(f"{size:7,} {algo:16} {memory:14,.0f} {failover:27,.0f}")
            goals.at_most(f"{algo}, bytes for each of {SIZES[-1]:,} routes", many[0], ROUTE_BYTES)
            goals.at_most(f"{algo}, growth of a failover's cost", many[1] / few[1], GROWTH)
    goals.judge()


if __name__ == "__main__":
    main()
