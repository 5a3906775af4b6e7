# SPDX-License-Identifier: GPL-2.0
"""Tap devices: a write is a frame in, and a read a frame out."""
import fcntl
import os
import struct
from typing import NamedTuple

from .ksft import Skip
from .netns import Netns

TUNSETIFF, TUNSETCARRIER = 0x400454ca, 0x400454e2
IFF_TAP, IFF_NAPI, IFF_NAPI_FRAGS, IFF_NO_PI, IFF_VNET_HDR = 0x2, 0x10, 0x20, 0x1000, 0x4000
NEEDS_CSUM = 1
GSO_NONE, GSO_TCPV4, GSO_TCPV6, GSO_UDP_L4 = 0, 1, 4, 5


class VirtioHeader(NamedTuple):
    """struct virtio_net_hdr, which comes before each frame of a tap that has IFF_VNET_HDR."""
    flags: int = 0
    gso_type: int = GSO_NONE
    hdr_len: int = 0
    gso_size: int = 0
    csum_start: int = 0
    csum_offset: int = 0

    def pack(self) -> bytes:
        return struct.pack("=BBHHHH", *self)


NO_OFFLOAD = VirtioHeader().pack()


def open_tap(ns: Netns, name: str, flags: int = 0) -> int:
    try:
        with ns.entered():
            fd = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    except OSError as error:
        raise Skip(f"no tap devices: {error}")
    fcntl.ioctl(fd, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TAP | IFF_NO_PI | flags))
    return fd


class Tapped(Netns):
    """A namespace whose interfaces p0, p1 and so on are taps."""
    tap_flags = 0

    def __init__(self) -> None:
        super().__init__()
        self.taps: list[int] = []

    def add_taps(self, count: int) -> None:
        for port in range(count):
            self.taps.append(open_tap(self, f"p{port}", self.tap_flags))

    def delete(self) -> None:
        while self.taps:
            os.close(self.taps.pop())
        super().delete()

    def carrier(self, port: int, on: bool) -> None:
        fcntl.ioctl(self.taps[port], TUNSETCARRIER, struct.pack("i", on))
