# SPDX-License-Identifier: GPL-2.0
"""A bare generic netlink client, for requests that tectl would never make."""
import re
import socket
import struct
from pathlib import Path
from typing import Any, Iterator, NamedTuple, Optional

from .ksft import PATIENCE
from .netns import Netns

NETLINK_GENERIC, SOL_NETLINK, ADD_MEMBERSHIP, CAP_ACK, EXT_ACK = 16, 270, 1, 10, 11
REQUEST, ACK, DUMP_INTR, ACK_TLVS, DUMP = 1, 4, 0x10, 0x200, 0x300
ERROR, DONE, NESTED = 2, 3, 0x8000


def _read_enums() -> dict[str, int]:
    header = (Path(__file__).resolve().parents[2] / "uapi/teplane.h").read_text()
    return {name: value for body in re.findall(r"^enum \w+ \{(.*?)\}", header, re.M | re.S)
            for value, name in enumerate(re.findall(r"^\tTEPLANE_(\w+),", body, re.M))}


UAPI = _read_enums()


def attr(kind: int, value: Any) -> bytes:
    """An int is a u32, and a dict is a nest."""
    if isinstance(value, dict):
        kind, value = kind | NESTED, attrs(**value)
    elif isinstance(value, int):
        value = struct.pack("I", value)
    return struct.pack("HH", 4 + len(value), kind) + bytes(value) + bytes(-len(value) % 4)


def attrs(**values: Any) -> bytes:
    """A list repeats the attribute."""
    return b"".join(attr(UAPI[f"A_{name}"], one) for name, value in values.items()
                    for one in (value if isinstance(value, list) else [value]))


def parse(data: bytes) -> dict[int, bytes]:
    found = {}
    while data:
        length, kind = struct.unpack_from("HH", data)
        found[kind & ~NESTED] = data[4:length]
        data = data[length + -length % 4:]
    return found


class Message(NamedTuple):
    kind: int
    flags: int
    body: bytes

    def get(self, name: str) -> Optional[bytes]:
        return parse(self.body[4:]).get(UAPI[f"A_{name}"])

    def verdict(self) -> tuple[int, str]:
        """The errno and the extended acknowledgement."""
        extras = self.body[20 if self.kind == ERROR else 4:] if self.flags & ACK_TLVS else b""
        return -struct.unpack_from("i", self.body)[0], parse(extras).get(1, b"\0")[:-1].decode()


class Client:
    def __init__(self, ns: Netns) -> None:
        self.socket = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC)
        self.socket.settimeout(PATIENCE)
        for option in CAP_ACK, EXT_ACK:
            self.socket.setsockopt(SOL_NETLINK, option, 1)
        self._send(0x10, 0, 3, attr(2, b"teplane\0"))
        family = parse(self.receive()[0].body[4:])
        self.family = struct.unpack("H", family[1])[0]
        self.events = struct.unpack("I", parse(parse(family[7])[1])[2])[0]

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: Any) -> None:
        self.socket.close()

    def _send(self, family: int, flags: int, cmd: int, payload: bytes) -> None:
        self.socket.send(struct.pack("IHHIIBBxx", 20 + len(payload), family, REQUEST | flags, 1, 0,
                                     cmd, 1) + payload)

    def subscribe(self) -> None:
        self.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP, self.events)

    def receive(self) -> list[Message]:
        data, messages = self.socket.recv(65536), []
        while data:
            length, kind, flags = struct.unpack_from("IHH", data)
            messages.append(Message(kind, flags, data[16:length]))
            data = data[length + -length % 4:]
        return messages

    def request(self, cmd: str, payload: bytes) -> tuple[int, str]:
        if cmd.endswith("_GET"):
            return list(self.dump(cmd, payload))[-1][-1].verdict()
        self._send(self.family, ACK, UAPI[f"CMD_{cmd}"], payload)
        return self.receive()[0].verdict()

    def dump(self, cmd: str, payload: bytes) -> Iterator[list[Message]]:
        """Yields the messages of each datagram. The last message is the verdict."""
        self._send(self.family, DUMP, UAPI[f"CMD_{cmd}"], payload)
        while True:
            messages = self.receive()
            yield messages
            if messages[-1].kind in (ERROR, DONE):
                return
