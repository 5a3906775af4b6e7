#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Several processes change everything at once, under traffic. TEPLANE_SEED picks their changes.

    host 1 [ te0 ] l0 .. l3 ===== l0 .. l3 [ te0 ] host 2

Each router has one process that makes random requests. Others send random frames, disturb the
links, delete namespaces and reload the module.
"""
import contextlib
import itertools
import random
import socket
import subprocess

from lib import frames, ksft
from lib.frames import V4, V6
from lib.genl import UAPI, Client, attrs, in_batch
from lib.ksft import SEED, contains, equal, keep, wait_for
from lib.labels import HEAD
from lib.netns import Netns
from lib.random_frames import RandomFrames
from lib.random_requests import RandomRequests
from lib.router import Router
from lib.workers import Workers

LINKS, DEVICE = range(4), 50
DISTURBANCES = [
    ["link set l{n} down"], ["link set l{n} down", "link set l{n} name other", "link set other up",
                             "link set other down", "link set other name l{n}"],
    ["link set l{n} netns {away}"], ["link del l{n}"], ["link set l{n} nomaster"],
    ["link set l{n} mtu 68", "link set l{n} mtu 1280"], ["addr flush dev l{n}", "neigh flush all"],
    ["link set l{n} address 02:00:00:00:99:99"], ["link set te0 down"], ["link del te0"],
    ["link set te0 address 02:00:00:00:99:98"],
    ["link add tag link l{n} up type vlan id 5", "link set tag master te0", "link del tag"],
    ["route replace default dev l{n}", "route replace ::/0 dev l{n}", "rule add lookup 7",
     "rule del lookup 7", "nexthop replace id 1 dev l{n}", "route replace 10.9.0.0/16 nhid 1"],
    ["link add vrf up type vrf table 9", "link set te0 master vrf", "link del vrf"]]


def ifindex(link, host):
    return 100 + 2 * link + host


def attempt(ns, *lines):
    """Another process may have taken away what a line needs."""
    ns.run("ip", "-force", "-b", "-", input="\n".join(lines) + "\n", check=False)


class Pair:
    def __init__(self):
        self.routers = {host: keep(Netns()) for host in (1, 2)}
        self.away = keep(Netns())
        self.routers[1].ip("link set lo up", f"addr add {HEAD} dev lo")
        self.routers[2].ip("link set lo up")
        self.mend()

    def mend(self):
        cables = [f"link add l{n} index {ifindex(n, 1)} type veth peer name l{n} "
                  f"index {ifindex(n, 2)} netns {self.routers[2].name}" for n in LINKS]
        for host, ns in self.routers.items():
            attempt(ns, *cables * (host == 1), f"link add te0 index {DEVICE} type teplane",
                    f"link set te0 address {frames.mac(9, host)} up",
                    *(line for n in LINKS for line in [
                        f"link set l{n} address {frames.mac(n, host)} mtu 1500 master te0 up",
                        V4.addr_add(n, host, f"l{n}"), V6.addr_add(n, host, f"l{n}")]))

    def request(self, host):
        source = RandomRequests(SEED + host, DEVICE, [ifindex(n, host) for n in LINKS], 3 - host)
        # A batch with so many requests pauses, and lets the others take things away.
        padding = b"".join(in_batch("LABEL_REPLACE", attrs(
            DEVICE=DEVICE, LABEL=900000 + n, ACTION=UAPI["ACTION_NOTIFY"])) for n in range(600))
        while True:
            # The family goes with the module, and comes back under another number.
            with contextlib.suppress(FileNotFoundError), Client(self.routers[host]) as client, \
                    Client(self.routers[host]) as listener:
                with contextlib.suppress(OSError):
                    listener.subscribe("monitor")
                for _ in range(20):
                    client.request(*source.request())
                for _ in range(3):
                    client.request("BATCH_BEGIN", b"")
                    client.request("BATCH_APPEND", b"".join(source.batch()) + padding)
                    client.request("BATCH_COMMIT", b"")
            yield

    def send(self):
        source = RandomFrames(SEED)
        sockets = {host: ns.socket(socket.AF_PACKET, socket.SOCK_RAW | socket.SOCK_NONBLOCK)
                   for host, ns in self.routers.items()}
        pool = [entry for host in sockets for n in list(LINKS) * 10 for entry in [
            *((sockets[3 - host], source.routed(n, host).data, f"l{n}") for _ in range(4)),
            (sockets[3 - host], source.bridged(n, frames.mac(9, host), False).data, f"l{n}"),
            (sockets[host], source.bridged(n, frames.mac(9, host), False).data, "te0")]]
        while True:
            for sender, frame, name in source.rng.sample(pool, 100):
                with contextlib.suppress(OSError):
                    sender.sendto(frame, (name, 0))
            yield

    def disturb(self):
        rng = random.Random(SEED)
        for lines in itertools.cycle(rng.sample(DISTURBANCES, len(DISTURBANCES))):
            ns, n = self.routers[rng.randint(1, 2)], rng.choice(LINKS)
            attempt(ns, *(line.format(n=n, away=self.away.name) for line in lines))
            if "netns" in lines[0]:
                attempt(self.away, f"link set l{n} netns {ns.name}")
            self.mend()
            yield

    def delete_namespaces(self):
        """Each has a router that is linked to host 1, whose port goes with it."""
        for n in itertools.count():
            with Netns() as ns:
                attempt(ns, "link add te0 up type teplane",
                        f"link add up master te0 type veth peer name visitor{n} "
                        f"netns {self.routers[1].name}")
                attempt(self.routers[1], f"link set visitor{n} master te0 up")
                ns.run("tectl", "-b", "-", check=False, input="device set follow-kernel on\n"
                       f"port set veth0 role {['core', 'bridged'][n % 2]}")
            yield

    def forwarded(self):
        """By the ports that there are now."""
        total = 0
        for ns in self.routers.values():
            with contextlib.suppress(FileNotFoundError), Client(ns) as client:
                total += sum(int.from_bytes(port.get("TX_PACKETS"), "little")
                             for port in client.entries("PORT_GET", attrs(DEVICE=DEVICE)))
        return total


def test_everything_at_once():
    module, pair = ksft.module_file(), Pair()
    with Workers(pair.disturb, pair.delete_namespaces, pair.send, pair.send,
                 lambda: pair.request(1), lambda: pair.request(2)) as workers:
        for _ in range(3):
            for _ in range(len(DISTURBANCES) // 3 + 1):
                before = list(workers.rounds)
                wait_for("a round of each worker", lambda: workers.failed() or all(
                    now > then for now, then in zip(workers.rounds, before)))
            wait_for("traffic", lambda: pair.forwarded() > 100)
            # A listing that is under way holds the module.
            wait_for("rmmod", lambda: not subprocess.run(["rmmod", "teplane"],
                                                         capture_output=True).returncode)
            subprocess.run(["insmod", module], check=True)
    pair.mend()
    for ns in pair.routers.values():
        equal({f"l{n}" for n in LINKS} - {port["iface"] for port in ns.show("port")}, set())


def test_a_listing_ends_and_says_that_it_was_interrupted():
    router = keep(Router(1))
    stable = [f"11.{n // 256}.{n % 256}.0/24 dev p1" for n in range(2000)]
    router.tectl(*(f"route add {line}" for line in stable))
    device = router.ifindex("te0")

    def change(first):
        client = Client(router)
        for n in itertools.count():
            match = attrs(DEVICE=device, DST=bytes([first, n % 8, 7, n % 251]))
            equal(client.request("ROUTE_ADD", match + attrs(ACTION=UAPI["ACTION_NOTIFY"])), (0, ""))
            equal(client.request("ROUTE_DEL", match), (0, ""))
            yield

    def warning():
        result = router.run("tectl", "route", "show")
        equal([line for line in result.stdout.splitlines() if "notify" not in line], stable)
        return result.stderr

    with Workers(lambda: change(11), lambda: change(12)):
        contains(wait_for("a listing to be interrupted", warning), "changed during the listing")
    equal(warning(), "")


ksft.main()
