#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How the tables grow, beside the kernel's: a packet's cost, memory, and the time to change them.

usage: scale.py [MOST]    which leaves out the tables with more entries
"""
import sys
from typing import NamedTuple

from goals import Goals
from lib.labels import MAX_LABEL
from meter import Effort, effort, judge_manners, kernel_memory
from rig import Rig, begin, take_turns
from tables import KINDS, Maker, labels

GROWTH = 1.5
# A trie gets deeper. Over these sizes, quadratic time would grow 10 to 100 times.
TIME_GROWTH = 2
LABEL_GROWTH = 1.02
ROUTE_BYTES = 128


class Row(NamedTuple):
    packet: float  # its own cost
    # These four are for each entry.
    memory: float
    load: float
    show: float
    flush: float
    efforts: list[Effort]


def measure(make: Maker, size: int) -> Row:
    with Rig() as rig:
        table = make(rig, size)
        count = f"{table.show} | wc -l"
        # This also brings the programs into the cache.
        counts = [effort(rig, count).output]
        empty = kernel_memory()
        efforts = [table.fill()]
        memory = kernel_memory() - empty
        packet = take_turns([rig])[0].own
        efforts += [effort(rig, count), effort(rig, table.flush)]
        counts += [efforts[1].output, effort(rig, count).output]
        if counts != ["0", str(size), "0"]:
            sys.exit(f"{table.show} had {counts} lines, and not 0, {size} and 0")
    load, show, flush = (one.instructions / size for one in efforts)
    return Row(packet, memory / size, load, show, flush, efforts)


def judge(goals: Goals, name: str, peers: dict[int, Row], rows: dict[int, Row]) -> None:
    first, last = rows[min(rows)], rows[max(rows)]
    if "routes" in name:
        goals.at_most(f"{name}, bytes", max(row.memory for row in rows.values()), ROUTE_BYTES)
    if "stations" not in name:
        goals.at_most(f"{name}, loading, of ip's time",
                      max(rows[size].load / peers[size].load for size in rows), 1)
    goals.at_most(f"{name}, growth of a packet's cost", last.packet / first.packet,
                  LABEL_GROWTH if "labels" in name else GROWTH)
    goals.at_most(f"{name}, growth of an entry's time",
                  max(last.load / first.load, last.show / first.show, last.flush / first.flush),
                  TIME_GROWTH)
    judge_manners(goals, name, last.efforts, max(rows))


def swap_cost(count: int) -> float:
    with Rig() as rig:
        labels(shared=True)(rig, count).fill()
        cost = take_turns([rig])[0].own
    return cost


def main() -> None:
    most = int(sys.argv[1]) if any(sys.argv[1:]) else sys.maxsize
    goals = Goals()
    begin()
    print(f"\n{'':46}" + "".join(f"{name:>9}" for name in Row._fields[:-1]))
    for kind, (sizes, makers) in KINDS.items():
        rows: dict[str, dict[int, Row]] = {name: {} for name in makers}
        for size in [sizes[0], *(size for size in sizes[1:] if size <= most)]:
            for name, make in makers.items():
                row = rows[name][size] = measure(make, size)
                print(f"{size:9,} {kind:20} {name:15}" +
                      "".join(f"{n:9,.0f}" for n in row[:-1]))
        peer, *ours = makers
        for name in ours:
            judge(goals, kind if name == "teplane" else f"{kind}, {name}", rows[peer], rows[name])
    swaps = swap_cost(10), swap_cost(min(most, MAX_LABEL))
    goals.at_most(f"a swap with {min(most, MAX_LABEL):,} labels, against 10", swaps[1] / swaps[0],
                  LABEL_GROWTH)
    goals.judge()


if __name__ == "__main__":
    main()
