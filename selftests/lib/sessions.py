# SPDX-License-Identifier: GPL-2.0
"""TCP connections between real hosts that stay open while a test changes the network."""
import random
import select
import socket
import struct

from .frames import Family
from .ksft import PATIENCE
from .netns import Netns


def _listener(ns: Netns, family: Family, port: int) -> socket.socket:
    listener = ns.socket(family.af, socket.SOCK_STREAM)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    if family.version == 6:
        listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
    listener.bind(("", port))
    listener.listen()
    listener.settimeout(PATIENCE)
    return listener


def _carry(sender: socket.socket, receiver: socket.socket, data: bytes) -> None:
    unsent, received = memoryview(data), bytearray()
    while len(received) < len(data):
        readable, writable, _ = select.select([receiver], [sender] if unsent else [], [], PATIENCE)
        assert readable or writable, f"the connection stalled after {len(received)} bytes"
        if writable:
            unsent = unsent[sender.send(unsent):]
        if readable:
            part = receiver.recv(1 << 20)
            assert part, "the connection was closed"
            received += part
    assert received == data, "the bytes that arrived differ"


class Session:
    """The client connects to `port`, and the server listens on `server_port`. By default they
    agree on a free one.
    """

    def __init__(self, source: Netns, sink: Netns, family: Family, address: str, port: int = 0,
                 server_port: int = 0) -> None:
        self.client = source.socket(family.af, socket.SOCK_STREAM)
        self.client.settimeout(PATIENCE)
        # Closing resets the connection, so nothing of it lingers.
        self.client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        try:
            with _listener(sink, family, server_port) as listener:
                self.client.connect((address, port or listener.getsockname()[1]))
                self.server = listener.accept()[0]
        except OSError:
            self.client.close()
            raise
        for end in self.client, self.server:
            end.setblocking(False)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self.server.close()

    def seen_from(self) -> str:
        """The client's address, as the server has it."""
        return str(self.server.getpeername()[0])

    def server_mss(self) -> int:
        return self.server.getsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG)

    def check(self, size: int = 20000) -> None:
        """Carries so many random bytes each way."""
        data = random.randbytes(size)
        _carry(self.client, self.server, data)
        _carry(self.server, self.client, data)


def is_refused(source: Netns, sink: Netns, family: Family, address: str) -> bool:
    """The sink listens, so only a firewall's "reject" can refuse the connection."""
    try:
        with Session(source, sink, family, address):
            return False
    except ConnectionRefusedError:
        return True
