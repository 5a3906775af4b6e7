# SPDX-License-Identifier: GPL-2.0
"""Small networks for the planner, and what holds for every plan of one."""
import math
import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, Iterator, NamedTuple

from .ksft import equal
from .planner import Planner

MBIT = 10**6
# A link's index, and the node that sends on it.
Arc = tuple[int, str]


class Link(NamedTuple):
    a: str
    b: str
    mbit: float = 10
    metric: int = 1


class Demand(NamedTuple):
    a: str
    b: str
    mbit: float


def close(got: float, expected: float, what: str = "") -> None:
    assert math.isclose(got, expected, rel_tol=1e-5, abs_tol=1e-9), \
        f"{what}: got {got}, expected {expected}"


def line(names: str, mbit: float = 10) -> list[Link]:
    """Links that join these nodes in a row."""
    nodes = names.split()
    return [Link(a, b, mbit) for a, b in zip(nodes, nodes[1:])]


@dataclass
class Net:
    links: list[Link]
    demands: list[Demand]

    def nodes(self) -> list[str]:
        return sorted({node for link in self.links for node in link[:2]})

    def arcs(self) -> list[Arc]:
        return [(i, node) for i, link in enumerate(self.links) for node in link[:2]]

    def far_end(self, arc: Arc) -> str:
        link = self.links[arc[0]]
        assert arc[1] in link[:2], f"link {arc[0]} does not leave {arc[1]}"
        return link.b if arc[1] == link.a else link.a

    def paths(self, a: str, b: str, seen: tuple[str, ...] = ()) -> Iterator[list[Arc]]:
        """Every one without a loop."""
        if a == b:
            yield []
            return
        for arc in self.arcs():
            if arc[1] == a and self.far_end(arc) not in seen:
                for rest in self.paths(self.far_end(arc), b, (*seen, a)):
                    yield [arc, *rest]

    def metric(self, path: list[Arc]) -> int:
        return sum(self.links[link].metric for link, _ in path)

    def files(self, planner: Planner) -> tuple[str, str]:
        return (planner.write("links.csv", "from,to,rate,metric\n" + "".join(
                    f"{a},{b},{mbit * MBIT:.0f},{metric}\n" for a, b, mbit, metric in self.links)),
                planner.write("demands.csv", "from,to,bandwidth\n" + "".join(
                    f"{a},{b},{mbit * MBIT:.0f}\n" for a, b, mbit in self.demands)))

    def path_of(self, lsp: Any) -> list[Arc]:
        node, end, _ = self.demands[lsp["demand"]]
        path = []
        for link in lsp["links"]:
            path.append((link, node))
            node = self.far_end(path[-1])
        equal(node, end, "the path's end")
        equal(len({node for _, node in path} | {end}), len(path) + 1, "nodes on the path")
        return path

    def routes(self, plan: Any) -> dict[str, float]:
        """The Mbit/s on each path, which is named by its nodes."""
        found: dict[str, float] = defaultdict(float)
        for lsp in plan["lsps"]:
            nodes = [*(node for _, node in self.path_of(lsp)), self.demands[lsp["demand"]].b]
            found[" ".join(nodes)] += lsp["bandwidth"] / MBIT
        return dict(found)

    def loads(self, plan: Any) -> dict[Arc, float]:
        load = dict.fromkeys(self.arcs(), 0.0)
        for lsp in plan["lsps"]:
            for arc in self.path_of(lsp):
                load[arc] += lsp["bandwidth"] / MBIT
        return load

    def check(self, plan: Any) -> None:
        told: dict[int, float] = defaultdict(float)
        for part in plan["lsps"] + plan["left_over"]:
            assert part["bandwidth"] > 0
            told[part["demand"]] += part["bandwidth"] / MBIT
        for i, (a, b, mbit) in enumerate(self.demands):
            close(told[i], mbit * plan["overhead"] if a != b else 0, f"demand {i}")
        close(plan["max_utilisation"], max(
            mbit / self.links[link].mbit for (link, _), mbit in self.loads(plan).items()))
        crowd = Counter(arc for lsp in plan["lsps"] for arc in self.path_of(lsp))
        equal(plan["max_paths_on_a_link"], max(crowd.values(), default=0))

    def solve(self, planner: Planner, *options: str) -> Any:
        plan = planner.json("solve", *self.files(planner), *options)
        self.check(plan)
        return plan


def random_net(seed: int, nodes: int, more_links: int, demands: int,
               rates: tuple[float, ...] = (10, 10, 25, 40)) -> Net:
    """A tree and some more links, which may be parallel."""
    dice = random.Random(seed)
    names = [f"r{i}" for i in range(nodes)]
    pairs = [[names[i], dice.choice(names[max(i - 3, 0):i])] for i in range(1, nodes)]
    pairs += [dice.sample(names, 2) for _ in range(more_links)]
    ends = [dice.sample(names, 2) for _ in range(demands)]
    return Net([Link(a, b, dice.choice(rates), dice.randint(1, 3)) for a, b in pairs],
               [Demand(a, b, dice.randint(1, 60) / 10) for a, b in ends])
