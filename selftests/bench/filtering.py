#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What netfilter costs teplane's packets: while there is no firewall, and beside the kernel's
forwarding under the same rules. The same for the reverse path filter, and for a policy rule.
"""
import json
import sys
from typing import Callable

import routing
import switching
from goals import Goals
from lib.frames import V4, V6, Family
from rig import Forwarder, Rig, begin, race, take_turns
from workload import next_hops

MOST_UNHOOKED = 10
REPEATS = 5
HEADINGS = f"{'kernel':>7} {'on':>7} {'mirrored':>9} {'of peer':>8}"
STATELESS = "udp dport 9 counter accept"
STATEFUL = 'ct state established,related accept; iifname "p0" ct state new counter accept'
# By their names, the rules of the forward chain and of source NAT.
FIREWALLS = {"stateless": (STATELESS, ""), "stateful": (STATEFUL, ""),
             "masquerade": (STATEFUL, "masquerade")}


def with_setting(forwarder: Forwarder, setting: str) -> Forwarder:
    def set_up(rig: Rig) -> None:
        forwarder(rig)
        rig.tectl(f"device set {setting}")
    return set_up


def behind(forwarder: Forwarder, forward: str, nat: str) -> Forwarder:
    def check(rig: Rig) -> None:
        listed = json.loads(rig.run("nft", "-j", "list chain inet bench forward").stdout)
        if listed["nftables"][-1]["rule"]["expr"][-2]["counter"]["packets"] < len(rig.load):
            sys.exit("The packets did not pass the firewall")

    def set_up(rig: Rig) -> None:
        chains = [f"chain forward {{ type filter hook forward priority 0; policy drop; "
                  f"{forward}; }}"]
        if nat:
            chains.append(f"chain nat {{ type nat hook postrouting priority 100; {nat}; }}")
        rig.run("nft", "-f", "-", input="\n".join(["table inet bench {", *chains, "}\n"]))
        forwarder(rig)
        rig.cleanup.callback(rig.run, "nft", "flush", "ruleset")
        rig.cleanup.callback(check, rig)
    return set_up


def after(forwarder: Forwarder, *command: str) -> Forwarder:
    def set_up(rig: Rig) -> None:
        rig.run(*command)
        forwarder(rig)
    return set_up


def kernel(family: Family) -> Forwarder:
    return routing.kernel(family, lambda _: next_hops(family))


def mirrored(family: Family) -> Forwarder:
    return routing.mirrored(family, lambda _: next_hops(family))


def least_costs(forwarder: Forwarder, settings: list[str]) -> list[float]:
    """The own cost with each setting. Other tables, or a timer in a round, would blur it by 1."""
    totals: dict[str, list[float]] = {setting: [] for setting in settings}
    floors = []
    with Rig() as rig:
        forwarder(rig)
        for setting in settings * REPEATS:
            rig.tectl(f"device set {setting}")
            cost, = take_turns([rig])
            totals[setting] += cost.totals
            floors += cost.floors
    return [min(totals[setting]) - min(floors) for setting in settings]


def without_a_firewall(goals: Goals) -> None:
    push = next(contest["push"] for contest in switching.CONTESTS if "push" in contest)
    print(f"\n{'With no firewall':28} {'off':>7} {'heeded':>7} {'added':>7}")
    for name, forwarder, setting in [
            *((f"{family} ECMP", routing.ecmp(family), "on") for family in (V4, V6)),
            *((f"{family}, mirrored", mirrored(family), "auto") for family in (V4, V6)),
            ("push", push, "on")]:
        off, heeded = least_costs(forwarder, ["netfilter off", f"netfilter {setting}"])
        added = round(heeded - off)
        print(f"{name + ', ' + setting:28} {off:7.1f} {heeded:7.1f} {added:7}")
        goals.at_most(f"{name}, added by netfilter {setting}", added, MOST_UNHOOKED)


def compare(goals: Goals, name: str, family: Family,
            wrap: Callable[[Forwarder], Forwarder]) -> None:
    peer, own, mirror = race([wrap(forwarder) for forwarder in (
        kernel(family), with_setting(routing.ecmp(family), "netfilter on"), mirrored(family))])
    ratio = max(own.own, mirror.own) / peer.own
    print(f"{f'{family}, {name}':28} {peer.own:7.0f} {own.own:7.0f} {mirror.own:9.0f} {ratio:8.3f}")
    goals.at_most(f"{family}, {name}, of the kernel's own cost", ratio, 1)


def with_settings(goals: Goals) -> None:
    print(f"\n{'Own cost with a setting':28} {HEADINGS}")
    compare(goals, "rp_filter", V4,
            lambda one: after(one, "sysctl", "net.ipv4.conf.all.rp_filter=2"))
    for family in V4, V6:
        compare(goals, "a policy rule", family, lambda one: after(
            one, "ip", f"-{family.version}", *f"rule add from {family.subnet(7)} lookup 7".split()))


def with_firewalls(goals: Goals) -> None:
    print(f"\n{'Own cost with a firewall':28} {HEADINGS}")
    for name, rules in FIREWALLS.items():
        for family in V4, V6:
            compare(goals, name, family, lambda one: behind(one, *rules))


def main() -> None:
    goals = Goals()
    begin()
    # Netfilter's modules may slow down what runs after them.
    for part in without_a_firewall, with_settings, with_firewalls:
        if all(word in part.__name__ for word in sys.argv[1:]):
            part(goals)
    goals.judge()


if __name__ == "__main__":
    main()
