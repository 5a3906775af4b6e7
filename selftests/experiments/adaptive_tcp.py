#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Ten TCP flows over four paths of 2 Mbit/s."""
import struct
import time

from lib.bulk import connections, pump
from lib.paths import Paths
from lib.stream import reordered
from lib.traffic import Capture
from report import Report
from rivals import RIVALS, trials

RATES = [2e6] * 4
FLOWS = 10
WARM_UP, SECONDS = 3, 5


def in_sending_order(packets: list[bytes]) -> list[tuple[int, int]]:
    """A connection counts its packets in the IP header, resent ones too, from a random start.

    It takes both ports to name one: Linux may give two connections the same source port.
    """
    starts: dict[int, int] = {}
    found = []
    for packet in packets:
        ident, ports = struct.unpack_from("!4xH14xI", packet)
        found.append((ports, (ident - starts.setdefault(ports, ident - 1000)) % 65536))
    return found


def run(net: Paths) -> tuple[float, float, float]:
    """The percentage of the total that is filled, TCP's Mbit/s, and the percentage reordered."""
    with connections([(net["source"], net["sink"], net.far)] * FLOWS) as selector:
        with Capture(net["sink"], "join") as early:
            pump(selector, WARM_UP)
            with Capture(net["sink"], "join") as late:
                start = time.monotonic()
                payload = pump(selector, SECONDS)
                late.stop()
                seconds = time.monotonic() - start
                filled = sum(map(len, late.read())) * 8 / seconds / sum(RATES)
            packets = early.read()
    # Let the queues empty before the next run.
    time.sleep(0.5)
    return (100 * filled, payload * 8 / seconds / 1e6,
            100 * reordered(in_sending_order(packets)) / len(packets))


def main() -> None:
    report = Report("algorithm", "seed", "filled_percent", "tcp_mbit", "reordered_percent")
    results: dict[str, list[tuple[float, float, float]]] = {rival: [] for rival in RIVALS}
    with Paths(RATES) as net:
        for rival, seed in trials(net):
            results[rival].append(run(net))
            report.row(rival, seed, *results[rival][-1])
    for rival, runs in results.items():
        filled, _, late = zip(*runs)
        report.note(f"{rival:12} fills {min(filled):.1f}% to {max(filled):.1f}%, and reorders up "
                    f"to {max(late):.3f}%")
    report.goal("adaptive fills 95% and reorders under 0.1%, with every seed",
                all(filled >= 95 and late < 0.1 for filled, _, late in results["adaptive"]))
    report.end()


if __name__ == "__main__":
    main()
