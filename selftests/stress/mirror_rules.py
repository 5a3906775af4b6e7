#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Policy rules change while the mirror reads them.

Newer kernels change rules without RTNL.
"""
from lib import ksft
from lib.genl import Client, attrs
from lib.ksft import equal, keep
from lib.netns import Netns
from lib.workers import Workers


def test_the_mirror_ends_with_the_rules_as_they_are():
    def read():
        """A listing reads the rules too."""
        with Client(ns) as client:
            while True:
                yield client.entries("ROUTE_GET", attrs(DEVICE=ns.ifindex("te0")))

    def change(*verbs):
        ns.run("ip", "-6", "-b", "-", input="".join(f"rule {verb}\n" for verb in verbs))
        return ns.show("device")[0]["mirror-ipv6"]

    ns, add = keep(Netns()), "add pref 100 lookup 7"
    ns.tectl("device add te0 follow-kernel on")
    ns.ip("link add p0 up type dummy", "addr add 2001:db8::1/64 dev p0 nodad")
    ns.tectl("port add p0")
    # The mirror has to read past these, which gives a change time to meet it.
    equal(change(*(f"add pref 99 iif lo fwmark {n + 1} lookup 7" for n in range(1000))), "active")
    keep(Workers(read))
    for _ in range(20):
        equal(change(*[add, "del pref 100"] * 10, add), "policy-rules")
        equal(change("del pref 100"), "active")


ksft.main()
