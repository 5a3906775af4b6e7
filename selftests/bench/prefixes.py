#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Large tables of prefixes. Making them is slow under emulation, so the host runs this first."""
import random
import socket
from pathlib import Path
from typing import Callable

FOLDER = Path("build/prefixes")
SIZES = {4: [10_000, 100_000, 1_000_000], 6: [10_000, 200_000]}
# How many in 10,000 have each length. This is roughly the shape of the Internet's tables.
LENGTHS = {
    4: {11: 1, 12: 3, 13: 6, 14: 12, 15: 23, 16: 140, 17: 90, 18: 145, 19: 260, 20: 470, 21: 540,
        22: 1160, 23: 1050, 24: 6100},
    6: {29: 250, 32: 1200, 33: 200, 34: 200, 35: 100, 36: 400, 38: 150, 40: 1000, 42: 150, 44: 1000,
        45: 150, 46: 300, 47: 300, 48: 4600},
}


def path(version: int, size: int) -> Path:
    return FOLDER / f"ipv{version}-{size}"


def ipv4_addresses(rng: random.Random, _: int) -> Callable[[], int]:
    """They keep clear of the rig's links, and of what is never routed."""
    firsts = [first for first in range(11, 224) if first not in (127, 169)]
    return lambda: rng.choice(firsts) << 24 | rng.getrandbits(24)


def ipv6_addresses(rng: random.Random, size: int) -> Callable[[], int]:
    """They crowd into allocations of 32 bits, which makes a table deeper than chance would."""
    blocks = [rng.randrange(0x2400_0000, 0x2c00_0000) for _ in range(size // 6)]
    return lambda: rng.choice(blocks) << 96 | rng.getrandbits(96)


def make(version: int, size: int) -> list[str]:
    """In no order."""
    af, bits = (socket.AF_INET, 32) if version == 4 else (socket.AF_INET6, 128)
    rng = random.Random(size)
    address = (ipv4_addresses if version == 4 else ipv6_addresses)(rng, size)
    found: dict[str, None] = {}
    for length in rng.choices(list(LENGTHS[version]), list(LENGTHS[version].values()), k=size):
        before = len(found)
        while len(found) == before:
            network = address() >> bits - length << bits - length
            found[f"{socket.inet_ntop(af, network.to_bytes(bits // 8, 'big'))}/{length}"] = None
    return list(found)


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    for version, sizes in SIZES.items():
        for size in sizes:
            path(version, size).write_text("\n".join(make(version, size)))


if __name__ == "__main__":
    main()
