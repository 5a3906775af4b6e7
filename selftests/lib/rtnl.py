# SPDX-License-Identifier: GPL-2.0
"""Requests about links and routes, for when ip would take too long or allocate too much."""
import struct
from typing import Optional

from .frames import Family
from .genl import ACK, ERROR, Talker, attr, message
from .ksft import equal
from .netns import Netns

NETLINK_ROUTE, NEWLINK, DELLINK, GETLINK, CREATE = 0, 16, 17, 18, 0x400
IFLA_IFNAME, IFLA_MASTER, IFLA_LINKINFO, IFLA_PROMISCUITY, IFLA_ALLMULTI = 3, 10, 18, 30, 61
RTNLGRP_LINK, IFF_UP = 1, 1
NEWROUTE, DELROUTE, REPLACE, MAIN, UNICAST, BLACKHOLE = 24, 25, 0x100, 254, 1, 6
RTA_DST, RTA_OIF, RTA_NH_ID = 1, 4, 30


def link_message(kind: int, index: int, payload: bytes = b"", flags: int = ACK) -> bytes:
    return message(kind, flags, struct.pack("=4xI8x", index) + payload)


def route_message(family: Family, prefix: str, kind: int = NEWROUTE, oif: int = 0, nexthop: int = 0,
                  flags: int = ACK) -> bytes:
    """A blackhole, unless it has an interface or a nexthop object. It ends in its address."""
    address, length = prefix.split("/")
    target = attr(RTA_OIF, oif) if oif else attr(RTA_NH_ID, nexthop) if nexthop else b""
    return message(kind, flags | (CREATE | REPLACE if kind == NEWROUTE else 0), struct.pack(
        "8B4x", family.af, int(length), 0, 0, MAIN, 0, 0, UNICAST if target else BLACKHOLE) +
        target + attr(RTA_DST, family.raw(address)))


class Links(Talker):
    def __init__(self, ns: Netns) -> None:
        super().__init__(ns, NETLINK_ROUTE)

    def _change(self, kind: int, name: str, payload: bytes = b"") -> None:
        request = link_message(kind, 0, attr(IFLA_IFNAME, name.encode() + b"\0") + payload)
        equal(self.talk(request)[-1].verdict(), (0, ""))

    def is_up(self, name: str) -> Optional[bool]:
        """None if there is no such link. The answer takes RTNL."""
        reply = self.talk(link_message(GETLINK, 0, attr(IFLA_IFNAME, name.encode() + b"\0")))[0]
        return None if reply.kind == ERROR else bool(reply.body[8] & IFF_UP)

    def delete(self, name: str) -> None:
        self._change(DELLINK, name)

    def release(self, name: str) -> None:
        self._change(NEWLINK, name, attr(IFLA_MASTER, 0))
