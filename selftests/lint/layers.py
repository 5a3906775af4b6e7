#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Checks that the files of the module, and those of tesigd, depend on each other in one direction.

A folder may use only those after it in its tree's layers. Folders that stand side by side, as
tesigd's protocols do, may not use each other. No files may include each other in a circle; a .c
file and its header count as one.
"""
import graphlib
import re
import sys
from pathlib import Path
from typing import Iterator, Sequence

TOP = Path(__file__).resolve().parents[2]
# A name that is defined at the top level of a .c file, for other files to use.
DEFINITION = r"^(?!static|typedef)\w[\w *]*?\b(\w+)(?:\(|\[| =)"
# What only tesigd's system/ may call: the clock, chance, the log, and the kernel.
SYSTEM_CALLS = r"\b(clock_gettime|gettimeofday|time|random|rand|getrandom|socket|sendmsg|sendto)\("


class Tree:
    """`layers` has lists of folders, from the top down. "." has main.c."""

    def __init__(self, folder: str, layers: Sequence[Sequence[str]]) -> None:
        self.root, self.layers = TOP / folder, layers
        # Each file's text without its comments and its strings, but for those of its includes.
        self.sources = {
            path.relative_to(self.root): re.sub(r'/\*.*?\*/|(?<!#include )"(?:\\.|[^"\n])*"',
                                                "", path.read_text(), flags=re.S)
            for path in sorted(self.root.rglob("*.[ch]"))}

    def may_use(self, user: Path, used: Path) -> bool:
        return any(str(user.parent) in layers and
                   str(used.parent) in layers[layers.index(str(user.parent)):]
                   for layers in self.layers)

    def includes(self, file: Path) -> Iterator[Path]:
        """Those of the tools' shared folders are left out."""
        for name in re.findall(r'^#include "(.*)"', self.sources[file], re.M):
            if file.parent / name in self.sources:
                yield file.parent / name
            elif self.root.name == "module" or not name.startswith(("lib/", "libteplane/")):
                yield Path(name.removeprefix(f"{self.root.name}/"))

    def upward_includes(self) -> Iterator[str]:
        for file in self.sources:
            for header in self.includes(file):
                if header not in self.sources:
                    yield f"{file} includes {header}, which is not named from the top of the tree"
                elif not self.may_use(file, header):
                    yield f"{file} includes {header}, which is not in a lower layer"

    def upward_names(self) -> Iterator[str]:
        """A header could declare a function of a higher layer, and so hide a call to it."""
        homes = {name: file for file, text in self.sources.items() if file.suffix == ".c"
                 for name in re.findall(DEFINITION, text, re.M) if name.find("_") > 0}
        for file, text in self.sources.items():
            for name in sorted(set(re.findall(r"(?<!struct )(?<!enum )\b\w+", text))):
                if name in homes and not self.may_use(file, homes[name]):
                    yield f"{file} names {name}, which {homes[name]} defines in no lower layer"

    def circles(self) -> Iterator[str]:
        graph: dict[str, set[str]] = {}
        for file in self.sources:
            unit = str(file.with_suffix(""))
            used = {str(header.with_suffix("")) for header in self.includes(file)}
            graph.setdefault(unit, set()).update(used - {unit})
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            yield f"these include each other in a circle: {' <- '.join(error.args[1])}"

    def faults(self) -> list[str]:
        unknown = sorted({str(file.parent) for file in self.sources}.difference(*self.layers))
        faults = ([f"{folder} has no place among the layers" for folder in unknown] or
                  [*self.upward_includes(), *self.upward_names(), *self.circles()])
        return [f"{self.root.name}: {fault}" for fault in faults]


def impurities(daemon: Tree) -> Iterator[str]:
    """Many routers run in one simulator, so they may share no variable, nor ask the system."""
    for file, text in daemon.sources.items():
        if str(file.parent) in (".", "system"):
            continue
        for call in re.findall(SYSTEM_CALLS, text):
            yield f"tesigd: {file} calls {call}(), which is for system/"
        for line in re.findall(r"^(?:\t*static|extern) [^(\n]*[=;].*", text, re.M):
            if not re.search(r"\b(const|names)\b", line):
                yield f"tesigd: {file} has a variable that routers would share: {line.strip()}"


MODULE = Tree("module", [[".", "netlink", "transaction", "device", "fibsync", "datapath", "bridge",
                          "label", "route", "nexthop", "neighbour", "port", "wire", "lib"]])
DAEMON = Tree("userspace-tool/tesigd", [
    [".", *folders, "core", "base"]
    for folders in (["system"], ["ospf"], ["rsvp", "rsvp/head", "rsvp/signal", "rsvp/wire"])])

sys.exit("\n".join([*MODULE.faults(), *DAEMON.faults(), *impurities(DAEMON)]) or None)
