#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Batches under traffic, beside each other, and beside the kernel's own changes.

    p0 (tap, routed) ---+-- te0 --+--- right (dummy)
    p1 (tap, core) -----+         +--- wrong (dummy)
"""
import contextlib
import errno
import itertools
import random
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from lib import ksft
from lib.batches import BLACKHOLE, Committer, Requests, prefix
from lib.frames import V6
from lib.genl import ALIAS, UAPI, Client, attrs, in_batch
from lib.ksft import SEED, each, equal, keep
from lib.labels import with_label
from lib.netns import Netns
from lib.router import Router
from lib.rtnl import Links
from lib.workers import Workers

# So many that a batch pauses between any two of its phases, and packets come in the pauses.
COUNT = 600
POP, SWAP = {"OP_KIND": UAPI["OP_POP"]}, {"OP_KIND": UAPI["OP_SWAP"], "LABEL": 1}


class Tables:
    """Pairs of configurations. Both of each send packet N, to 2400:N:0:1::9, out by `right`."""

    def __init__(self, router):
        self.request = Requests(router.ifindex("te0"))
        self.right, self.wrong = ({"PORT": router.ifindex(name), "VIA": V6.raw("fe80::2")}
                                  for name in ("right", "wrong"))

    def routes(self, length, **values):
        return [self.request("ROUTE_REPLACE", **prefix(
            f"2400:{n:x}:0:{int(length == 64)}::/{length}"), **values) for n in range(COUNT)]

    def default(self, **values):
        return [self.request("ROUTE_REPLACE", **prefix("::/0"), **values)]

    def labels(self, **values):
        return [self.request("LABEL_REPLACE", LABEL=n + 1, **values) for n in range(COUNT)]

    def groups(self, *hops):
        return [self.request("GROUP_REPLACE", GROUP=n + 1, HOP=hop) for n, hop in enumerate(hops)]

    def prefixes_that_come_and_go(self):
        return (self.default(HOP=self.right),
                self.routes(32, **BLACKHOLE) + self.routes(48, HOP=self.wrong) +
                self.routes(64, HOP=self.right))

    def a_prefix_that_is_taken_over(self):
        return (self.routes(32, HOP=self.right),
                self.routes(32, **BLACKHOLE) + self.routes(64, HOP=self.right))

    def routes_of_one_prefix(self):
        return (self.default(HOP=self.right),
                self.routes(64, METRIC=2, **BLACKHOLE) + self.routes(64, HOP=self.wrong) +
                self.routes(64, DSCP=0, METRIC=9, HOP=self.right))

    def groups_that_trade_numbers(self):
        return (self.groups(self.right, self.wrong) + self.routes(64, GROUP=1),
                self.groups(self.wrong, self.right) + self.routes(64, GROUP=2))

    def nested_groups_that_trade_numbers(self):
        return (self.groups(self.right, self.wrong) + self.routes(64, HOP={"GROUP": 1}),
                self.groups(self.wrong, self.right) + self.routes(64, HOP={"GROUP": 2}))

    def labels_that_pop_to_new_routes(self):
        return (self.default(**BLACKHOLE) + self.labels(HOP={"OP": SWAP, **self.right}),
                self.default(**BLACKHOLE) + self.labels(HOP={"OP": POP}) +
                self.routes(64, HOP=self.right))

    def labels_whose_group_pops_to_new_routes(self):
        both = self.default(**BLACKHOLE) + self.labels(GROUP=1)
        return (both + self.groups({"OP": SWAP, **self.right}),
                both + self.groups({"OP": POP}) + self.routes(64, HOP=self.right))


@each("prefixes_that_come_and_go", "a_prefix_that_is_taken_over", "routes_of_one_prefix",
      "groups_that_trade_numbers", "nested_groups_that_trade_numbers",
      "labels_that_pop_to_new_routes", "labels_whose_group_pops_to_new_routes")
def test_no_packet_is_lost_to(change):
    router, rng, labelled = keep(Router(1)).core(1), random.Random(SEED), "labels" in change
    router.ip("link add right up type dummy", "link add wrong up type dummy")
    router.tectl("port add right role core", "port add wrong role core")
    tables, client = Tables(router), keep(Client(router))
    batches = [rng.sample(requests, len(requests)) + tables.request.flushes()
               for requests in getattr(tables, change)()]
    packets = [with_label(V6.udp(V6.addr(0, 2), f"2400:{n:x}:0:1::9"), (n + 1) * labelled)
               for n in range(COUNT)]
    equal(client.batch(batches[1]).error, 0)

    def flip():
        for batch in itertools.cycle(batches):
            equal(client.batch(batch).error, 0)
            yield

    sent = 0
    with Workers(flip) as workers, ksft.real_time():
        while (workers.rounds[0] < 20 or sent < 400) and not workers.failed():
            router.write(rng.sample(packets, 8), port=int(labelled))
            sent += 8
            time.sleep(0.0002)
    counts = {port["iface"]: port["tx-packets"] for port in router.show("port")}
    equal((counts["right"], counts["wrong"], router.drops()), (sent, 0, {}))


def bare():
    ns = keep(Netns())
    ns.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    ns.ip(*(f"link add name {name} up type dummy" for name in "abc"))
    return ns


def files(ns, count, routes):
    """Configurations that differ in everything, and the text that each is saved as."""
    folder, found = Path(keep(tempfile.TemporaryDirectory())), {}
    for n in range(count):
        first, second, third = ("abc" * 2)[n % 3:n % 3 + 3]
        (folder / str(n)).write_text("\n".join([
            f"device add te0 hash-seed {n} hello-time {n + 2}s", f"port add {first}",
            f"port add {second} role core", f"group add {n + 1} dev {second}",
            *(f"route add 11.{i // 256}.{i % 256}.0/24 " +
              (f"group {n + 1}" if i % 2 else f"dev {first}") for i in range(n, routes + n)),
            f"device add te{n + 1} hash-seed 1", f"port add {third} role bridged", ""]))
        found[ns.tectl(f"config apply {folder / str(n)}", "config save")] = str(folder / str(n))
    equal(len(found), count)
    return found


def test_applies_at_once_leave_one_file_s_state():
    ns = bare()
    texts = files(ns, 4, 2000)
    for _ in range(5):
        with contextlib.ExitStack() as stack:
            processes = [stack.enter_context(ns.started("tectl", "config", "apply", path))
                         for path in texts.values()]
            during = ns.tectl("config save")
            equal([(process.communicate()[1], process.returncode) for process in processes],
                  [("", 0)] * 4)
        assert during in texts and ns.tectl("config save") in texts, "the state is no file's"


def test_a_kill_at_any_moment_leaves_the_old_state_or_the_new():
    ns = bare()
    texts = files(ns, 2, 4000)
    (old, old_path), (new, new_path) = texts.items()
    ns.tectl(f"config apply {old_path}")
    start = time.monotonic()
    ns.run("tectl", "config", "apply", new_path)
    whole, outcomes = time.monotonic() - start, set()
    for part in itertools.count():
        ns.tectl(f"config apply {old_path}")
        with ns.started("tectl", "config", "apply", new_path) as process, ksft.real_time():
            time.sleep(whole * part / 15)
            process.kill()
            process.wait()
        outcomes.add(ns.tectl("config save"))
        assert outcomes <= {old, new}, f"the state is no file's after {part}/15 of the time"
        if not process.returncode:
            break
    equal(len(outcomes), 2)


class Long:
    """A batch that adds a port, a device and many routes. It shows how far it has come, to anyone
    who can have RTNL: te1 exists from the staging on, and is up from the commit on.
    """
    # The debug kernel takes as long for far fewer.
    ROUTES = 400 if Path("/sys/kernel/debug/kmemleak").exists() else 20000

    def __init__(self):
        self.ns = ns = bare()
        ns.tectl("device add te0", "port add a", "port add c", "label add 1 dev a")
        request, first = Requests(ns.ifindex("te0")), 11 << 24
        self.before = ns.configuration()
        self.committer = Committer(ns, [
            in_batch("DEVICE_REPLACE", attrs(NAME=b"te1\0", DEVICE=ALIAS)),
            request("PORT_ADD", PORT=ns.ifindex("b")),
            *request.numbered("ROUTE_ADD", "DST", range(first, first + self.ROUTES),
                              HOP=[{"PORT": ns.ifindex(port)} for port in "ab"])])
        self.links = keep(Links(ns))

    @contextlib.contextmanager
    def caught(self, moment):
        """Between two of its stretches."""
        with ksft.on_one_cpu(), ksft.real_time(), self.committer:
            while self.links.is_up("te1") != (moment == "committing"):
                assert self.committer.process.is_alive(), f"it was never seen {moment}"
                time.sleep(0.0002)
            yield

    def routes(self):
        stats, = keep(Client(self.ns)).entries("STATS_GET", attrs(DEVICE=self.ns.ifindex("te0")))
        return stats.number("ROUTES")


@each("staging", "committing")
def test_a_kill_while_it_is(moment):
    batch = Long()
    with batch.caught(moment):
        batch.committer.process.kill()
        equal(batch.committer.error(), -signal.SIGKILL)
    if moment == "staging":
        equal(batch.ns.configuration(), batch.before)
    else:
        equal((batch.routes(), len(batch.ns.show("device"))), (Long.ROUTES, 2))


@each("staging", "committing")
@each("a new port is deleted", "a port is released", "another port is deleted",
      "the new device is deleted")
def test_a_batch_is_whole_though_while_it_is(moment, what):
    """The outcome is as if the kernel's change had come just before the batch, or just after."""
    batch, early = Long(), moment == "staging"
    act, name, error = {
        "a new port is deleted": (batch.links.delete, "b", errno.ENODEV),
        "a port is released": (batch.links.release, "a", errno.ENXIO),
        "another port is deleted": (batch.links.delete, "c", 0),
        "the new device is deleted": (batch.links.delete, "te1", 0)}[what]
    with batch.caught(moment):
        act(name)
        equal(batch.committer.error(), error * early)
    refused = error and early
    equal((batch.routes(), len(batch.ns.show("device"))),
          (0 if refused else Long.ROUTES, 1 if refused or (name == "te1" and not early) else 2))


def test_the_module_can_be_unloaded_with_a_batch_open():
    module, ns = ksft.module_file(), bare()
    keep(Client(ns)).upload([in_batch("DEVICE_FLUSH", b"")])
    subprocess.run(["rmmod", "teplane"], check=True)
    subprocess.run(["insmod", module], check=True)
    equal(ns.tectl("device show"), "")


ksft.main()
