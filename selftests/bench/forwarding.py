#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Instructions per forwarded packet. Documentation/performance.md has the method.

    te_bench --> p0 [ forwarder ] p1..p4 (dummy devices, which count)
"""
import json
import os
import random
import statistics
import struct
import subprocess
import sys
from typing import Callable

from lib import frames
from lib.frames import V4, V6, Family
from lib.ksft import wait_for
from lib.netns import Netns

FLOWS = 4096
PREFIXES = 10000
ROUNDS = 5
OUTS = range(1, 5)
ALGORITHMS = ["hash-threshold", "modulo", "hrw", "resilient", "round-robin", "random"]
GOAL = 0.15  # of the kernel's own cost, on 6.1, for the default algorithm


class Workload:
    """Random /24 or /48 prefixes, and UDP flows to some of them."""

    def __init__(self, family: Family) -> None:
        rng = random.Random(1)
        self.family = family
        if family is V4:
            numbers = rng.sample(range(11 << 16, 127 << 16), PREFIXES)
            networks = [f"{n >> 16}.{n >> 8 & 255}.{n & 255}." for n in numbers]
            self.prefixes = [f"{network}0/24" for network in networks]
        else:
            numbers = rng.sample(range(0x2400 << 32, 0x2c00 << 32), PREFIXES)
            networks = [f"{n >> 32:x}:{n >> 16 & 65535:x}:{n & 65535:x}::" for n in numbers]
            self.prefixes = [f"{network}/48" for network in networks]
        self.frames = [
            frames.ethernet(frames.mac(0, 1), frames.mac(0, 2), family.udp(
                family.addr(0, 2), rng.choice(networks) + "9", 10000 + flow, 9, bytes(18)))
            for flow in range(FLOWS)]


def wire(ns: Netns, family: Family) -> None:
    lines = []
    for i in [0, *OUTS]:
        lines += [f"link add p{i} address {frames.mac(i, 1)} up type dummy",
                  f"link set p{i} arp on",
                  family.addr_add(i, 1, f"p{i}"),
                  f"neigh add {family.addr(i, 2)} lladdr {frames.mac(i, 2)} dev p{i}"]
    ns.sysctl({"net.ipv6.conf.default.addr_gen_mode": 1,
               "net.ipv6.conf.default.router_solicitations": 0})
    ns.ip(*lines)


def next_hops(family: Family) -> str:
    return " ".join(f"nexthop via {family.addr(i, 2)} dev p{i}" for i in OUTS)


def sent(ns: Netns) -> list[int]:
    links = json.loads(ns.run("ip", "-s", "-j", "link").stdout)
    packets = {link["ifname"]: link["stats64"]["tx"]["packets"] for link in links}
    return [packets[f"p{i}"] for i in OUTS]


def measure(ns: Netns, load: Workload, floor: bool = False) -> float:
    """The median of some rounds, after one that warms up. Every frame must leave."""
    job = struct.pack("4I", ns.ifindex("p0"), ns.ifindex("p1") if floor else 0,
                      len(load.frames[0]), FLOWS) + b"".join(load.frames)
    before = sent(ns)
    costs = []
    for _ in range(ROUNDS + 1):
        with ns.entered(), open("/sys/kernel/debug/te_bench", "r+b", buffering=0) as bench:
            bench.write(job)
            costs.append(struct.unpack("Q", bench.read(8))[0] / FLOWS)
    left = [new - old for new, old in zip(sent(ns), before)]
    offered = (ROUNDS + 1) * FLOWS
    # The ports also send a few multicast listener reports of their own.
    if not offered <= sum(left) <= offered + 32 or (not floor and min(left) < offered / 6):
        sys.exit(f"{offered} frames came in, but the four ports sent {left}")
    return float(statistics.median(costs[1:]))


def kernel_ecmp(ns: Netns, load: Workload) -> dict[str, float]:
    ns.sysctl({"net.ipv4.ip_forward": 1, "net.ipv6.conf.all.forwarding": 1,
               "net.ipv4.fib_multipath_hash_policy": 1, "net.ipv6.fib_multipath_hash_policy": 1})
    ns.ip(*(f"route add {prefix} {next_hops(load.family)}" for prefix in load.prefixes))
    return {"kernel ECMP": measure(ns, load)}


def teplane(ns: Netns, load: Workload) -> dict[str, float]:
    hops = next_hops(load.family)
    ns.tectl("device add te0 hash-seed 1", *(f"port add p{i}" for i in [0, *OUTS]),
             f"group add 1 {hops}", *(f"route add {prefix} group 1" for prefix in load.prefixes))
    wait_for("the next hops", lambda: not ns.dead("group"))
    costs = {}
    for algorithm in ALGORITHMS:
        ns.tectl(f"group replace 1 algo {algorithm} {hops}")
        costs[f"teplane {algorithm}"] = measure(ns, load)
    ns.tectl(f"group replace 1 {hops.replace('dev p1', 'dev p1 weight 2')}")
    costs["teplane, unequal weights"] = measure(ns, load)
    ns.tectl(*(f"route replace {prefix} {hops}" for prefix in load.prefixes))
    costs["teplane, a group per route"] = measure(ns, load)
    return costs


def floor(ns: Netns, load: Workload) -> dict[str, float]:
    return {"floor": measure(ns, load, floor=True)}


def compare(family: Family) -> float:
    """Prints a table, and returns the default algorithm's share of the kernel's own cost."""
    load = Workload(family)
    totals: dict[str, float] = {}
    forwarders: list[Callable[[Netns, Workload], dict[str, float]]] = [floor, kernel_ecmp, teplane]
    for forwarder in forwarders:
        with Netns() as ns:
            wire(ns, family)
            totals.update(forwarder(ns, load))

    own = {name: total - totals["floor"] for name, total in totals.items()}
    print(f"\n{str(family):28} {'total':>7} {'own cost':>9} {'of kernel':>10}")
    for name, total in totals.items():
        print(f"{name:28} {total:7.0f} {own[name]:9.0f} {own[name] / own['kernel ECMP']:10.3f}")
    return own["teplane hash-threshold"] / own["kernel ECMP"]


def main() -> None:
    release = os.uname().release
    subprocess.run(["insmod", f"build/{release}/bench/te_bench.ko"], check=True)
    print(f"Instructions per packet on Linux {release}: {FLOWS} flows, {PREFIXES} prefixes")
    worst = max(compare(V4), compare(V6))
    if release.startswith("6.1."):
        print(f"\nGoal: at most {GOAL} of the kernel's own cost. "
              f"{'Met' if worst <= GOAL else 'MISSED'}, with {worst:.3f}.")
        sys.exit(worst > GOAL)


if __name__ == "__main__":
    main()
