# SPDX-License-Identifier: GPL-2.0
"""Debian's FRR, BIRD and keepalived. The first two can run OSPF for both families on a node of a
Network.
"""
import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterable, Mapping

from . import product
from .ksft import PATIENCE, Skip, wait_for
from .netns import Netns
from .network import Network

# "make test" unpacks them there. A real router has its own.
UNPACKED = product.TREE and product.TREE / "build/daemons"
ROOT = UNPACKED if UNPACKED and UNPACKED.exists() else Path("/")
LIBRARIES = ":".join(str(ROOT / "usr/lib/x86_64-linux-gnu" / part) for part in ("", "frr"))


class Daemon:
    def __init__(self, ns: Netns) -> None:
        self.ns = ns
        self.processes: list["subprocess.Popen[bytes]"] = []
        self._temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self._temporary.name)

    def __enter__(self) -> "Daemon":
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop(signal.SIGKILL)
        self._temporary.cleanup()

    def stop(self, how: signal.Signals) -> None:
        while self.processes:
            process = self.processes.pop(0)
            process.send_signal(how)
            process.wait(PATIENCE)

    def is_running(self) -> bool:
        """Fails if it is not."""
        assert all(process.poll() is None for process in self.processes), \
            (self.folder / "log").read_text()
        return True

    def _run(self, program: str, *options: str, wrapper: Iterable[str] = ()) -> None:
        if not (ROOT / program).exists():
            raise Skip(f"there is no /{program}")
        with self.ns.entered(), open(self.folder / "log", "a") as log:
            self.processes.append(subprocess.Popen(
                [*wrapper, str(ROOT / program), *options], cwd=self.folder, stdout=log, stderr=log,
                env={**os.environ, "LD_LIBRARY_PATH": LIBRARIES}))

    def run_bird(self, configuration: str) -> None:
        (self.folder / "conf").write_text(
            f"log stderr all; protocol device {{}}\n{configuration}")
        self._run("usr/sbin/bird", "-f", "-c", "conf", "-s", "socket")

    def run_frr(self, configurations: Mapping[str, str]) -> None:
        """Starts zebra, and each daemon that has a configuration."""
        # It insists on its groups and its folders, so it gets a view of its own.
        (self.folder / "group").write_text("root:x:0:\nfrrvty:x:9999:root\n")
        view = ["unshare", "-m", "sh", "-ec", 'mount --bind group /etc/group; mount -t tmpfs tmp '
                '/var/tmp; exec "$@"', "sh"]
        with contextlib.suppress(FileNotFoundError):
            (self.folder / "zserv").unlink()
        for name, text in {"zebra": "", **configurations}.items():
            (self.folder / f"{name}.conf").write_text(text)
            self._run(f"usr/lib/frr/{name}", "-u", "root", "-g", "root", "-P", "0",
                      "-f", f"{self.folder}/{name}.conf", "-i", f"{self.folder}/{name}.pid",
                      "-z", f"{self.folder}/zserv", "--vty_socket", str(self.folder),
                      "--log", "stdout", wrapper=view)
            wait_for("zebra", lambda: self.is_running() and (self.folder / "zserv").exists())

    def run_keepalived(self, configuration: str) -> None:
        (self.folder / "conf").write_text(configuration)
        self._run("usr/sbin/keepalived", "--dont-fork", "--log-console", "--no-syslog", "--vrrp",
                  "-f", f"{self.folder}/conf", "-p", f"{self.folder}/pid",
                  "-r", f"{self.folder}/vrrp.pid")


class OspfDaemon(Daemon):
    def __init__(self, network: Network, node: str) -> None:
        super().__init__(network[node])
        self.number = network.routers.index(node) + 1
        self.peers = [peer for peer in network.peers(node) if peer in network.routers]
        self.stubs = [peer for peer in network.peers(node) if peer not in network.routers]


class Bird(OspfDaemon):
    settings = ""  # more for each link

    def start(self) -> None:
        links = "".join([
            *(f'interface "{peer}" {{ type ptp; hello 1; dead 20; retransmit 2; cost 10; '
              f"{self.settings} }};" for peer in self.peers),
            *(f'interface "{stub}" {{ stub; }};' for stub in self.stubs)])
        self.run_bird(
            f"router id 0.0.0.{self.number};\n" + "".join(
                f"protocol kernel {{ {family} {{ export all; }}; merge paths; }}\n"
                f"protocol ospf {version} {{ ecmp yes; area 0 {{ {links} }}; }}\n"
                for family, version in [("ipv4", "v2"), ("ipv6", "v3")]))


class Frr(OspfDaemon):
    """It installs its routes with nexthop objects."""

    def _ospf(self, prefix: str) -> str:
        return "".join(
            f"interface {name}\n {prefix} area 0\n" + (
                f" {prefix} passive\n" if name in self.stubs else
                "".join(f" {prefix} {setting}\n" for setting in (
                    "network point-to-point", "hello-interval 1", "dead-interval 20",
                    "retransmit-interval 2", "cost 10"))) for name in self.peers + self.stubs)

    def start(self) -> None:
        router_id = f"router-id 0.0.0.{self.number}"
        self.run_frr({"ospfd": self._ospf("ip ospf") + f"router ospf\n ospf {router_id}\n",
                      "ospf6d": self._ospf("ipv6 ospf6") + f"router ospf6\n ospf6 {router_id}\n"})
