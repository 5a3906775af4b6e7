# SPDX-License-Identifier: GPL-2.0
"""Steady traffic into a router on taps, sent in the background."""
import collections
import threading
from typing import Any, Callable

from .frames import Family
from .ksft import equal, lasting, wait_for
from .router import FAR, Router
from .stream import Pacer, number_of

SIZE = 250  # of a frame
HOLD = 1.5  # seconds, which is six of lcm's usual intervals


def numbered(family: Family, count: int, link: int = FAR) -> list[bytes]:
    """A packet for each flow, which ends in its number."""
    data = SIZE - 14 - family.header_len - 8
    return [family.udp(family.addr(0, 2), family.addr(link, 9), 1024 + flow,
                       data=flow.to_bytes(data, "big")) for flow in range(count)]


def near(*percentages: float) -> list[tuple[float, float]]:
    return [(percent - 3, percent + 3) for percent in percentages]


class Source(Pacer):
    """Calls `send` with each packet's number. `rate`, in bit/s, may be changed at any time."""

    def __init__(self, send: Callable[[int], Any], size: int, rate: float) -> None:
        super().__init__(size)
        self.send = send
        self.rate = rate
        self._thread = threading.Thread(target=self._run)

    def __enter__(self) -> Any:
        self._thread.start()
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop()

    def stop(self) -> None:
        self.rate = 0
        self._thread.join()

    def _run(self) -> None:
        while rate := self.rate:
            for number in self.pace(rate, 0.05):
                self.send(number)


class Offer(Source):
    """The packets take turns."""

    def __init__(self, router: Router, packets: list[bytes], rate: float, port: int = 0) -> None:
        super().__init__(lambda number: router.write([packets[number % len(packets)]], port),
                         14 + len(packets[0]), rate)
        self.router = router
        self.flows = len({*packets})

    def paths(self) -> list[int]:
        """The port that each flow takes from now on."""
        ports: dict[int, int] = {}
        self.router.read()
        while len(ports) < self.flows:
            ports.update((number_of(sent.frame), sent.port) for sent in self.router.read(1))
        return [ports[flow] for flow in range(self.flows)]

    def shares(self, frames: int = 0) -> "collections.Counter[int]":
        """For each port, its percentage of the flows, or of so many frames."""
        self.router.read()
        ports = [sent.port for sent in self.router.read(frames)] if frames else self.paths()
        return collections.Counter({port: round(100 * ports.count(port) / len(ports))
                                    for port in {*ports}})

    def steady_paths(self, rounds: int = 20) -> list[int]:
        paths = self.paths()
        for _ in range(rounds):
            equal(self.paths(), paths)
        return paths

    def wait_for_shares(self, *bounds: tuple[float, float], frames: int = 0,
                        times: int = 3) -> None:
        """For ports 1 and up, the least and the most percent. They must hold `times` in a row, and
        for HOLD seconds of the traffic, so that a balancer which swings through them fails.
        """
        seen: list[list[int]] = []

        def within() -> bool:
            shares = self.shares(frames)
            seen.append([shares[port + 1] for port in range(len(bounds))])
            return all(low <= share <= high for share, (low, high) in zip(seen[-1], bounds))

        try:
            wait_for(f"shares of {bounds} at {self.rate:.0f} bit/s",
                     lasting(HOLD, within, times, lambda: self.count * self.size * 8 / self.rate))
        except AssertionError as error:
            raise AssertionError(f"{error}; the last were {seen[-20:]}") from None
