# SPDX-License-Identifier: GPL-2.0
"""The VM as a router that has never seen teplane, for the tests that install it."""
import contextlib
import functools
import os
import shutil
import subprocess
from pathlib import Path
from typing import Iterator

from .frames import V4
from .ksft import Skip, equal, keep
from .netns import module_is_loaded
from .router import FAR, Router, via

SCRATCH = Path(os.environ.get("TEPLANE_SCRATCH", "/nonexistent"))
MODULES = Path("/lib/modules", os.uname().release)
CONFIGURATION = Path("/etc/teplane/teplane.conf")
PACKET = V4.udp(V4.addr(0, 2), V4.addr(FAR, 9))


def shell(script: str) -> str:
    result = subprocess.run(["bash", "-ec", script], stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True)
    assert not result.returncode, f"{script}: status {result.returncode}\n{result.stdout}"
    return result.stdout


@functools.cache
def _forget_the_host() -> None:
    """No other module is installed, as depmod would take minutes to read them."""
    shell(f"""
        modprobe -a tun veth sch_tbf
        echo /sbin/modprobe >/proc/sys/kernel/modprobe
        for folder in /boot /lib/modules /usr/local /usr/src /var/lib/dkms /var/lib/systemd \\
                /etc/systemd/system /lib/systemd/system; do
            mount -m -t tmpfs -o mode=755 empty $folder
        done
        rm -rf /etc/teplane /usr/sbin/tectl /usr/sbin/telab /usr/sbin/tesigd /usr/bin/teplan
        rm -f /usr/lib/*/libteplane.so* /usr/include/*teplane*.h
        # A container's, which would keep packages from starting their units.
        rm -f /usr/sbin/policy-rc.d
        mkdir {MODULES}
        ln -s /run/kernel/build {MODULES}/build
        touch {MODULES}/modules.{{order,builtin,builtin.modinfo}}
    """)
    os.environ["PATH"] = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin"
    os.chdir("/")


@contextlib.contextmanager
def _hidden(folder: str) -> Iterator[None]:
    shell(f"mount -t tmpfs empty {folder}")
    try:
        yield
    finally:
        shell(f"umount {folder}")


def away_from_the_checkout() -> None:
    """Until the case ends. The module is not loaded."""
    if not SCRATCH.is_dir() or not os.path.ismount("/run/teplane"):
        raise Skip("this changes the whole machine; run it by 'make test-install'")
    _forget_the_host()
    keep(_hidden("/run/teplane"))
    unload()


def unload() -> None:
    if module_is_loaded():
        shell("rmmod teplane")


def unconfigured_router() -> Router:
    router = keep(Router(2))
    unload()
    return router


def path_to(port: int) -> list[str]:
    return ["device add te0", "port add p0", "port add p1", "port add p2",
            f"route add {V4.subnet(FAR)} {via(V4, port)}"]


def way_out(router: Router) -> list[int]:
    """The ports by which a packet is forwarded."""
    router.write([PACKET])
    return [sent.port for sent in router.read() if sent.packet == V4.forwarded(PACKET)]


def check_that_it_loads_and_forwards(tectl: str) -> None:
    equal(shutil.which("tectl"), tectl)
    router = unconfigured_router()
    router.ip("link add te0 type teplane")
    assert module_is_loaded()
    unload()
    equal(way_out(router), [], "without the module")
    # Unlike "device add", this can load the module only by its netlink family.
    router.tectl("device show")
    assert module_is_loaded()
    router.tectl(*path_to(1))
    equal(way_out(router), [1])


def check_that_the_library_forwards(way: str) -> None:
    """The host has built the example against the installed files. It loads the module itself."""
    router = unconfigured_router()
    example = str(SCRATCH / f"{way}-example"), "p0", "p2", V4.addr(2, 2)
    equal(router.run(*example).stdout, "4 changes\n")
    equal(way_out(router), [2])
    equal(router.run(*example).stdout, "0 changes\n")


def check_that_an_example_runs(documents: str) -> None:
    shell(f"""
        cd {documents}/Documentation/networks
        teplan solve fish.csv fish-demands.csv --out /tmp/fish
        trap 'telab down' EXIT
        telab up /tmp/fish
        telab exec fin-north.host ping -c1 mouth.host
    """)


def check_that_it_is_gone() -> None:
    unload()
    equal([tool for tool in ("tectl", "telab", "teplan", "tesigd") if shutil.which(tool)], [])
    equal([*Path("/usr/lib").glob("*/libteplane*"), *Path("/usr/include").glob("*teplane*")], [])
    equal(list(MODULES.rglob("teplane*")), [])
    assert "teplane" not in (MODULES / "modules.alias").read_text()
