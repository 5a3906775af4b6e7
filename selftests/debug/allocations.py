#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Fails each allocation of a request, or of a packet, in turn. leaks.py finds what that leaks."""
import contextlib
import errno
import itertools
import os
from pathlib import Path

from lib import ksft
from lib.frames import V4, V6
from lib.genl import (ACK, ALIAS, CHANGES, DUMP, LISTS, UAPI, Client, Talker, attr, attrs, in_batch,
                      split)
from lib.junction import BRIDGED, Junction
from lib.ksft import SEED, between, each, equal, keep
from lib.labels import HEAD, TAIL
from lib.rtnl import (CREATE, DELLINK, GETLINK, IFLA_ALLMULTI, IFLA_IFNAME, IFLA_LINKINFO,
                      IFLA_MASTER, IFLA_PROMISCUITY, NEWLINK, Links, link_message)
from lib.taps import Tapped

LINK_STATE = IFLA_IFNAME, IFLA_MASTER, IFLA_PROMISCUITY, IFLA_ALLMULTI
DEVICE, NEW_DEVICE, A, B, FREE = 50, 51, 60, 61, 62
STATEFUL = ["RESILIENT", "ROUND_ROBIN", "ADAPTIVE", "LCM", "SPILL"]
RATE = (10 ** 6).to_bytes(8, "little")


@contextlib.contextmanager
def faults():
    """Yields a function that runs another with its Nth allocation failing, if it has as many."""
    settings = {Path("/sys/kernel/debug", allocator, name): value
                for allocator in ("failslab", "fail_page_alloc")
                for name, value in [("ignore-gfp-wait", "0"), ("verbose", "0")]}
    # Slabs take their pages now and then, which would shift the numbers and let some be skipped.
    settings[Path("/sys/kernel/debug/fail_page_alloc/min-order")] = "4"
    for path, value in settings.items():
        path.write_text(value)
    control = os.open("/proc/thread-self/fail-nth", os.O_RDWR)

    def with_fault(nth, work):
        os.write(control, b"%d" % nth)
        try:
            work()
        finally:
            left = int(os.pread(control, 20, 0))
            os.write(control, b"0")
        return not left

    try:
        yield with_fault
    finally:
        os.close(control)


def with_fault_in_work_items(nth, work):
    """The same, for each of the kernel's threads that can run the mirror's work."""
    controls = []
    for name in Path("/proc").glob("[0-9]*/comm"):
        with contextlib.suppress(OSError):
            if name.read_text().startswith("kworker/u"):
                name.with_name("fail-nth").write_text(str(nth))
                controls.append(name.with_name("fail-nth"))
    work()
    struck = False
    for control in controls:
        with contextlib.suppress(OSError):
            struck |= not int(control.read_text())
            control.write_text("0")
    return struck


def link(*arguments, **options):
    return "link", link_message(*arguments, **options)


def batch(*requests):
    return "batch", requests


class Bench(Tapped):
    """A device with the ports A and B, and an interface that is FREE. No packet moves."""

    def __init__(self):
        super().__init__()
        self.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
        self.ip(f"link add te0 index {DEVICE} up type teplane", "link set lo up",
                *(f"link add d{index} index {index} up type dummy" for index in (A, B, FREE)),
                f"link set d{A} master te0", f"link set d{B} master te0",
                V4.addr_add(0, 1, f"d{A}"))
        self.with_fault = keep(faults())
        self.client, self.links = keep(Client(self)), keep(Links(self))
        # Else a block of counters would come and go with RCU, and shift the allocations' numbers.
        self.make(("GROUP_ADD", {"GROUP": 2, "HOP": {"PORT": A}}))

    def encode(self, request):
        cmd, values = request
        if cmd == "link":
            return self.links, values
        if cmd != "batch":
            return self.client, self.client.message(cmd, attrs(DEVICE=DEVICE, **values))
        # One datagram has it all. Only a refusal is answered before the commit is.
        requests = b"".join(in_batch(name, attrs(**{"DEVICE": DEVICE, **more}))
                            for name, more in values)
        return self.client, b"".join([
            self.client.message("BATCH_BEGIN", b"", quiet=True),
            self.client.message("BATCH_APPEND", requests, quiet=True),
            self.client.message("BATCH_COMMIT", attrs(KEEP_CHANGES=b""))])

    def make(self, *requests):
        for request in requests:
            talker, data = self.encode(request)
            equal(talker.talk(data)[-1].verdict(), (0, ""), request[0])

    def state(self):
        """As attributes, so that a difference names itself. A lost hello is counted."""
        names = {number: name for name, number in UAPI.items() if name.startswith("A_")}
        state = {(cmd, n, names[kind], value) for cmd in LISTS if cmd != "STATS_GET"
                 for n, entry in enumerate(self.client.entries(cmd, attrs(DEVICE=DEVICE)))
                 for kind, value in split(entry.body[4:]) if names[kind] != "A_GENERATION"}
        return state | {(entry.body[4:8], kind, value)
                        for entry in self.links.talk(link(GETLINK, 0, flags=DUMP)[1])[:-1]
                        for kind, value in split(entry.body[16:]) if kind in LINK_STATE}

    def attempt(self, nth, request):
        """Whether the fault struck, and the error. That is None if the answer itself was lost."""
        usual, data = self.encode(request)
        # A listing that has failed to start leaves its socket busy.
        with Talker(self, usual.socket.proto) as talker:
            try:
                struck = self.with_fault(nth, lambda: talker.socket.send(data))
            except OSError as error:
                return True, error.errno
            try:
                return struck, list(talker.answers())[-1][-1].verdict()[0]
            except OSError as error:
                equal(error.errno, errno.ENOBUFS)
                return struck, None

    def sweep(self, request, *undo):
        """Leaves the request made, and returns how often it was refused."""
        before, results, refusals = self.state(), [], 0
        for nth in itertools.count(1):
            struck, error = self.attempt(nth, request)
            state, what = self.state(), f"{request[0]} with allocation {nth} failing"
            if not struck:
                equal(error, 0, what)
                equal([other ^ state for other in results if other != state], [], "half changes")
                return refusals
            if error or (error is None and state == before):
                # Some parts of the kernel that see a new link say EINVAL.
                assert error in (errno.ENOMEM, errno.ENOBUFS, None) or request[0] == "link", \
                    f"{what}: error {error}"
                equal(state ^ before, set(), what)
                refusals += 1
            else:
                results.append(state)
                self.make(*undo)
                equal(self.state() ^ before, set(), f"{what}, and undone")


def hop(port, host=2, **values):
    return {"PORT": port, "VIA": V4.raw(V4.addr(port, host)), "RATE": RATE, **values}


def hops(algo, *members):
    return {"ALGO": UAPI[f"ALGO_{algo}"], "HOP": list(members)}


def route(host, **values):
    return {"DST": V4.raw(V4.addr(99, host)), **values}


def role(name):
    return {"ROLE": UAPI[f"ROLE_{name}"]}


class Change:
    """A request, the one that undoes it, and what must be there first."""

    def __init__(self, name, do, undo, *before):
        self.name, self.do, self.undo, self.before = name, do, undo, before

    def __str__(self):
        return self.name


def added(name, thing, key, values, *before):
    return Change(name, (f"{thing}_ADD", {**key, **values}), (f"{thing}_DEL", key), *before)


def replaced(name, thing, key, old, new, *before):
    do, undo = ((f"{thing}_REPLACE", {**key, **values}) for values in (new, old))
    return Change(name, do, undo, *before, undo)


def flushed(thing, key):
    add = f"{thing}_ADD", {**key, "HOP": hop(A)}
    return Change(f"a flush of {thing.lower()}s", (f"{thing}_FLUSH", {}), add, add)


TUNNEL = [{"OP_KIND": UAPI["OP_PUSH_GPT"], "LABEL": label, "SRC": V6.raw(HEAD),
           "DST": V6.raw(end)} for label, end in [(1, TAIL), (2, V6.addr(1, 1))]]
BLACKHOLE, GROUP, LABEL = {"ACTION": UAPI["ACTION_BLACKHOLE"]}, {"GROUP": 70000}, {"LABEL": 9}
INNER = "GROUP_ADD", {"GROUP": 1, **hops("SPILL", hop(A), hop(B))}
# More than fit in one block of counters.
MANY = hops("RESILIENT", *({"PORT": A, "OP": {"OP_KIND": UAPI["OP_PUSH"], "LABEL": label}}
                           for label in range(1, 71)))
REPORT = {"HOP": hop(A), "LOAD": 0, "LIFETIME": 3600000}
NEW_LINK = link(NEWLINK, NEW_DEVICE, attr(IFLA_IFNAME, b"te1\0") + attr(
    IFLA_LINKINFO, attr(1, b"teplane")), ACK | CREATE)
OWNED = "GROUP_ADD", {**GROUP, "HOP": hop(A), "OWNER": 9}
FLUSHES = [(f"{thing}_FLUSH", {}) for thing in ("PORT", "ROUTE", "LABEL")]
BEFORE = [("PORT_REPLACE", {"PORT": A}), ("PORT_REPLACE", {"PORT": B}),
          ("GROUP_REPLACE", {"GROUP": 1, "HOP": hop(B)}), ("ROUTE_REPLACE", route(1, **BLACKHOLE)),
          ("ROUTE_REPLACE", route(2, HOP=hop(B))), ("LABEL_REPLACE", {"LABEL": 1, "GROUP": 1})]
AFTER = [("PORT_REPLACE", {"PORT": A, **role("CORE")}), ("PORT_REPLACE", {"PORT": FREE}),
         ("GROUP_REPLACE", {"GROUP": 1, "HOP": hop(FREE)}),
         ("ROUTE_REPLACE", route(1, HOP={"GROUP": 1})), ("ROUTE_REPLACE", route(3, GROUP=1)),
         ("LABEL_REPLACE", {"LABEL": 300, "HOP": hop(A)})]

EVERY_CHANGE = [
    Change("a device", NEW_LINK, link(DELLINK, NEW_DEVICE)),
    Change("settings", ("DEVICE_SET", {"LOCK_TIME": 9}), ("DEVICE_SET", {"LOCK_TIME": 500})),
    Change("a master", link(NEWLINK, FREE, attr(IFLA_MASTER, DEVICE)),
           link(NEWLINK, FREE, attr(IFLA_MASTER, 0))),
    *(added(f"a {name.lower()} port", "PORT", {"PORT": FREE}, role(name))
      for name in ("ROUTED", "CORE", "BRIDGED")),
    *(Change(f"a port from {old.lower()} to {new.lower()}",
             *(("PORT_SET", {"PORT": B, **role(name)}) for name in (new, old, old)))
      for old, new in [("ROUTED", "CORE"), ("CORE", "BRIDGED")]),
    *(added(f"a group with {algo.lower()}", "GROUP", GROUP, hops(algo, hop(A), hop(B)))
      for algo in STATEFUL + ["REPLICATE"]),
    *(replaced(f"other next hops for {algo.lower()}", "GROUP", GROUP, hops(algo, hop(A), hop(B)),
               hops(algo, hop(B), hop(A, 3))) for algo in STATEFUL),
    added("a large group", "GROUP", GROUP, MANY),
    added("a nested group", "GROUP", GROUP, hops("REPLICATE", {"GROUP": 1}, hop(B)), INNER),
    Change("a report", ("LOAD_REPORT", REPORT), ("LOAD_REPORT", {**REPORT, "LIFETIME": 0}), INNER),
    added("a route into tunnels", "ROUTE", route(1), {"HOP": hop(A, OP=TUNNEL)}),
    added("a multicast route", "ROUTE", {"DST": V6.raw(V6.group)}, {"HOP": {"PORT": B}}),
    *(added(name, "ROUTE", route(9, **key), {"GROUP": 1}, INNER,
            *(("ROUTE_ADD", route(host, **BLACKHOLE)) for host in others))
      for name, key, others in [("a route that splits a leaf", {}, [1]),
                                ("a route that widens a node", {}, [1, 2]),
                                ("a source route", {"SRC": bytes([11, 0, 0, 1])}, [1])]),
    replaced("another action for a route", "ROUTE", route(1), BLACKHOLE, {"HOP": hop(A)}),
    replaced("other next hops for a route", "ROUTE", route(1), {"HOP": [hop(A), hop(B)]},
             hops("ADAPTIVE", hop(B), hop(A, 3))),
    added("a label", "LABEL", LABEL, {"HOP": hop(A, OP=TUNNEL)},
          ("GROUP_ADD", {**GROUP, "HOP": hop(B, OP={**TUNNEL[0], "DST": V6.raw(V6.addr(2, 1))})})),
    replaced("another target for a label", "LABEL", LABEL, {"GROUP": 1}, {"HOP": hop(A)}, INNER),
    flushed("ROUTE", route(1)), flushed("LABEL", LABEL),
    Change("a reset of counters", ("STATS_RESET", {}), ("STATS_RESET", {})),
    Change("a flush of groups", ("GROUP_FLUSH", {"OWNER": 9}), OWNED, OWNED),
    Change("a batch", batch(*AFTER, *FLUSHES), batch(*BEFORE, *FLUSHES), batch(*BEFORE)),
    Change("a batch that moves a port",
           batch(("PORT_DEL", {"PORT": B}), ("PORT_ADD", {"DEVICE": NEW_DEVICE, "PORT": B})),
           batch(("PORT_ADD", {"PORT": B}), ("PORT_FLUSH", {"DEVICE": NEW_DEVICE})), NEW_LINK),
    Change("a flush of stations", ("STATION_FLUSH", {}), ("STATION_FLUSH", {})),
]


def test_every_command_is_among_the_changes():
    requests = [request for change in EVERY_CHANGE for request in (change.do, change.undo)]
    requests += [inner for cmd, values in requests if cmd == "batch" for inner in values]
    equal(set(CHANGES) - {cmd for cmd, _ in requests}, {"DEVICE_DEL"})


def test_a_batch_s_device_is_made_and_deleted_whole_or_not_at_all():
    """It has another index and address each time, so only the names are compared. Most of the
    allocations are those of register_netdevice(), which the case of "a device" goes through."""
    bench, name = keep(Bench()), {"NAME": b"te1\0", "DEVICE": ALIAS}
    ksft.excuse(r"sysctl could not get directory.*?</TASK>")
    before, errors = bench.state(), []

    def strikes(nth):
        struck, error = bench.attempt(nth, batch(
            ("DEVICE_REPLACE", name), ("PORT_ADD", {"DEVICE": ALIAS, "PORT": FREE})))
        if "te1" in bench.interfaces():
            assert not error and "master te1" in bench.ip(f"link show d{FREE}")
            bench.make(batch(("DEVICE_DEL", {"DEVICE": bench.ifindex("te1")})))
        else:
            assert error != 0
            errors.append(error)
        equal(bench.state() ^ before, set(), f"with allocation {nth} failing")
        return struck

    end = next(nth for nth in itertools.count(16, 16) if not strikes(nth))
    for nth in [*range(1, 16), *range(end - 32, end)]:
        strikes(nth)
    between(len(errors), 10, end, "refusals")


@each(*EVERY_CHANGE)
def test_nothing_changes_without_the_memory_for(change):
    bench = keep(Bench())
    if change.name == "a device":
        ksft.excuse(r"sysctl could not get directory.*?</TASK>")
    bench.make(*change.before)
    counts = bench.sweep(change.do, change.undo), bench.sweep(change.undo, change.do)
    assert all(counts), "no fault was injected"


@each(*LISTS)
def test_a_listing_is_whole_or_refused_for(cmd):
    bench = keep(Bench())
    bench.make(INNER, ("ROUTE_ADD", route(1, GROUP=1)), ("LABEL_ADD", {**LABEL, "GROUP": 1}))
    assert bench.sweep((cmd, {})), "no fault was injected"


def test_a_trace_is_whole_or_refused():
    bench = keep(Bench())
    bench.make(("ROUTE_ADD", route(1, **hops("REPLICATE", hop(A), hop(B)))))
    assert bench.sweep(("TRACE_GET", route(1, IIF=A, SRC=V4.raw(V4.addr(0, 2))))), "no fault"


def test_a_mirror_is_whole_or_absent_and_recovers():
    bench, on = keep(Bench()), ("DEVICE_SET", {"FOLLOW_KERNEL": 1, "ALGO": UAPI["ALGO_RESILIENT"]})
    bench.ip(f"route add default nexthop via 10.0.0.2 dev d{A} nexthop via 10.0.0.3 dev d{A}",
             "route add blackhole 11.0.0.0/8", "route add local 12.0.0.0/8 dev lo")

    def routes():
        return [entry.get("DST")
                for entry in bench.client.entries("ROUTE_GET", attrs(DEVICE=DEVICE))]

    counts = set()
    for nth in itertools.count(1):
        bench.make(("DEVICE_SET", {"FOLLOW_KERNEL": 0}))
        struck = with_fault_in_work_items(nth, lambda: bench.make(on))
        counts.add(len(routes()))
        if not struck:
            break
        if nth % 16 == 0:
            ksft.wait_for("another try", routes)
    equal(counts, {0, 4})


def test_a_packet_that_finds_no_memory_is_dropped_and_counted():
    router, with_fault = keep(Junction()), keep(faults())
    router.stop_gro()
    for port, frame, cuts in router.random_frames(SEED, 400, [0, 0, 1, 1, *BRIDGED]):
        for nth in range(1, 30):
            if not with_fault(nth, lambda: router.inject(port, frame, cuts)):
                break
        router.drain()
    between(router.drops().get("no-memory", 0), 50, 10 ** 5, "drops")


ksft.main()
