# SPDX-License-Identifier: GPL-2.0
"""What real hosts send to each other, and captures of it."""
import concurrent.futures
import contextlib
import random
import re
import socket
import struct
from typing import Any

from .frames import Family
from .ksft import PATIENCE, equal, need
from .netns import Netns
from .router import is_link_chatter

UDP_SEGMENT, SO_RCVBUFFORCE, ETH_P_ALL = 103, 33, 3


def transfer(source: Netns, sink: Netns, family: Family, address: str, size: int) -> None:
    """Sends random bytes over TCP, and checks them."""
    # Its length is a prime, so no whole number of segments can slip unnoticed.
    block = random.Random(size).randbytes(100003)
    data = (block * (size // len(block) + 1))[:size]

    def send() -> None:
        client.sendall(data)
        client.shutdown(socket.SHUT_WR)

    with sink.socket(family.af, socket.SOCK_STREAM) as server, \
            source.socket(family.af, socket.SOCK_STREAM) as client, \
            concurrent.futures.ThreadPoolExecutor() as pool:
        server.listen()
        client.settimeout(4 * PATIENCE)
        client.connect((address, server.getsockname()[1]))
        with server.accept()[0] as connection:
            connection.settimeout(PATIENCE)
            sending = pool.submit(send)
            received = b"".join(iter(lambda: connection.recv(1 << 20), b""))
            sending.result()
    assert received == data, f"{len(received)} bytes arrived for {size}, or they differ"


def reaches(source: Netns, sink: Netns, family: Family, address: str) -> None:
    """One datagram there, and one back."""
    with sink.socket(family.af, socket.SOCK_DGRAM) as receiver, \
            source.socket(family.af, socket.SOCK_DGRAM) as sender:
        receiver.bind(("", 0))
        for end in sender, receiver:
            end.settimeout(PATIENCE)
        sender.sendto(b"there", (address, receiver.getsockname()[1]))
        receiver.sendto(b"back", receiver.recvfrom(9)[1])
        equal(sender.recv(9), b"back")


def send_segmented(source: Netns, sink: Netns, family: Family, address: str,
                   in_order: bool = True) -> None:
    """Sends ten datagrams as one UDP GSO packet, and checks them."""
    with sink.socket(family.af, socket.SOCK_DGRAM) as receiver, \
            source.socket(family.af, socket.SOCK_DGRAM) as sender:
        receiver.settimeout(PATIENCE)
        receiver.bind(("", 0))
        sender.setsockopt(socket.SOL_UDP, UDP_SEGMENT, struct.pack("i", 1200))
        data = random.Random(1).randbytes(11500)
        sender.sendto(data, (address, receiver.getsockname()[1]))
        sent = [data[start:start + 1200] for start in range(0, len(data), 1200)]
        received = [receiver.recv(2000) for _ in sent]
    equal(received if in_order else sorted(received), sent if in_order else sorted(sent))


def traceroute(source: Netns, address: str, probes: int = 1) -> list[set[str]]:
    """The addresses that answered for each hop. Every probe must be answered."""
    need("traceroute")
    output = source.run("traceroute", "-n", "-N1", f"-q{probes}", "-m12", "-w10,0,0",
                        address).stdout
    assert "*" not in output and "!" not in output, output
    return [set(re.findall(r"\S*[.:]\S*[.:]\S+", line)) for line in output.splitlines()[1:]]


def checksum_errors(ns: Netns) -> int:
    with ns.entered(), open("/proc/thread-self/net/snmp") as snmp:
        rows = [line.split() for line in snmp]
    return sum(int(values[names.index("InCsumErrors")])
               for names, values in zip(rows[::2], rows[1::2]) if "InCsumErrors" in names)


class Capture:
    """What passes an interface, in one direction. Until it is read, the kernel holds a clone."""

    def __init__(self, ns: Netns, interface: str, outgoing: bool = False,
                 ethertype: int = ETH_P_ALL) -> None:
        self.outgoing = outgoing
        self.socket = ns.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
        self.socket.bind((interface, ethertype))

    def __enter__(self) -> "Capture":
        return self

    def __exit__(self, *_: Any) -> None:
        self.socket.close()

    def stop(self) -> None:
        """What it has can still be read."""
        self.socket.bind(("lo", ETH_P_ALL))

    def read(self, expect: int = 0) -> list[bytes]:
        """The packets so far, once there are at least `expect`."""
        packets: list[bytes] = []
        with contextlib.suppress(BlockingIOError):
            while True:
                self.socket.settimeout(PATIENCE if len(packets) < expect else 0)
                frame, address = self.socket.recvfrom(1 << 18)
                if (address[2] == socket.PACKET_OUTGOING) == self.outgoing and \
                        not is_link_chatter(frame):
                    packets.append(frame[14:])
        return packets
