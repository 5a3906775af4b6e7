# SPDX-License-Identifier: GPL-2.0
"""Joins two namespaces by interfaces that have no Ethernet header."""
import base64
import contextlib
import fcntl
import os
import struct
import subprocess
import termios
import tty
from typing import Iterator, NamedTuple

from .ksft import keep, need
from .netns import Netns
from .taps import IFF_NO_PI, TUNSETIFF

NAME = "wire"
IFF_TUN, N_PPP = 1, 3
PPPIOCGCHAN, PPPIOCATTCHAN, PPPIOCCONNECT = 0x80047437, 0x40047438, 0x4004743a
PPPIOCNEWUNIT = 0xc004743e
# The kinds that ip makes, with the version of IP that carries them.
KERNEL_TUNNELS = {"gre": (4, "gre key 7"), "ip6gre": (6, "ip6gre encaplimit none"),
                  "ipip": (4, "ipip"), "ip6tnl": (6, "ip6tnl mode any encaplimit none"),
                  "sit": (4, "sit mode any")}
KINDS = ("wireguard", *KERNEL_TUNNELS, "tun", "ppp")


class End(NamedTuple):
    ns: Netns
    addresses: dict[int, str]  # by the version of IP, on a link to the other end


@contextlib.contextmanager
def _closing(fd: int) -> Iterator[int]:
    try:
        yield fd
    finally:
        os.close(fd)


def _open(ns: Netns, path: str) -> int:
    with ns.entered():
        return keep(_closing(os.open(path, os.O_RDWR)))


def open_tun(ns: Netns) -> int:
    fd = _open(ns, "/dev/net/tun")
    fcntl.ioctl(fd, TUNSETIFF, struct.pack("16sH22x", NAME.encode(), IFF_TUN | IFF_NO_PI))
    return fd


@contextlib.contextmanager
def _relay(source: int, sink: int) -> Iterator[None]:
    """Does what a VPN's program would. Each read and each write of dd's is one packet."""
    with subprocess.Popen(["dd", "bs=64k"], stdin=source, stdout=sink) as process:
        try:
            yield
        finally:
            process.kill()


def _ppp(ns: Netns, line: int) -> None:
    """Does what pppd does once it has negotiated."""
    with ns.entered():
        fcntl.ioctl(line, termios.TIOCSETD, struct.pack("i", N_PPP))
        channel, unit = _open(ns, "/dev/ppp"), _open(ns, "/dev/ppp")
        fcntl.ioctl(channel, PPPIOCATTCHAN, fcntl.ioctl(line, PPPIOCGCHAN, bytes(4)))
        fcntl.ioctl(channel, PPPIOCCONNECT, fcntl.ioctl(unit, PPPIOCNEWUNIT, struct.pack("i", 0)))
    ns.ip(f"link set ppp0 name {NAME} txqueuelen 1000")


def _wireguard(ends: tuple[End, End]) -> None:
    need("wg")
    private = [base64.b64encode(os.urandom(32)).decode() for _ in ends]
    for (near, far), (own, other) in zip([ends, ends[::-1]], [private, private[::-1]]):
        near.ns.ip(f"link add {NAME} type wireguard")
        near.ns.run("wg", "setconf", NAME, "/dev/stdin", input=f"""
            [Interface]
            PrivateKey = {own}
            ListenPort = 51820
            [Peer]
            PublicKey = {near.ns.run("wg", "pubkey", input=other).stdout}
            Endpoint = {far.addresses[4]}:51820
            AllowedIPs = 0.0.0.0/0, ::/0\n""")


def join(kind: str, a: End, b: End) -> None:
    """Each end gets an interface called NAME until the end of the case."""
    if kind == "wireguard":
        _wireguard((a, b))
    elif kind == "tun":
        tuns = [open_tun(end.ns) for end in (a, b)]
        # A write to one that is down would end its relay.
        for end in a, b:
            end.ns.set_link(NAME, True)
        keep(_relay(*tuns))
        keep(_relay(*tuns[::-1]))
    elif kind == "ppp":
        lines = [keep(_closing(fd)) for fd in os.openpty()]
        tty.setraw(lines[1])
        for end, line in zip((a, b), lines):
            _ppp(end.ns, line)
    else:
        version, words = KERNEL_TUNNELS[kind]
        for near, far in (a, b), (b, a):
            near.ns.ip(f"link add {NAME} type {words} local {near.addresses[version]} "
                       f"remote {far.addresses[version]}")
