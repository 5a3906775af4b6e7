# SPDX-License-Identifier: GPL-2.0
"""A folder for telab, written by hand so that its tests do not rest on the planner.

         B             Links of 10 Gbit/s. A sends D 12, two parts by B and one by C, and C's link
       /   \\           to D is one-way. D sends A 3, by B.
      A     D
       \\   /
         C
"""
import contextlib
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterator, Union

from .ksft import Skip, keep
from .netns import NAMES, TIMEOUT

STATE = Path("/run/telab")
G = 10 ** 9
ODD_NAME = 'Zürich "$(touch x)"\n\x1b[2J'
ROUTERS = {"A": "New York", "B": "Twin", "C": "Twin", "D": ODD_NAME}
# Each end is a router, its port, and the rate and load of what it sends, in Gbit/s.
CABLES = [[(0, 1, 10, 8), (1, 1, 10, 3)], [(0, 2, 10, 4), (2, 1, 10, 0)],
          [(1, 2, 10, 8), (3, 1, 10, 3)], [(2, 2, 10, 4), (3, 2, 0, 0)]]
ENTRIES = {
    "A": ["route add fd7e:0:0:4::/64 from fd7e:0:0:1::/64 nexthop push 1 via fe80::2 dev eth1 "
          "weight 2 nexthop push 1 via fe80::3 dev eth2",
          "route add fd7e::/32 via fe80::2 dev eth1", "label add 2 pop"],
    "B": ["label add 1 via fe80::4 dev eth2", "label add 2 via fe80::1 dev eth1",
          "route add fd7e:0:0:1::/64 via fe80::1 dev eth1",
          "route add fd7e:0:0:4::/64 via fe80::4 dev eth2"],
    "C": ["label add 1 via fe80::4 dev eth2", "route add fd7e::/32 via fe80::1 dev eth1"],
    "D": ["route add fd7e:0:0:1::/64 push 2 via fe80::2 dev eth1", "label add 1 pop"],
}


def describe() -> Any:
    """What goes in lab.json."""
    routers = [{"name": name, "key": key, "prefix": f"fd7e:0:0:{n}::/64",
                "address": f"fd7e:0:0:{n}::1", "host": f"fd7e:0:0:{n}::2",
                "link_local": f"fe80::{n}"} for n, (key, name) in enumerate(ROUTERS.items(), 1)]
    cables = [{"ends": [{"router": router, "port": f"eth{port}", "rate": rate * G, "load": load * G,
                         **({"link": 2 * n + side} if rate else {})}
                        for side, (router, port, rate, load) in enumerate(ends)]}
              for n, ends in enumerate(CABLES)]
    demands = [{"from": a, "to": b, "bandwidth": rate * G}
               for a, b, rate in [(0, 3, 11.5), (3, 0, 3), (0, 3, 0.5)]]
    return {"format": 1, "name": ODD_NAME, "method": "hand", "routers": routers, "cables": cables,
            "demands": demands}


def telab(*words: Union[str, Path], status: int = 0, **options: Any) -> str:
    """What it prints, or its message if it must fail."""
    result = subprocess.run(["telab", *words], capture_output=True, text=True, timeout=TIMEOUT,
                            **options)
    assert result.returncode == status, \
        f"telab {words}: status {result.returncode}\n{result.stdout[-999:]}{result.stderr}"
    return str(result.stderr if status else result.stdout)


def traces() -> list[str]:
    """Whatever a lab has on this machine."""
    mounts = [line for line in Path("/proc/mounts").read_text().splitlines() if "telab" in line]
    return mounts + [str(path) for path in [STATE, *NAMES.glob("telab-*")] if os.path.lexists(path)]


@contextlib.contextmanager
def taken_down() -> Iterator[None]:
    if STATE.exists():
        raise Skip("a lab is up")
    try:
        yield
    finally:
        if STATE.exists():
            telab("down")


class Folder:
    """It ends with the current case, as does any lab."""

    def __init__(self) -> None:
        self.path = Path(keep(tempfile.TemporaryDirectory())) / "a 'lab'"
        keep(taken_down())
        (self.path / "routers").mkdir(parents=True)
        self.write(describe())
        for n, key in enumerate(ROUTERS, 1):
            self.configuration(key).write_text("\n".join([
                "device add te0", "port add eth0", "port add eth1 role core rate 10gbit",
                "port add eth2 role core rate 10gbit", f"route add fd7e:0:0:{n}::/64 dev eth0",
                *ENTRIES[key]]))

    def configuration(self, key: str) -> Path:
        return self.path / f"routers/{key}.conf"

    def write(self, description: Any) -> None:
        (self.path / "lab.json").write_text(json.dumps(description))
