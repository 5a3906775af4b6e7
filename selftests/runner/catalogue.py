# SPDX-License-Identifier: GPL-2.0
"""The scripts that the areas' makefiles list, and which of them a command line asks for."""
import ast
import functools
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

TESTS = Path(__file__).resolve().parents[1]
HOST, UML, SMALL = "host", "uml", "small"
# For the scripts that User-Mode Linux cannot run.
STAND_IN = "6.1"
LEAKS = "debug/leaks"
# Millions of entries are too many for a kernel that keeps a record of each.
TOO_LARGE_TO_DEBUG = "api/capacity"


class Script(NamedTuple):
    name: str  # AREA/SCRIPT
    place: str  # host, guest, qemu or small

    @property
    def area(self) -> str:
        return self.name.partition("/")[0]

    def summary(self) -> str:
        """The first paragraph of its docstring."""
        text = ast.get_docstring(ast.parse((TESTS / f"{self.name}.py").read_text())) or ""
        return " ".join(text.partition("\n\n")[0].split())


class Kind(NamedTuple):
    """Jobs of one kind can share a machine."""
    machine: str
    small: bool


class Job(NamedTuple):
    script: Script
    cases: str  # a part of the names of those to run
    machine: str  # HOST, or a kernel

    @property
    def kind(self) -> Kind:
        return Kind(self.machine, self.script.place == SMALL)

    def __str__(self) -> str:
        return (self.script.name + f":{self.cases}" * bool(self.cases) +
                f" on {self.machine}" * (self.machine != HOST))


def is_debug(kernel: str) -> bool:
    return kernel.endswith("-debug")


@functools.cache
def scripts() -> list[Script]:
    rows = subprocess.check_output(["make", "-s", "-C", TESTS, "list"], text=True).splitlines()
    return [Script(f"{area}/{file.removesuffix('.py')}", place)
            for area, file, place in map(str.split, rows)]


def _sets() -> dict[str, list[str]]:
    return {path.name: [line for line in path.read_text().splitlines() if line[:1] not in "#"]
            for path in (TESTS / "sets").iterdir()}


def _choose(word: str) -> list[tuple[Script, str]]:
    name, _, cases = word.partition(":")
    name = name.removeprefix("selftests/").removesuffix(".py").rstrip("/")
    if word in _sets():
        return [choice for member in _sets()[word] for choice in _choose(member)]
    found = [(script, cases) for script in scripts()
             if name in (script.name, *script.name.split("/"))]
    if not found:
        groups = sorted({script.area for script in scripts()}) + sorted(_sets())
        sys.exit(f"run: there is no test '{name}'. 'selftests/run --list' has the scripts, and "
                 f"these name several: {' '.join(groups)}")
    if cases and len(found) > 1:
        sys.exit(f"run: '{word}' picks cases, so it must name one script and not an area")
    return found


def _is_usual(script: Script, kernel: str) -> bool:
    if script.place == SMALL:
        return kernel != HOST and not is_debug(kernel)
    if is_debug(kernel):
        return script.place != HOST and script.name != TOO_LARGE_TO_DEBUG
    return script.area != "debug"


def _everything(kernel: str) -> list[tuple[Script, str]]:
    return _choose("longest") + [(script, "") for script in scripts() if _is_usual(script, kernel)]


def _machine(script: Script, kernel: str) -> str:
    if script.place == HOST:
        return HOST
    if script.place == SMALL:
        # A debug kernel's own records would fill the guest.
        return kernel.removesuffix("-debug")
    return STAND_IN if script.place == "qemu" and kernel == UML else kernel


def jobs(words: list[str], kernels: list[str]) -> list[Job]:
    """With no kernel, they are for this machine."""
    chosen = [choice for word in words for choice in _choose(word)]
    found = [Job(script, cases, _machine(script, kernel)) for kernel in kernels or [HOST]
             for script, cases in chosen or _everything(kernel)]
    for job in found:
        if job.script.area == "debug" and kernels and not is_debug(job.machine):
            sys.exit(f"run: {job.script.name} needs the kernel of 'make test-debug'")
    return list(dict.fromkeys(found))
