# SPDX-License-Identifier: GPL-2.0
"""Requests about links, for when starting ip would take too long or allocate too much."""
import struct
from typing import Optional

from .genl import ACK, ERROR, Talker, attr, message
from .ksft import equal
from .netns import Netns

NETLINK_ROUTE, NEWLINK, DELLINK, GETLINK, CREATE = 0, 16, 17, 18, 0x400
IFLA_IFNAME, IFLA_MASTER, IFLA_LINKINFO, IFLA_PROMISCUITY, IFLA_ALLMULTI = 3, 10, 18, 30, 61
RTNLGRP_LINK, IFF_UP = 1, 1


def link_message(kind: int, index: int, payload: bytes = b"", flags: int = ACK) -> bytes:
    return message(kind, flags, struct.pack("=4xI8x", index) + payload)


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
