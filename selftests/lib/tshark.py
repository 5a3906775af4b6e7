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
INFO = "_ws.col.Info"

Fields = dict[str, list[str]]


class Captured(NamedTuple):
    frame: bytes
    missing: int = 0  # the bytes at its end that the capture left out


def pcap(frames: Sequence[Captured]) -> bytes:
    return struct.pack("=IHH8xII", 0xa1b2c3d4, 2, 4, 65535, ETHERNET) + b"".join(
        struct.pack("=8xII", len(frame) - missing, len(frame)) + frame[:len(frame) - missing]
        for frame, missing in frames)


def _tshark(frames: Sequence[Captured], *options: str) -> str:
    with tempfile.TemporaryDirectory() as home:
        plugins = Path(home, ".local/lib/wireshark/plugins")
        plugins.mkdir(parents=True)
        shutil.copy(product.dissector(), plugins)
        for path in Path(home), *Path(home).rglob("*"):
            os.chmod(path, 0o755)
        # An installed dissector would clash with this one. For root, tshark always loads it.
        user = None if os.geteuid() else NOBODY
        result = subprocess.run(
            ["tshark", "-n", "-r", "-", *options],
            env={"PATH": os.environ["PATH"], "HOME": home, "WIRESHARK_PLUGIN_DIR": f"{home}/none"},
            user=user, group=user, cwd=home, input=pcap(frames), capture_output=True)
    assert not result.returncode and b"Lua" not in result.stderr, result.stderr.decode()
    return result.stdout.decode()


def dissect(frames: Sequence[Captured], fields: Sequence[str]) -> list[Fields]:
    """Each frame's values of those fields that it has. A flag is 0 or 1, as in Wireshark 4.0."""
    flags = {"False": "0", "True": "1"}
    output = _tshark(frames, "-T", "json", *(f"-e{field}" for field in fields if field != INFO))
    packets = [{field: [flags.get(value, value) for value in values]
                for field, values in packet["_source"]["layers"].items()}
               for packet in json.loads(output)]
    if INFO in fields:
        # In Wireshark 4.4, the column's field lacks what a postdissector has added to the column.
        lines = _tshark(frames, "-o", 'gui.column.format:"Info","%i"').splitlines()
        for packet, line in zip(packets, lines, strict=True):
            packet[INFO] = [line]
    return packets
