# SPDX-License-Identifier: GPL-2.0
"""Where the teplane under test has its files: in the checkout that these tests are in, or else
under the prefix of the tectl that is on the path.
"""
import gzip
import os
import shutil
import sys
from pathlib import Path

_above = Path(__file__).resolve().parents[2]
TREE = _above if (_above / "Kbuild").exists() else None


def put_on_the_path() -> None:
    built = [str(TREE / "build")] if TREE else []
    os.environ["PATH"] = ":".join([*built, os.environ.get("PATH", "/usr/bin"),
                                   "/usr/local/sbin", "/usr/sbin", "/sbin"])


def _find(in_tree: str, *installed: str) -> Path:
    if TREE:
        return TREE / in_tree
    prefix = Path(shutil.which("tectl") or "/usr/sbin/tectl").resolve().parents[1]
    for pattern in installed:
        for path in prefix.glob(pattern):
            return path
    print(f"1..0 # SKIP needs {prefix / installed[0]}")
    sys.exit(4)


def documents() -> Path:
    """It has README.md and Documentation/."""
    return _find("", "share/doc/teplane", "share/doc/teplane-tools")


def header(name: str) -> Path:
    return _find(f"uapi/{name}", f"include/{name}")


def library() -> Path:
    return _find("build/libteplane.so.1", "lib*/libteplane.so.1", "lib/*/libteplane.so.1")


def library_header() -> Path:
    return _find("userspace-tool/libteplane/libteplane.h", "include/libteplane.h")


def completion(tool: str) -> Path:
    return _find(f"userspace-tool/{tool}/completion.bash",
                 f"share/bash-completion/completions/{tool}")


def dissector() -> Path:
    return _find("userspace-tool/wireshark/teplane.lua", "share/teplane/teplane.lua",
                 "lib/*/wireshark/plugins/teplane.lua")


def man_page(name: str) -> str:
    """Its source, with plain hyphens."""
    page = _find(f"Documentation/man/{name}", f"share/man/man?/{name}", f"share/man/man?/{name}.gz")
    data = gzip.decompress(page.read_bytes()) if page.suffix == ".gz" else page.read_bytes()
    return data.decode().replace("\\-", "-")


def generated(name: str) -> Path:
    """One of the TEST_GEN_FILES of the script that is running."""
    area = Path(sys.argv[0]).resolve().parent
    return (TREE / "build/selftests" / area.name if TREE else area) / name
