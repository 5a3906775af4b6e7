# SPDX-License-Identifier: GPL-2.0
"""What tshark makes of frames, with teplane's dissector."""
import json
import os
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple, Sequence

from . import product

ETHERNET, NOBODY = 1, 65534

Fields = dict[str, list[str]]


class Captured(NamedTuple):
    frame: bytes
    missing: int = 0  # the bytes at its end that the capture left out


def pcap(frames: Sequence[Captured]) -> bytes:
    return struct.pack("=IHH8xII", 0xa1b2c3d4, 2, 4, 65535, ETHERNET) + b"".join(
        struct.pack("=8xII", len(frame) - missing, len(frame)) + frame[:len(frame) - missing]
        for frame, missing in frames)


def dissect(frames: Sequence[Captured], fields: Sequence[str]) -> list[Fields]:
    """Each frame's values of those fields that it has."""
    with tempfile.TemporaryDirectory() as home:
        plugins = Path(home, ".local/lib/wireshark/plugins")
        plugins.mkdir(parents=True)
        shutil.copy(product.dissector(), plugins)
        for path in Path(home), *Path(home).rglob("*"):
            os.chmod(path, 0o755)
        # An installed dissector would clash with this one. For root, tshark always loads it.
        result = subprocess.run(
            ["tshark", "-n", "-r", "-", "-T", "json", *(f"-e{field}" for field in fields)],
            env={"PATH": os.environ["PATH"], "HOME": home, "WIRESHARK_PLUGIN_DIR": f"{home}/none"},
            user=NOBODY, group=NOBODY, cwd=home, input=pcap(frames), capture_output=True)
    assert not result.returncode and b"Lua" not in result.stderr, result.stderr.decode()
    return [packet["_source"]["layers"] for packet in json.loads(result.stdout)]
