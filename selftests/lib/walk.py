# SPDX-License-Identifier: GPL-2.0
"""Walks packets through the routers' files of a plan, as the module would."""
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

from .ksft import equal


class Walk(NamedTuple):
    share: float
    links: tuple[int, ...]
    end: int
    depth: int


class Routers:
    """Routers are known by their indices. `cut` is a link that is down."""

    def __init__(self, folder: Path) -> None:
        lab = json.loads((folder / "lab.json").read_text())
        self.prefixes = [router["prefix"] for router in lab["routers"]]
        self.cut: Optional[int] = None
        self.ports = {(near["router"], near["port"]):
                      (near["link"], far["router"], lab["routers"][far["router"]]["link_local"])
                      for cable in lab["cables"]
                      for near, far in (cable["ends"], cable["ends"][::-1]) if "link" in near}
        self.tables = [self._read(folder / f"routers/{router['key']}.conf")
                       for router in lab["routers"]]

    @staticmethod
    def _read(file: Path) -> dict[str, list[str]]:
        text = re.sub(r" *#.*|\\\n", "", file.read_text())
        entries = re.findall(r"^(route|label|group) add (\S+(?: from \S+)?)(.*)", text, re.M)
        table = {f"{kind} {key}": [hop for hop in rest.split("nexthop") if hop.strip()]
                 for kind, key, rest in entries}
        equal(len(table), len(entries), f"distinct entries in {file.name}")
        return table

    def labels(self) -> int:
        return sum(key.startswith("label") for table in self.tables for key in table)

    def _is_cut(self, node: int, hop: str) -> bool:
        port = re.search(r"dev (eth[1-9]\d*)", hop)
        return bool(port and self.ports[node, port[1]][0] == self.cut)

    def _choices(self, node: int, key: str) -> Iterator[tuple[float, str]]:
        live = [hop for hop in self.tables[node][key] if not self._is_cut(node, hop)]
        hops = [hop for hop in live if "backup" not in hop] or live
        weights = [int((re.findall(r"weight (\d+)", hop) or [1])[0]) for hop in hops]
        for weight, hop in zip(weights, hops):
            group = re.search(r"group \d+", hop)
            for share, chosen in self._choices(node, group[0]) if group else [(1, hop)]:
                yield share * weight / sum(weights), chosen

    def _follow(self, walk: Walk, key: str, stack: list[str]) -> Iterator[Walk]:
        assert len(walk.links) < 100, f"a loop: {walk.links}"
        for share, hop in self._choices(walk.end, key):
            labels = stack.copy()
            for operation, label in re.findall(r"(push|swap|pop) ?(\d*)", hop):
                if operation != "push":
                    labels.pop()
                labels += [label] if label else []
            here = walk._replace(share=walk.share * share, depth=max(walk.depth, len(labels)))
            if way := re.search(r"via (\S+) dev (\S+)", hop):
                link, node, address = self.ports[walk.end, way[2]]
                equal(way[1], address, "the gateway")
                here = here._replace(links=(*walk.links, link), end=node)
            if labels:
                yield from self._follow(here, f"label {labels[-1]}", labels)
            else:
                yield here

    def walks(self, a: int, b: int) -> list[Walk]:
        """How the paths from a to b end, each when its last label is off."""
        key = f"route {self.prefixes[b]} from {self.prefixes[a]}"
        return list(self._follow(Walk(1, (), a, 0), key, []))

    def shares(self, a: int, b: int) -> dict[tuple[int, ...], float]:
        found: dict[tuple[int, ...], float] = defaultdict(float)
        for walk in self.walks(a, b):
            equal(walk.end, b, f"the end of {walk.links}")
            found[walk.links] += walk.share
        return found

    def plain_step(self, a: int, b: int) -> Walk:
        """To the next router that routes a packet for b which no path claims."""
        walk, = self._follow(Walk(1, (), a, 0), f"route {self.prefixes[b]}", [])
        return walk
