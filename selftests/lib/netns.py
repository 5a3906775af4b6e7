# SPDX-License-Identifier: GPL-2.0
"""A network namespace, and the commands and sockets that work in it.

Starting a process is slow under emulation, so commands go in batches.
"""
import contextlib
import ctypes
import fcntl
import itertools
import json
import os
import socket
import struct
import subprocess
from pathlib import Path
from typing import Any, Iterator, Mapping, Optional

from .polling import wait_for

CLONE_NEWNET, MS_BIND, MNT_DETACH = 0x40000000, 0x1000, 2
NAMES = Path("/var/run/netns")
SIOCSIFFLAGS, IFF_UP, IFF_MULTICAST = 0x8914, 1, 0x1000
IFA_F_DADFAILED, RTF_LOCAL = 0x08, 0x80000000
TIMEOUT = int(os.environ.get("TEPLANE_TIMEOUT", 300))  # seconds, for a command

libc = ctypes.CDLL(None, use_errno=True)
_numbers = itertools.count()


def module_is_loaded() -> bool:
    return os.path.isdir("/sys/module/teplane")


def _check(result: int) -> None:
    if result:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


@contextlib.contextmanager
def _back_afterwards() -> Iterator[None]:
    home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
    try:
        yield
    finally:
        _check(libc.setns(home, CLONE_NEWNET))
        os.close(home)


class Netns:
    """The kernel's forwarding is off in it, so only teplane can forward."""

    def __init__(self, of: Optional[int] = None) -> None:
        """A new one, or a name for that `of` a process. This is what "ip netns" does."""
        self.name = f"teplane-{os.getpid()}-{next(_numbers)}"
        self._path = NAMES / self.name
        with _back_afterwards():
            if not of:
                _check(libc.unshare(CLONE_NEWNET))
            source = f"/proc/{of or 'thread-self'}/ns/net"
            NAMES.mkdir(exist_ok=True)
            self._path.touch()
            _check(libc.mount(source.encode(), bytes(self._path), None, MS_BIND, None))
        self.fd: Optional[int] = os.open(self._path, os.O_RDONLY)
        # A new namespace copies these from the first one, which may be a real router's.
        self.sysctl({"net.ipv4.ip_forward": 0, "net.ipv6.conf.all.forwarding": 0,
                     "net.ipv4.conf.all.rp_filter": 0, "net.ipv4.conf.default.rp_filter": 0,
                     "net.ipv6.conf.default.accept_dad": 0})

    def __enter__(self) -> "Netns":
        return self

    def __exit__(self, *_: Any) -> None:
        self.delete()

    def delete(self) -> None:
        if self.fd is not None:
            os.close(self.fd)
            self.fd = None
            _check(libc.umount2(bytes(self._path), MNT_DETACH))
            self._path.unlink()

    @contextlib.contextmanager
    def entered(self) -> Iterator[None]:
        assert self.fd is not None
        with _back_afterwards():
            _check(libc.setns(self.fd, CLONE_NEWNET))
            yield

    def run(self, *argv: str, check: bool = True,
            **options: Any) -> "subprocess.CompletedProcess[str]":
        with self.entered():
            result = subprocess.run(argv, capture_output=True, text=True, timeout=TIMEOUT,
                                    **options)
        assert not check or not result.returncode, \
            f"{' '.join(argv)}: status {result.returncode}\n{result.stdout[-999:]}{result.stderr}"
        return result

    @contextlib.contextmanager
    def started(self, *argv: str) -> Iterator["subprocess.Popen[str]"]:
        with self.entered():
            process = subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                       stderr=subprocess.PIPE, text=True)
        with process:
            try:
                yield process
            finally:
                process.kill()

    def batch(self, tool: str, *lines: str) -> str:
        return self.run(tool, "-b", "-", input="\n".join(lines) + "\n").stdout

    def ip(self, *lines: str) -> str:
        """The addresses that it adds take packets by the time it returns."""
        output = self.batch("ip", *lines)
        if any(line.startswith("addr add") for line in lines):
            self.wait_for_addresses()
        return output

    def wait_for_addresses(self) -> None:
        wait_for("the local routes", lambda: not self._pending_addresses(), patience=10)

    def _pending_addresses(self) -> set[str]:
        """An IPv6 address gets its local route from a work item, even with "nodad". Until then the
        kernel drops what is sent to it.
        """
        with self.entered():
            addresses, routes = (
                map(str.split, Path("/proc/thread-self/net", name).read_text().splitlines())
                for name in ("if_inet6", "ipv6_route"))
        unicast = {address for address, *_, flags, _ in addresses
                   if not address.startswith("ff") and not int(flags, 16) & IFA_F_DADFAILED}
        return unicast - {dst for dst, *_, flags, _ in routes if int(flags, 16) & RTF_LOCAL}

    def tectl(self, *lines: str) -> str:
        return self.batch("tectl", *lines)

    def show(self, what: str) -> Any:
        """What tectl lists, with counters."""
        return json.loads(self.run("tectl", "-j", "-s", *what.split()).stdout)

    def hops(self, what: str = "route") -> Any:
        return self.show(what)[0]["nexthop"]

    def dead(self, what: str = "route") -> list[str]:
        return [hop.get("dev") or hop["group"] for hop in self.hops(what) if hop["dead"]]

    def drops(self) -> dict[str, int]:
        return {reason: n for reason, n in self.show("stats")[0]["drop"].items() if n}

    def configuration(self) -> str:
        return self.tectl("device show", "port show", "group show", "route show", "label show")

    def refusal(self, command: str, status: int = 2) -> str:
        """The message of a tectl command that must fail."""
        result = self.run("tectl", *command.split(), check=False)
        assert (result.returncode, result.stdout) == (status, ""), f"{command[:200]}: {result}"
        return result.stderr

    def sysctl(self, settings: Mapping[str, object]) -> None:
        with self.entered():
            for name, value in settings.items():
                Path("/proc/sys", name.replace(".", "/")).write_text(str(value))

    def socket(self, family: int, kind: int, protocol: int = 0) -> socket.socket:
        with self.entered():
            return socket.socket(family, kind, protocol)

    def delay_gro(self, nanoseconds: int, *names: str) -> None:
        """Else a veth hands each packet on before the next can join it."""
        self.run("ip", "netns", "exec", self.name, "sh", "-ec", ";".join(
            f"echo {nanoseconds} >/sys/class/net/{name}/gro_flush_timeout" for name in names))

    def set_link(self, name: str, up: bool) -> None:
        """Returns far sooner after the change than a process would."""
        with self.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
            fcntl.ioctl(control, SIOCSIFFLAGS,
                        struct.pack("16sH22x", name.encode(), IFF_MULTICAST | IFF_UP * up))

    def ifindex(self, name: str) -> int:
        with self.entered():
            return socket.if_nametoindex(name)

    def interfaces(self) -> list[str]:
        with self.entered():
            return [name for _, name in socket.if_nameindex()]
