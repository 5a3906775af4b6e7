# SPDX-License-Identifier: GPL-2.0
"""Networks whose routers run tesigd. Router N has the ID 0.0.0.N and the address fd00::N."""
import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, Optional, Union

from .frames import V4, V6
from .ksft import PATIENCE, wait_for
from .network import Network

# An emulated router that is busy would pass for a silent one.
PATIENT = "rsvp hello-time 2s recovery-time 15s"


class Tesigd:
    """`links` has the words after each link's name, and `lines` the rest of the file."""

    def __init__(self, network: Network, node: str) -> None:
        self.ns, self.node = network[node], node
        number = network.routers.index(node) + 1
        self.id, self.address = f"0.0.0.{number}", f"fd00::{number}"
        self.links = {peer: "bandwidth 10mbit" for peer in network.peers(node)
                      if peer in network.routers}
        self.lines = [PATIENT]
        self.lsps: list[str] = []
        self.program: Union[str, Path] = "tesigd"
        self.environment: dict[str, str] = {}
        self.process: Optional["subprocess.Popen[bytes]"] = None
        self._temporary = tempfile.TemporaryDirectory()
        self.file = Path(self._temporary.name, "tesigd.conf")
        self._log = Path(self._temporary.name, "log")
        self._log.touch()

    def __enter__(self) -> "Tesigd":
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop()
        self._temporary.cleanup()

    def write(self) -> None:
        self.file.write_text("\n".join([
            f"router-id {self.id} address {self.address}", *self.lines,
            *(f"link {peer} {words}" for peer, words in self.links.items()),
            *(f"lsp {lsp}" for lsp in self.lsps)]) + "\n")

    def start(self, stderr: Optional[int] = None) -> None:
        """It logs to a file for log(), unless it is given a descriptor."""
        self.write()
        with self.ns.entered(), open(self._log, "a") as log:
            self.process = subprocess.Popen([self.program, "-c", self.file], stderr=stderr or log,
                                            env={**os.environ, **self.environment})

    def stop(self, how: signal.Signals = signal.SIGKILL) -> Optional[int]:
        process, self.process = self.process, None
        if not process:
            return None
        process.send_signal(how)
        return process.wait(PATIENCE)

    def helper(self) -> int:
        """The ID of the process that opens its file."""
        assert self.process
        return int(Path("/proc/{0}/task/{0}/children".format(self.process.pid)).read_text())

    def kilobytes(self) -> int:
        """Its resident anonymous memory."""
        assert self.process
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("RssAnon:")[2].split()[0])

    def log(self) -> str:
        return self._log.read_text()

    def reload(self, write: bool = True) -> str:
        """Returns what it logged meanwhile."""
        assert self.process
        start = len(self.log())
        self.show("neighbour")
        if write:
            self.write()
        self.process.send_signal(signal.SIGHUP)
        wait_for("the reload", lambda: " reloaded" in self.log()[start:])
        return self.log()[start:]

    def show(self, what: str) -> Any:
        """Waits for a daemon that is still starting."""
        def ask() -> Any:
            assert self.process and self.process.poll() is None, f"{self.node}:\n{self.log()}"
            with contextlib.suppress(AssertionError):
                return [self.ns.show(what)]

        return wait_for(f"tesigd on {self.node}", ask)[0]

    def lsp(self, name: str) -> Any:
        return next(lsp for lsp in self.show("lsp") if lsp["name"] == name)


class Domain(Network):
    """Nodes whose names start with "h" are hosts. No daemon runs until start()."""

    def __init__(self, links: Iterable[tuple[str, str]]) -> None:
        links = list(links)
        super().__init__(links, [node for node in dict.fromkeys(sum(links, ()))
                                 if node[0] != "h"], "core")
        self.daemons: dict[str, Tesigd] = {}

    def configure(self) -> None:
        self.daemons = {node: self._stack.enter_context(Tesigd(self, node))
                        for node in self.routers}
        for host in self.nodes.keys() - self.routers:
            router, = self.peers(host)
            self[host].ip(*(f"route add default {self.via(family, host, router)}"
                            for family in (V4, V6)))
            self[router].tectl(*(f"route add {family.subnet(self.link(host, router))} dev {host}"
                                 for family in (V4, V6)))

    def start(self, links: Mapping[tuple[str, str], str] = {}) -> None:
        """`links` has the words for both ends of some."""
        for (a, b), words in links.items():
            self.daemons[a].links[b] = self.daemons[b].links[a] = words
        for daemon in self.daemons.values():
            daemon.start()

    def wait(self, what: str, condition: Callable[[], Any], patience: int = 2) -> Any:
        """As wait_for(), but a failure has the daemons' logs."""
        try:
            return wait_for(what, condition, patience)
        except AssertionError as error:
            raise AssertionError("\n".join([str(error), *(
                f"--- {node}\n{daemon.log()[-1500:]}" for node, daemon in self.daemons.items())
            ])) from None

    def wait_for_database(self) -> None:
        """Until every router can use every link, in both directions."""
        ends = sum(len(daemon.links) for daemon in self.daemons.values())
        self.wait("every link everywhere", lambda: all(
            sum(not link["unusable"] for router in daemon.show("ted")
                for link in router["links"]) == ends for daemon in self.daemons.values()))
