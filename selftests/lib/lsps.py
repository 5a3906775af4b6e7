# SPDX-License-Identifier: GPL-2.0
"""Signalled paths from host h1 to host h2, and a stream that shows what they lose.

                 +-- b ------+
    h1 --- a ----+           +--- d --- h2
                 +-- c -- e -+
"""
import socket
import time
from typing import Any, Iterable, Optional

from .frames import V6, Family
from .ksft import equal
from .offer import Source
from .stream import PORT, number_of, receiver, waiting
from .tesigd import Domain

DIAMOND = [("h1", "a"), ("a", "b"), ("b", "d"), ("a", "c"), ("c", "e"), ("e", "d"), ("d", "h2")]
CHAIN = [("h1", "a"), ("a", "b"), ("b", "d"), ("d", "h2")]


class Paths(Domain):
    """Router a is the head, and d the tail."""

    def __init__(self, links: Iterable[tuple[str, str]] = DIAMOND) -> None:
        super().__init__(links)

    def east(self, words: str, family: Family = V6) -> str:
        """The LSP that leads to h2."""
        return (f"east to {self.daemons['d'].address} "
                f"fec {family.subnet(self.link('d', 'h2'))} {words}")

    def extra(self, number: int, words: str, tail: str = "d") -> str:
        """One that no packet takes."""
        return f"x{number} to {self.daemons[tail].address} fec fd99:{number:x}::/32 {words}"

    def ask(self, *lsps: str, head: str = "a") -> None:
        self.daemons[head].lsps = list(lsps)
        if self.daemons[head].process:
            self.daemons[head].reload()

    def paths(self, name: str = "east") -> dict[str, str]:
        """Each path's routers after the head, and its state."""
        nodes = {daemon.address: node for node, daemon in self.daemons.items()}
        paths: dict[str, str] = {}
        for path in self.daemons["a"].lsp(name)["paths"]:
            routers = "".join(nodes[hop] for hop in path["path"])
            paths[routers + "'" * (routers in paths)] = path["state"]
        return paths

    def wait_for_paths(self, name: str = "east", **paths: str) -> None:
        try:
            self.wait(f"{name} by {paths}", lambda: self.paths(name) == paths)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{self.daemons['a'].lsp(name)}") from None

    def wait_for_reason(self, name: str, state: str, part: str) -> None:
        def has_it() -> bool:
            seen[:] = [self.daemons["a"].lsp(name)]
            return bool(seen[0]["state"] == state and part in seen[0].get("reason", ""))

        seen: list[Any] = []
        try:
            self.wait(f"{name} to be {state}: {part}", has_it)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{seen}") from None

    def holdings(self) -> dict[str, tuple[int, int]]:
        """The labels and the reserved bit/s of each router that has any."""
        held = {node: (len(self[node].show("label show proto tesigd")),
                       sum(link["reserved"] for link in daemon.show("neighbour"))
                       if daemon.process else 0) for node, daemon in self.daemons.items()}
        return {node: pair for node, pair in held.items() if any(pair)}

    def wait_for_holdings(self, **expected: tuple[int, float]) -> None:
        try:
            self.wait(f"holdings of {expected}", lambda: self.holdings() == expected, 3)
        except AssertionError as error:
            raise AssertionError(f"{error}\nthey are {self.holdings()}") from None

    def cut(self, node: str, peer: str) -> None:
        self[node].set_link(peer, False)

    def mend(self, node: str, peer: str) -> None:
        self[node].set_link(peer, True)

    def impair(self, how: str, *ends: tuple[str, str]) -> None:
        for node, peer in ends:
            self[node].batch("tc", f"qdisc replace dev {peer} root netem {how}")

    def drop_ospf(self, *ends: tuple[str, str]) -> None:
        for node, peer in ends:
            self[node].batch("tc", f"qdisc add dev {peer} root handle 1: prio",
                             f"qdisc add dev {peer} parent 1:3 netem loss 100%",
                             f"filter add dev {peer} parent 1: protocol ipv6 u32 "
                             "match ip6 protocol 89 0xff flowid 1:3")


class Flow(Source):
    """Numbered datagrams in the background, from as many ports as there are `flows`."""

    def __init__(self, net: Domain, rate: float = 100e3, flows: int = 1, family: Family = V6,
                 source: str = "h1", address: Optional[str] = None, size: int = 250) -> None:
        super().__init__(self._send, size, rate)
        self.net, self.address = net, address or net.addr(family, "h2", "d")
        self.senders = [net[source].socket(family.af, socket.SOCK_DGRAM) for _ in range(flows)]
        self.sink = None if address else receiver(net["h2"], family)
        self.payload = size - 14 - family.header_len - 8
        self.times: list[float] = []
        self._arrived: set[int] = set()

    def __exit__(self, *_: Any) -> None:
        self.stop()
        for end in *self.senders, *filter(None, [self.sink]):
            end.close()

    def _send(self, number: int) -> None:
        self.times.append(time.monotonic())
        self.senders[number % len(self.senders)].sendto(number.to_bytes(self.payload, "big"),
                                                        (self.address, PORT))

    def arrived(self) -> set[int]:
        assert self.sink
        self._arrived.update(number_of(data) for data, _ in waiting(self.sink))
        return self._arrived

    def flows_now(self) -> int:
        """Waits for datagrams that have not been sent yet, and returns the number of the first."""
        first = len(self.times)
        self.net.wait("traffic", lambda: max(self.arrived(), default=-1) >= first + 10)
        return min(number for number in self.arrived() if number >= first)

    def lost_since(self, first: int) -> list[int]:
        end = self.flows_now()
        return sorted(set(range(first, end)) - self.arrived())

    def check_none_lost_since(self, first: int) -> None:
        equal(self.lost_since(first), [], "lost")
