# SPDX-License-Identifier: GPL-2.0
"""A bare generic netlink client, for requests that tectl would never make."""
import contextlib
import re
import socket
import struct
import sys
from typing import Any, Iterable, Iterator, NamedTuple, Optional, TypeVar

from . import product
from .ksft import PATIENCE, equal
from .netns import Netns

NETLINK_GENERIC, SOL_NETLINK, ADD_MEMBERSHIP, CAP_ACK, EXT_ACK = 16, 270, 1, 10, 11
REQUEST, ACK, DUMP_INTR, ACK_TLVS, DUMP = 1, 4, 0x10, 0x200, 0x300
ERROR, DONE, CONTROLLER, NESTED = 2, 3, 0x10, 0x8000

T = TypeVar("T")


def _read_enums() -> dict[str, int]:
    header = product.header("teplane.h").read_text()
    return {name: value for body in re.findall(r"^enum \w+ \{(.*?)\}", header, re.M | re.S)
            for value, name in enumerate(re.findall(r"^\tTEPLANE_(\w+),", body, re.M))}


UAPI = _read_enums()
COMMANDS = [name[4:] for name in UAPI
            if name.startswith("CMD_") and not name.endswith(("_NTF", "UNSPEC"))]
# The commands that name no device.
FOR_NAMESPACE = ["DEVICE_REPLACE", "DEVICE_FLUSH", *(cmd for cmd in COMMANDS if "BATCH" in cmd)]
CHANGES = [cmd for cmd in COMMANDS if cmd not in FOR_NAMESPACE and not cmd.endswith("_GET")]
LISTS = [cmd for cmd in COMMANDS if cmd not in [*FOR_NAMESPACE, *CHANGES, "TRACE_GET"]]
ALONE = ["LOAD_REPORT", "STATION_FLUSH", "STATS_RESET"]
ALIAS = 1 << 31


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


def in_batch(cmd: str, payload: bytes) -> bytes:
    return attr(UAPI["A_REQUEST"] | NESTED, attrs(CMD=UAPI[f"CMD_{cmd}"]) + payload)


def message(kind: int, flags: int, body: bytes) -> bytes:
    return struct.pack("IHHII", 16 + len(body), kind, REQUEST | flags, 1, 0) + body


def split(data: bytes) -> Iterator[tuple[int, bytes]]:
    while data:
        length, kind = struct.unpack_from("HH", data)
        yield kind & ~NESTED, data[4:length]
        data = data[length + -length % 4:]


def parse(data: bytes) -> dict[int, bytes]:
    return dict(split(data))


class Message(NamedTuple):
    kind: int
    flags: int
    body: bytes

    def get(self, name: str) -> Optional[bytes]:
        return parse(self.body[4:]).get(UAPI[f"A_{name}"])

    def number(self, name: str) -> Optional[int]:
        value = self.get(name)
        return None if value is None else int.from_bytes(value, sys.byteorder)

    def verdict(self) -> tuple[int, str]:
        """The errno and the extended acknowledgement."""
        extras = self.body[20 if self.kind == ERROR else 4:] if self.flags & ACK_TLVS else b""
        return -struct.unpack_from("i", self.body)[0], parse(extras).get(1, b"\0")[:-1].decode()


class Outcome(NamedTuple):
    """Of a batch."""
    error: int
    cause: str
    reply: Message


class Talker:
    """A netlink socket of any protocol, in a namespace or else in the test's own."""

    def __init__(self, ns: Optional[Netns], protocol: int) -> None:
        with ns.entered() if ns else contextlib.nullcontext():
            self.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, protocol)
        self.socket.settimeout(PATIENCE)
        for option in CAP_ACK, EXT_ACK:
            self.socket.setsockopt(SOL_NETLINK, option, 1)

    def __enter__(self: T) -> T:
        return self

    def __exit__(self, *_: Any) -> None:
        self.socket.close()

    def receive(self) -> list[Message]:
        data, messages = self.socket.recv(65536), []
        while data:
            length, kind, flags = struct.unpack_from("IHH", data)
            messages.append(Message(kind, flags, data[16:length]))
            data = data[length + -length % 4:]
        return messages

    def answers(self) -> Iterator[list[Message]]:
        """Yields the messages of each datagram. The last message is the verdict."""
        while True:
            messages = self.receive()
            yield messages
            if messages[-1].kind in (ERROR, DONE):
                return

    def talk(self, request: bytes) -> list[Message]:
        self.socket.send(request)
        return [one for part in self.answers() for one in part]


class Client(Talker):
    def __init__(self, ns: Netns) -> None:
        super().__init__(ns, NETLINK_GENERIC)
        reply = self.talk(message(CONTROLLER, ACK, b"\3\1\0\0" + attr(2, b"teplane\0")))[0]
        if reply.kind == ERROR:
            self.socket.close()
            raise FileNotFoundError("there is no teplane family")
        family = parse(reply.body[4:])
        self.family = struct.unpack("H", family[1])[0]
        self.groups = {group[1][:-1].decode(): struct.unpack("I", group[2])[0]
                       for group in map(parse, parse(family[7]).values())}

    def message(self, cmd: str, payload: bytes, quiet: bool = False) -> bytes:
        """A `quiet` change is answered only if it is refused."""
        flags = DUMP if cmd.endswith("_GET") else 0 if quiet else ACK
        return message(self.family, flags, bytes([UAPI[f"CMD_{cmd}"], 1, 0, 0]) + payload)

    def subscribe(self, group: str = "events") -> None:
        self.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP, self.groups[group])

    def request(self, cmd: str, payload: bytes) -> tuple[int, str]:
        return self.talk(self.message(cmd, payload))[-1].verdict()

    def upload(self, requests: Iterable[bytes]) -> None:
        """Opens a batch, and stores `requests`. Each has one or more that in_batch() has made."""
        def append() -> None:
            equal(self.request("BATCH_APPEND", bytes(pending)), (0, ""))
            pending.clear()

        equal(self.request("BATCH_BEGIN", b""), (0, ""))
        pending = bytearray()
        for request in requests:
            if len(pending) + len(request) > 1 << 16:
                append()
            pending += request
        append()

    def commit(self, *flags: str) -> Outcome:
        reply, end = self.talk(self.message("BATCH_COMMIT", attrs(**dict.fromkeys(flags, b""))))
        return Outcome(*end.verdict(), reply)

    def batch(self, requests: Iterable[bytes], *flags: str) -> Outcome:
        self.upload(requests)
        return self.commit(*flags)

    def dump(self, cmd: str, payload: bytes) -> Iterator[list[Message]]:
        self.socket.send(self.message(cmd, payload))
        return self.answers()

    def entries(self, cmd: str, payload: bytes) -> list[Message]:
        return [one for one in self.talk(self.message(cmd, payload)) if one.kind == self.family]
