#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The time to change one entry among few and among many, for each thing that entries can share.

usage: changes.py [PART OF A NAME]
"""
import sys
from typing import NamedTuple

from goals import Goals
from meter import Effort, batches, effort, judge_manners
from rig import Rig

SIZES = 2_000, 20_000
GROWTH = 1.5
STEPS = ["add", "replace", "del", "port del"]
ONE, EACH = "via fe80::1", "via fe80::{n:x}"


class Shape(NamedTuple):
    """`n` is an entry's number. p1 has carrier and p2 has none."""
    key: str
    target: str
    noun: str = "route"
    port: str = "p1"


PREFIX = "2400:{n:x}::/32"
SHAPES = {
    "one neighbour": Shape(PREFIX, f"{ONE} dev p1"),
    "a neighbour each": Shape(PREFIX, f"{EACH} dev p1"),
    "a dead neighbour each": Shape(PREFIX, f"{EACH} dev p2", port="p2"),
    "one nested group": Shape(PREFIX, "nexthop group 99999"),
    "one prefix, by source": Shape(f"2400::/16 from {PREFIX}", f"{ONE} dev p1"),
    "one tunnel": Shape(PREFIX, f"push 5 gpt src fd00::1 dst fd01::1 {ONE} dev p1"),
    "a tunnel each": Shape(PREFIX, f"push 5 gpt src fd00::1 dst fd01::{{n:x}} {ONE} dev p1"),
    "labels": Shape("{n}", f"swap 5 {ONE} dev p1", "label"),
    "groups": Shape("{n}", f"{ONE} dev p1", "group"),
}


def measure(shape: Shape, size: int) -> list[Effort]:
    """For each of the steps."""
    def batch(verb: str, target: str) -> str:
        line = f"{shape.noun} {verb} {shape.key} {target}"
        return batches("tectl", [line.format(n=1 + n) for n in range(size)])

    with Rig() as rig:
        rig.start_teplane(rest="core")
        rig.ip("link set p2 carrier off")
        rig.tectl(f"group add 99999 {ONE} dev p1")
        efforts = [effort(rig, batch(verb, target)) for verb, target in
                   [("add", shape.target), ("replace", shape.target), ("del", "")]]
        effort(rig, batch("add", shape.target))
        efforts.append(effort(rig, f"tectl port del {shape.port}"))
        if rig.tectl(f"{shape.noun} show"):
            sys.exit(f"Entries outlived their port: {shape}")
    return efforts


def main() -> None:
    goals = Goals()
    print(f"Instructions per entry\n\n{'':32}" + "".join(f"{step:>10}" for step in STEPS))
    for name, shape in SHAPES.items():
        if all(part in name for part in sys.argv[1:]):
            runs = {size: measure(shape, size) for size in SIZES}
            few, many = ([one.instructions / size for one in runs[size]] for size in SIZES)
            for size, costs in zip(SIZES, (few, many)):
                print(f"{size:7,} {name:24}" + "".join(f"{cost:10,.0f}" for cost in costs))
            goals.at_most(f"{name}, growth of an entry's time",
                          max(new / old for old, new in zip(few, many)), GROWTH)
            judge_manners(goals, name, runs[SIZES[-1]], SIZES[-1])
    goals.judge()


if __name__ == "__main__":
    main()
