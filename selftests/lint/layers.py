#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Checks that the module's files depend on each other in one direction.

A folder may use only those after it in LAYERS. Within a folder, no files may include each other
in a circle; a .c file and its header count as one.
"""
import graphlib
import re
import sys
from pathlib import Path
from typing import Iterator

MODULE = Path(__file__).resolve().parents[2] / "module"
# "." has main.c.
LAYERS = [".", "netlink", "transaction", "device", "fibsync", "datapath", "bridge", "label",
          "route", "nexthop", "neighbour", "port", "wire", "lib"]

Sources = dict[Path, str]


def read_sources() -> Sources:
    """Each file's text without its comments, by its path in the module."""
    return {path.relative_to(MODULE): re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
            for path in sorted(MODULE.rglob("*.[ch]"))}


def is_above(upper: Path, lower: Path) -> bool:
    return LAYERS.index(str(upper.parent)) < LAYERS.index(str(lower.parent))


def includes(sources: Sources, file: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', sources[file], re.M)
    return [file.parent / name if file.parent / name in sources else Path(name) for name in names]


def upward_includes(sources: Sources) -> Iterator[str]:
    for file in sources:
        for header in includes(sources, file):
            if header not in sources:
                yield f"{file} includes {header}, which is not named from the top of the module"
            elif is_above(header, file):
                yield f"{file} includes {header}, which is in a higher layer"


def upward_names(sources: Sources) -> Iterator[str]:
    """A header could declare a function of a higher layer, and so hide a call to it."""
    homes = {name: file for file, text in sources.items() if file.suffix == ".c"
             for name in re.findall(r"^(?!static)\w[\w *]*?\b(te_\w+)(?:\(|\[| =)", text, re.M)}
    for file, text in sources.items():
        for name in sorted(set(re.findall(r"(?<!struct )(?<!enum )\bte_\w+", text))):
            if name in homes and is_above(homes[name], file):
                yield f"{file} names {name}, which {homes[name]} defines in a higher layer"


def circles(sources: Sources) -> Iterator[str]:
    graph: dict[str, set[str]] = {}
    for file in sources:
        unit = str(file.with_suffix(""))
        used = {str(header.with_suffix("")) for header in includes(sources, file)}
        graph.setdefault(unit, set()).update(used - {unit})
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield f"these include each other in a circle: {' <- '.join(error.args[1])}"


def faults(sources: Sources) -> list[str]:
    unknown = sorted({str(file.parent) for file in sources} - set(LAYERS))
    if unknown:
        return [f"module/{folder} has no place in LAYERS" for folder in unknown]
    return [*upward_includes(sources), *upward_names(sources), *circles(sources)]


sys.exit("\n".join(faults(read_sources())) or None)
