# SPDX-License-Identifier: GPL-2.0
"""Requests for a batch, and a batch that is committed while the test goes on."""
import ipaddress
import multiprocessing
from typing import Any, Iterable, Iterator

from .genl import UAPI, Client, attrs, in_batch
from .ksft import PATIENCE
from .netns import Netns

BLACKHOLE = {"ACTION": UAPI["ACTION_BLACKHOLE"]}
FLUSHES = ["GROUP_FLUSH", "ROUTE_FLUSH", "LABEL_FLUSH"]


def prefix(text: str) -> dict[str, Any]:
    network = ipaddress.ip_network(text)
    return {"DST": network.network_address.packed, "DST_LEN": network.prefixlen}


class Requests:
    """Makes the requests of a batch for one device, which is given by its ifindex or alias."""

    def __init__(self, device: int) -> None:
        self.device = device

    def __call__(self, cmd: str, **values: Any) -> bytes:
        return in_batch(cmd, attrs(DEVICE=self.device, **values))

    def flushes(self) -> list[bytes]:
        return [self(cmd) for cmd in FLUSHES]

    def numbered(self, cmd: str, key: str, numbers: range, **values: Any) -> Iterator[bytes]:
        """Blocks of requests that differ in `key`: a label, or an IPv4 address as a number."""
        order = "big" if key == "DST" else "little"
        return numbered(self(cmd, **values, **{key: 0}), numbers, order)


def numbered(template: bytes, numbers: range, order: str) -> Iterator[bytes]:
    """Copies of `template` that end in each of `numbers`. Python is too slow to make each alone."""
    size, block = len(template), bytearray(template * 256)
    places = [size - 4, size - 3, size - 2, size - 1][::1 if order == "little" else -1]
    block[places[0]::size] = range(256)
    for base in range(numbers.start & ~255, numbers.stop, 256):
        for place, byte in zip(places[1:], (base >> 8).to_bytes(3, "little")):
            block[place::size] = bytes([byte]) * 256
        yield bytes(block[max(numbers.start - base, 0) * size:(numbers.stop - base) * size])


class Committer:
    """A process that commits a batch. The batch has been uploaded once this has been entered."""

    def __init__(self, ns: Netns, requests: Iterable[bytes]) -> None:
        self._client = Client(ns)
        self._client.upload(requests)
        self.process = multiprocessing.get_context("fork").Process(target=self._commit)

    def _commit(self) -> None:
        raise SystemExit(self._client.commit().error)

    def __enter__(self) -> "Committer":
        self.process.start()
        self._client.socket.close()
        return self

    def __exit__(self, *_: Any) -> None:
        self.process.kill()
        self.process.join()

    def error(self) -> Any:
        """Waits for the batch's errno, or minus the signal that has ended the process."""
        self.process.join(PATIENCE)
        return self.process.exitcode
