# SPDX-License-Identifier: GPL-2.0
"""Root of a user namespace, with a network namespace and a memory cgroup of its own."""
import contextlib
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterator

from .ksft import Skip, need
from .netns import Netns

NOBODY = 65534


class Tenant(Netns):
    """Its commands run as the tenant, who is nobody outside. Sockets are the test's own."""

    def __init__(self) -> None:
        need("unshare", "nsenter", "setpriv")
        with contextlib.ExitStack() as stack:
            self.cgroup = self._make_cgroup(stack)
            self.holder = stack.enter_context(subprocess.Popen(
                ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups",
                 "unshare", "-Urn", "sh", "-c", "echo; read _"],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            assert self.holder.stdout
            if not self.holder.stdout.readline():
                raise Skip("users may not make namespaces")
            super().__init__(of=self.holder.pid)
            self._stack = stack.pop_all()

    @staticmethod
    def _make_cgroup(stack: contextlib.ExitStack) -> Path:
        root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        subprocess.check_call(["mount", "-t", "cgroup2", "none", root])
        stack.callback(subprocess.check_call, ["umount", root])
        if "memory" not in (root / "cgroup.controllers").read_text():
            raise Skip("cgroup2 has no memory controller")
        (root / "cgroup.subtree_control").write_text("+memory")
        cgroup = root / f"teplane-{root.name}"
        cgroup.mkdir()
        stack.callback(cgroup.rmdir)
        return cgroup

    def __enter__(self) -> "Tenant":
        return self

    def delete(self) -> None:
        super().delete()
        self._stack.close()

    def run(self, *argv: str, check: bool = True,
            **options: Any) -> "subprocess.CompletedProcess[str]":
        return self.run_in(self, *argv, check=check, **options)

    def run_in(self, ns: Netns, *argv: str, **options: Any) -> "subprocess.CompletedProcess[str]":
        return Netns.run(ns, "nsenter", "-U", "-t", str(self.holder.pid), *argv, **options,
                         preexec_fn=lambda: (self.cgroup / "cgroup.procs").write_text("0"))

    @contextlib.contextmanager
    def started(self, *argv: str) -> Iterator["subprocess.Popen[str]"]:
        with Netns.started(self, "nsenter", "-U", "-t", str(self.holder.pid), *argv) as process:
            yield process

    def charged(self) -> int:
        """In bytes, and with some that the kernel has charged ahead."""
        return int((self.cgroup / "memory.current").read_text())

    def limit(self, size: int) -> None:
        (self.cgroup / "memory.max").write_text(str(size))
