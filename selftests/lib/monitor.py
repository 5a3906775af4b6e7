# SPDX-License-Identifier: GPL-2.0
"""A running "tectl monitor"."""
import contextlib
import os
from pathlib import Path
from typing import Any

from .ksft import keep, wait_for
from .netns import Netns

# The number of poll(), and of the recvmsg() in which the first release waited.
WAITS = {"x86_64": (7, 47), "aarch64": (73, 212)}[os.uname().machine]


class Monitor:
    """It lasts until the end of the case, and is listening once it has been made."""

    def __init__(self, ns: Netns, *options: str) -> None:
        self.process = keep(ns.started("tectl", *options, "monitor"))
        assert self.process.stdout
        self.fd, self.text = self.process.stdout.fileno(), b""
        os.set_blocking(self.fd, False)
        wait_for("the monitor to listen", self.is_listening)

    def is_listening(self) -> bool:
        """True while it waits for an event."""
        assert self.process.poll() is None, self.process.communicate()[1]
        here = Path("/proc", str(self.process.pid))
        # Its requests are answered at once, so it sleeps in these only for events.
        return (here / "syscall").read_text().split()[0] in map(str, WAITS)

    def until(self, part: str) -> list[str]:
        """The lines that have not been taken yet, up to the first that has `part`."""
        def find() -> Any:
            with contextlib.suppress(BlockingIOError):
                while more := os.read(self.fd, 1 << 16):
                    self.text += more
            return self.text.find(b"\n", self.text.index(part.encode())) + 1 \
                if part.encode() in self.text else 0

        try:
            end = wait_for(part, find)
        except AssertionError as error:
            raise AssertionError(f"{error}, after {self.text[-2000:]!r}")
        lines, self.text = self.text[:end].decode().splitlines(), self.text[end:]
        return lines
