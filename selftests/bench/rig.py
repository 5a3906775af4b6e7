# SPDX-License-Identifier: GPL-2.0
"""A forwarder in a namespace of its own, and the cost of forwarding a frame.

    te_bench --> p0 [ forwarder ] p1..p4 (dummy devices, which count)
"""
import atexit
import contextlib
import functools
import os
import statistics
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

from lib import frames
from lib.frames import V4, V6
from lib.ksft import wait_for
from lib.netns import Netns

OUTS = range(1, 5)
PORTS = [0, *OUTS]
RELEASE = os.uname().release
NATIVE = "-uml-" in RELEASE
ROUNDS, PASSES = (41, 8) if NATIVE else (3, 1)


class Rig(Netns):
    """The forwarder's set-up fills in the last four attributes, and may leave things to close."""

    def __init__(self) -> None:
        super().__init__()
        self.cleanup = contextlib.ExitStack()
        self.sysctl({"net.ipv6.conf.default.addr_gen_mode": 1,
                     "net.ipv6.conf.default.router_solicitations": 0})
        self.ip(*(line for i in PORTS for line in [
            f"link add p{i} address {frames.mac(i, 1)} up type dummy", f"link set p{i} arp on",
            *(family.addr_add(i, 1, f"p{i}") for family in (V4, V6)),
            *(f"neigh add {family.addr(i, 2)} lladdr {frames.mac(i, 2)} dev p{i}"
              for family in (V4, V6))]))
        self.load: list[bytes] = []
        self.copies = 1  # of each frame that must leave
        self.spread = True  # each port must send its part
        self.count: Callable[[], list[int]] = self.sent

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *_: Any) -> None:
        self.cleanup.close()
        self.delete()

    def read(self, name: str) -> str:
        with self.entered():
            return Path("/proc/thread-self/net", name).read_text()

    def sent(self) -> list[int]:
        rows = {words[0]: words for words in map(str.split, self.read("dev").splitlines())}
        return [int(rows[f"p{i}:"][10]) for i in OUTS]

    def forward_by_kernel(self) -> None:
        self.sysctl({"net.ipv4.ip_forward": 1, "net.ipv6.conf.all.forwarding": 1,
                     "net.ipv4.fib_multipath_hash_policy": 1,
                     "net.ipv6.fib_multipath_hash_policy": 1})

    def start_teplane(self, first: str = "routed", rest: str = "routed") -> None:
        """Takes the roles of the ports."""
        self.tectl("device add te0 hash-seed 1",
                   *(f"port add p{i} role {rest if i else first} rate 100gbit" for i in PORTS))
        # A namespace goes in its own time, and others would pay for its netfilter hooks.
        self.cleanup.callback(self.tectl, "device del te0")
        wait_for("the ports", lambda: not any(port["dead"] for port in self.show("port")))

    def job(self, port: str, load: list[bytes], passes: int, floor: bool = False) -> bytes:
        return struct.pack("5I", self.ifindex(port), self.ifindex("p1") if floor else 0, passes,
                           len(load[0]), len(load)) + b"".join(load)

    def time(self, job: bytes) -> int:
        with self.entered(), open("/sys/kernel/debug/te_bench", "r+b", buffering=0) as bench:
            bench.write(job)
            return int(struct.unpack("Q", bench.read(8))[0])

    def inject(self, port: str, load: list[bytes], passes: int = 0, floor: bool = False) -> float:
        """The port receives the frames once, and then `passes` times. Returns a frame's cost."""
        return self.time(self.job(port, load, passes, floor)) / len(load) / max(passes, 1)

    @contextlib.contextmanager
    def forwarding(self, passes: int) -> Iterator[None]:
        """Checks that every frame of that many passes leaves."""
        before = self.count()
        yield
        left = [new - old for new, old in zip(self.count(), before)]
        due = passes * len(self.load) * self.copies
        # The ports also send a few frames of their own.
        if not due <= sum(left) <= due + 32 or (self.spread and min(left) < due / 6):
            sys.exit(f"{due} frames were due, but the counts are {left}")

    def measure(self) -> float:
        """One round."""
        with self.forwarding(1 + PASSES):
            return self.inject("p0", self.load, PASSES)


Forwarder = Callable[[Rig], None]
Contest = dict[str, Forwarder]  # by their names; the first is the peer


class Cost(NamedTuple):
    """Of a frame, in each round."""
    totals: list[float]
    floors: list[float]

    @property
    def total(self) -> float:
        return statistics.median(self.totals)

    @property
    def floor(self) -> float:
        return statistics.median(self.floors)

    @property
    def own(self) -> float:
        return statistics.median(total - floor for total, floor in zip(self.totals, self.floors))


@functools.cache
def bare() -> Rig:
    """Where the floor is measured."""
    rig = Rig()
    atexit.register(rig.delete)
    return rig


def take_turns(rigs: list[Rig]) -> list[Cost]:
    """They do so in each round, so that the machine's moods touch them alike."""
    costs = [Cost([], []) for _ in rigs]
    for _ in range(ROUNDS):
        for rig, cost in zip(rigs, costs):
            # The floor depends on the length of a frame.
            cost.floors.append(bare().inject("p0", rig.load, PASSES, floor=True))
            cost.totals.append(rig.measure())
    return costs


def race_at_once(forwarders: list[Forwarder]) -> list[Cost]:
    with contextlib.ExitStack() as stack:
        rigs = [stack.enter_context(Rig()) for _ in forwarders]
        for forwarder, rig in zip(forwarders, rigs):
            forwarder(rig)
        costs = take_turns(rigs)
    return costs


def race(forwarders: list[Forwarder]) -> list[Cost]:
    if NATIVE:
        return race_at_once(forwarders)
    return [race_at_once([forwarder])[0] for forwarder in forwarders]


def begin(unit: str = "") -> None:
    if not os.path.isdir("/sys/module/te_bench"):
        subprocess.run(["insmod", f"build/{RELEASE}/bench/te_bench.ko"], check=True)
    unit = unit or f"{'Nanoseconds' if NATIVE else 'Instructions'} per packet"
    print(f"{unit} on Linux {RELEASE}")
