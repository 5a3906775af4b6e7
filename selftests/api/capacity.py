#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Fills the largest tables, and asks for one entry more."""
import select

from lib import ksft
from lib.core import PLAIN, domain
from lib.frames import V4, V6
from lib.genl import Client, attrs
from lib.ksft import contains, equal, keep
from lib.labels import MAX_LABEL, with_label
from lib.router import Router, via

MAX_ROUTES = 2000000


def add_range(router, cmd, key, numbers, order, **values):
    """The requests differ in their last four bytes. Python is too slow to make each by itself."""
    client = keep(Client(router))
    request = client.message(cmd, attrs(DEVICE=router.ifindex("te0"), **values, **{key: 0}),
                             quiet=True)
    size, block = len(request), bytearray(request * 256)
    places = [size - 4, size - 3, size - 2, size - 1][::1 if order == "little" else -1]
    block[places[0]::size] = range(256)
    for base in range(numbers.start & ~255, numbers.stop, 256):
        for place, byte in zip(places[1:], (base >> 8).to_bytes(3, "little")):
            block[place::size] = bytes([byte]) * 256
        client.socket.send(block[max(numbers.start - base, 0) * size:(numbers.stop - base) * size])
        if select.select([client.socket], [], [], 0)[0]:
            raise AssertionError(f"after {base}: {client.receive()[0].verdict()}")


def test_two_million_routes():
    router, first = keep(Router(1)), 11 << 24
    router.tectl(f"group add 1 {via(V4, 1)}")
    add_range(router, "ROUTE_ADD", "DST", range(first, first + MAX_ROUTES), "big", GROUP=1)
    lowest, highest, beyond = (V4.text((first + n).to_bytes(4, "big"))
                               for n in (0, MAX_ROUTES - 1, MAX_ROUTES))
    for match in beyond, V6.default, f"{lowest} metric 1", f"{lowest} from 10.0.0.0/8":
        contains(router.refusal(f"route add {match} blackhole"), "at most 2000000 routes")
    equal([router.port_of(V4.udp(V4.addr(0, 2), dst)) for dst in (lowest, highest, beyond)],
          [1, 1, None])
    contains(router.tectl("device set follow-kernel on", "device show",
                          "device set follow-kernel off"), "mirror-ipv4 table-full")
    router.tectl(f"route replace {highest} blackhole", f"route del {lowest}",
                 f"route add {beyond} group 1")
    equal([router.port_of(V4.udp(V4.addr(0, 2), dst)) for dst in (lowest, highest, beyond)],
          [None, None, 1])


def test_all_labels():
    router = domain()
    router.tectl(f"group add 1 swap 5 {via(V6, 2)}")
    add_range(router, "LABEL_ADD", "LABEL", range(1, MAX_LABEL + 1), "little", GROUP=1)
    equal({router.port_of(with_label(PLAIN, label), 1)
           for label in [1, 254, 255, MAX_LABEL, *range(1, MAX_LABEL, 9973)]}, {2})
    contains(router.refusal(f"label add {MAX_LABEL + 1} pop", status=1), "(1 to 1048575)")


ksft.main()
