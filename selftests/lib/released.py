# SPDX-License-Identifier: GPL-2.0
"""The tools of earlier releases, which compat/Makefile builds."""
import contextlib
import os
from pathlib import Path
from typing import Any, Iterator

from . import product
from .ksft import Skip, keep
from .netns import Netns

RELEASES = (Path(__file__).resolve().parents[1] / "compat/releases").read_text().split()


def folder(release: str) -> Path:
    path = product.generated(release)
    if not path.is_dir():
        raise Skip(f"the checkout's history lacks {release}; try 'git fetch --unshallow'")
    return path


@contextlib.contextmanager
def tools_of(release: str) -> Iterator[None]:
    """Meanwhile, a tool that is started by its name is that release's."""
    path = os.environ["PATH"]
    os.environ["PATH"] = f"{folder(release)}:{path}"
    try:
        yield
    finally:
        os.environ["PATH"] = path


def sample(release: str) -> str:
    """A configuration that uses all of that release's grammar, on the ports of bare_router()."""
    return (folder(release) / "saved.conf").read_text()


def bare_router() -> Netns:
    ns = keep(Netns())
    ns.ip(*(f"link add name {name} up type dummy" for name in "abcd"))
    return ns


def known_part(new: Any, old: Any) -> Any:
    """The JSON `new`, without the keys that have been added since `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: known_part(value, old[key]) for key, value in new.items() if key in old}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(known_part, new, old))
    return new
