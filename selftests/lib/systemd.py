# SPDX-License-Identifier: GPL-2.0
"""Debian's systemd as process 1 of a PID namespace, on the machine of machine.py. Its targets are
empty, so it starts only what a test has enabled.
"""
import contextlib
import functools
import os
import shutil
import signal
from pathlib import Path
from typing import Iterator

from .ksft import wait_for
from .machine import SCRATCH, shell
from .netns import Netns

UNITS = Path("/lib/systemd/system")


@functools.cache
def install() -> None:
    source = SCRATCH / "system/systemd"
    shell(f"""
        mount -m --bind {source}/usr/lib/x86_64-linux-gnu/systemd /usr/lib/x86_64-linux-gnu/systemd
        cp {source}/bin/systemctl /bin/
        cp {source}/lib/systemd/systemd /lib/systemd/
        mount -t cgroup2 cgroup2 /sys/fs/cgroup
    """)
    for target in "sysinit", "basic", "network", "multi-user":
        (UNITS / f"{target}.target").write_text("[Unit]\nDescription=Empty\n")


class Systemd:
    def __init__(self, ns: Netns, pid: int) -> None:
        self.ns, self.pid = ns, pid

    def run(self, *argv: str, check: bool = True) -> str:
        return self.ns.run("nsenter", "-t", str(self.pid), "-p", "-m", *argv,
                           check=check).stdout

    def ctl(self, command: str, check: bool = True) -> str:
        return self.run("systemctl", *command.split(), check=check).strip()

    def unit(self, name: str = "teplane") -> dict[str, str]:
        lines = self.ctl(f"show -p SubState,NRestarts,ExecMainStatus,ReloadResult {name}")
        return dict(line.split("=") for line in lines.splitlines())


@contextlib.contextmanager
def booted(ns: Netns) -> Iterator[Systemd]:
    install()
    with ns.started("env", "container=test", "SYSTEMD_GENERATOR_PATH=/nonexistent",
                    "SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/nonexistent",
                    "unshare", "--pid", "--fork", "--mount-proc", "--kill-child",
                    "/lib/systemd/systemd", "--unit=multi-user.target", "--log-target=null",
                    "--show-status=no") as parent:
        children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children")
        systemd = Systemd(ns, int(wait_for("process 1", children.read_text)))
        try:
            wait_for("systemd's socket", Path("/run/systemd/private").exists)
            wait_for("the end of the boot", lambda: systemd.ctl(
                "is-system-running --wait", check=False) in ("running", "degraded"))
            yield systemd
        finally:
            os.kill(systemd.pid, signal.SIGKILL)
            parent.wait()
            shutil.rmtree("/run/systemd", ignore_errors=True)
