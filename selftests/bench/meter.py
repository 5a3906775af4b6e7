# SPDX-License-Identifier: GPL-2.0
"""What a change of configuration costs, in a VM that has one CPU and counts instructions."""
import functools
import re
import resource
import sys
import time
from pathlib import Path
from typing import NamedTuple

from goals import Goals
from lib.ksft import real_time
from lib.netns import Netns

BATCH = 50_000
NAP = 0.01
# kfree_rcu() may keep an object for 5 s. A sleep takes none of the host's time.
SETTLING = 6


class Effort(NamedTuple):
    instructions: float  # of all tasks, while it ran
    sleeps: int = 0
    hog_ms: float = 0  # the longest that it kept a real-time task off the CPU
    output: str = ""


def clocks() -> tuple[int, int]:
    """The nanoseconds that the CPU has been busy, and how often our children have slept."""
    found = re.search(r"idle_sleeptime *: (\d+)", Path("/proc/timer_list").read_text())
    assert found
    return (time.monotonic_ns() - int(found[1]),
            resource.getrusage(resource.RUSAGE_CHILDREN).ru_nvcsw)


def watch(ns: Netns, command: str) -> Effort:
    time.sleep(SETTLING)
    hog, before = 0.0, clocks()
    with real_time(), ns.started("bash", "-o", "pipefail", "-c", command) as process:
        while process.poll() is None:
            due = time.monotonic() + NAP
            time.sleep(NAP)
            hog = max(hog, time.monotonic() - due)
        output, errors = process.communicate()
    if process.returncode:
        sys.exit(f"{command}: {errors}")
    busy, sleeps = (new - old for new, old in zip(clocks(), before))
    return Effort(busy, sleeps, 1000 * hog, output.strip())


@functools.cache
def overhead(ns: Netns) -> float:
    return min(watch(ns, "").instructions for _ in range(2))


def effort(ns: Netns, command: str) -> Effort:
    """Runs a shell command that prints little."""
    total = watch(ns, command)
    return total._replace(instructions=total.instructions - overhead(ns))


def judge_manners(goals: Goals, name: str, efforts: list[Effort], size: int) -> None:
    """To wait for a grace period is to sleep. So is to read a program from the host's disk."""
    goals.at_most(f"{name}, sleeps per entry", max(one.sleeps for one in efforts) / size, 0.2)
    goals.at_most(f"{name}, ms that another task waits", max(one.hog_ms for one in efforts), 100)


def batches(tool: str, lines: list[str]) -> str:
    """A command that has the tool run the lines. ip keeps 4 KiB for each, so they come in parts."""
    commands = []
    for start in range(0, len(lines), BATCH):
        Path(f"/tmp/batch{start}").write_text("\n".join(lines[start:start + BATCH]) + "\n")
        commands.append(f"{tool} -b /tmp/batch{start}")
    return " && ".join(commands)


def memory_now() -> int:
    """All that is neither free, nor a program's, nor a cache."""
    for shrink in Path("/sys/kernel/slab").glob("*/shrink"):
        if not shrink.parent.is_symlink():
            shrink.write_text("1")
    Path("/proc/sys/vm/stat_refresh").write_text("1")
    kib = {words[0][:-1]: int(words[1])
           for words in map(str.split, Path("/proc/meminfo").read_text().splitlines())}
    # A CPU keeps some free pages to itself.
    spare = sum(int(words[1]) for words in
                map(str.split, Path("/proc/zoneinfo").read_text().splitlines())
                if words[0] == "count:")
    others = ["MemFree", "Active", "Inactive", "Unevictable", "PageTables", "SReclaimable"]
    return 1024 * (kib["MemTotal"] - sum(kib[name] for name in others) - 4 * spare)


def kernel_memory() -> int:
    """In bytes, once what has been deleted is free."""
    last = sys.maxsize
    while True:
        time.sleep(SETTLING)
        now = memory_now()
        if now >= last:
            return last
        last = now
