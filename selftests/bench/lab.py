#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""200 routers in a row, and the memory that teplane adds to each."""
import select
import socket

from goals import Goals
from lib.frames import V4, V6, Family
from lib.ksft import wait_for
from lib.network import Network
from meter import kernel_memory

ROUTERS = [f"r{n}" for n in range(200)]
ROW = ["source", *ROUTERS, "sink"]
EMPTY_KIB = 256
HOP_LIMITS = {V4: (socket.IPPROTO_IP, socket.IP_TTL),
              V6: (socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS)}


def configure(net: Network) -> None:
    far = net.link(*ROW[-2:])
    for before, router, after in zip(ROW, ROUTERS, ROW[2:]):
        net[router].tectl(f"port add {before}", f"port add {after}", *(
            f"route add {family.subnet(far)} {net.via(family, router, after)}"
            for family in (V4, V6)))
    net["source"].ip(*(f"route add default {net.via(family, *ROW[:2])}" for family in (V4, V6)))


def cross(net: Network, family: Family) -> None:
    with net["source"].socket(family.af, socket.SOCK_DGRAM) as sender, \
            net["sink"].socket(family.af, socket.SOCK_DGRAM) as receiver:
        def arrives() -> bool:
            sender.sendto(b"across", (net.addr(family, "sink", ROUTERS[-1]), 9))
            return bool(select.select([receiver], [], [], 1)[0])

        sender.setsockopt(*HOP_LIMITS[family], 255)
        receiver.bind(("", 9))
        wait_for(f"{family} to cross", arrives)


def main() -> None:
    goals = Goals()
    with Network(zip(ROW, ROW[1:]), routers=[]) as net:
        marks = [kernel_memory()]
        for router in ROUTERS:
            net[router].tectl("device add te0")
        marks.append(kernel_memory())
        configure(net)
        for family in V4, V6:
            cross(net, family)
        marks.append(kernel_memory())
    empty, working = ((mark - marks[0]) / len(ROUTERS) / 1024 for mark in marks[1:])
    print(f"IPv4 and IPv6 cross {len(ROUTERS)} routers. A device takes {empty:.0f} KiB when empty, "
          f"and {working:.0f} KiB with its ports, routes and neighbours.")
    goals.at_most("an empty device, in KiB", empty, EMPTY_KIB)
    goals.judge()


if __name__ == "__main__":
    main()
