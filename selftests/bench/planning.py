#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What min-max costs, beside shortest paths, which read and print as much. It runs on the host.

usage: planning.py [FOLDER]
It solves the folder's REPETITA networks, or else two seeded ones with a demand for every pair.
"""
import itertools
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Iterator

from goals import Goals

# Nodes and links, as in Geant2012 and Cogentco.
SIZES = (40, 61), (197, 243)


def made_up(folder: Path) -> Iterator[tuple[Path, Path]]:
    """A ring, with chords that are mostly short."""
    for nodes, count in SIZES:
        dice = random.Random(nodes)
        starts = [*range(nodes), *dice.choices(range(nodes), k=count - nodes)]
        spans = [1] * nodes + [2 + int(dice.random() ** 3 * nodes / 2) for _ in starts[nodes:]]
        masses = [dice.expovariate(1) for _ in range(nodes)]
        links, demands = folder / f"seeded{nodes}.csv", folder / f"demands{nodes}.csv"
        links.write_text("".join(f"r{a},r{(a + span) % nodes},{dice.choice([10, 10, 40])}G\n"
                                 for a, span in zip(starts, spans)))
        demands.write_text("".join(f"r{a},r{b},{4e10 * masses[a] * masses[b] / nodes ** 2:.0f}bit\n"
                                   for a, b in itertools.permutations(range(nodes), 2)))
        yield links, demands


def found(folder: Path) -> Iterator[tuple[Path, Path]]:
    for topology in sorted(folder.glob("*.graph")):
        yield topology, min(folder.glob(f"{topology.stem}.*demands"))


def solve(files: tuple[Path, Path], method: str) -> tuple[Any, float, float]:
    """The plan, seconds and megabytes. time(1) is small, so its child starts small."""
    start = time.monotonic()
    result = subprocess.run(["time", "-f", "%M", "build/teplan", "solve", *map(str, files),
                             "--json", "--method", method], capture_output=True, check=True)
    seconds = time.monotonic() - start
    return json.loads(result.stdout), seconds, int(result.stderr.split()[-1]) / 1000


def main() -> None:
    goals = Goals()
    print(f"{'':10} demands   paths     spf  min-max    gap  seconds  of spf's    MB  of spf's")
    with tempfile.TemporaryDirectory() as scratch:
        for files in found(Path(sys.argv[1])) if any(sys.argv[1:]) else made_up(Path(scratch)):
            base, base_seconds, base_size = solve(files, "spf")
            plan, seconds, size = solve(files, "min-max")
            print(f"{files[0].stem:10} {base['paths']:7} {plan['paths']:7} "
                  f"{base['max_utilisation']:7.1%} {plan['max_utilisation']:8.2%} "
                  f"{plan['gap']:6.2%} {seconds:8.2f} {seconds / base_seconds:9.1f} "
                  f"{size:5.0f} {size / base_size:9.1f}")
            goals.at_most(f"{files[0].stem}, gap", plan["gap"], 0.01)
            goals.at_most(f"{files[0].stem}, time over spf's", seconds / base_seconds, 100)
            goals.at_most(f"{files[0].stem}, memory over spf's", size / base_size, 4)
    goals.judge(on_any_kernel=True)


if __name__ == "__main__":
    main()
