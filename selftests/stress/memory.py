#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Fills each table until a small guest has no memory for more. No process may be killed.

A balloon first takes most of the memory, so that a table is soon full.
"""
import contextlib
import functools
import itertools
import os
import re
from pathlib import Path

from lib import ksft
from lib.core import PLAIN
from lib.frames import V4
from lib.ksft import Skip, between, contains, each, equal, keep, wait_for
from lib.labels import with_label
from lib.router import FAR, Router, members, via
from lib.switch import ALL, Switch, frame, station
from lib.tenant import Tenant

MIB = 1 << 20
RESERVE_PARTS = 16
# Bytes beyond the module's reserve that the balloon leaves.
ROOM = 2 * MIB
ALGOS = ("hash-threshold", "modulo", "hrw", "resilient", "round-robin", "random", "adaptive",
         "spill", "lcm")
PAIR = members(V4, [1, 2])
NO_MEMORY = "Out of memory"
CGROUP_LIMIT = 16 * MIB


def number_in(file, name):
    return int(re.search(rf"^{name}:? +(\d+)", Path("/proc", file).read_text(), re.M)[1])


def spare():
    """The bytes that the module may still take."""
    return 1024 * (number_in("meminfo", "MemAvailable") -
                   number_in("meminfo", "MemTotal") // RESERVE_PARTS)


@functools.cache
def balloon():
    """It lasts from case to case, as it is slow to fill under emulation."""
    # Free pages on a CPU's own list do not count as available. There may be tens of megabytes.
    Path("/proc/sys/vm/percpu_pagelist_high_fraction").write_text("100000")
    # When memory fragments, the kernel raises its watermarks for a moment. That takes more from
    # MemAvailable than ROOM, so a table would be refused before it had used any.
    Path("/proc/sys/vm/watermark_boost_factor").write_text("0")
    return os.memfd_create("balloon")


def leave(room):
    """Resizes the balloon until the module may take about so many bytes."""
    def is_right():
        size, excess = os.fstat(balloon()).st_size, spare() - room
        if excess > 0:
            os.posix_fallocate(balloon(), size, excess)
        else:
            os.ftruncate(balloon(), max(0, size + excess))
        return abs(excess) < MIB // 4

    wait_for(f"{room} bytes to be left", is_right)


def deflate():
    os.ftruncate(balloon(), 0)


@contextlib.contextmanager
def nothing_killed():
    if "TEPLANE_MEMORY" not in os.environ:
        raise Skip("this uses up the machine's memory; run it by 'make test'")
    before = number_in("vmstat", "oom_kill")
    # The next case needs room for its set-up.
    os.ftruncate(balloon(), max(0, os.fstat(balloon()).st_size - 16 * MIB))
    try:
        yield
    finally:
        equal(number_in("vmstat", "oom_kill") - before, 0, "processes killed")


def small_router():
    keep(nothing_killed())
    router = keep(Router(2))
    router.tectl("port set p1 rate 1gbit", "port set p2 rate 1gbit")
    return router


def host(n):
    return f"11.{n >> 16}.{n >> 8 & 255}.{n & 255}"


def packet_to(address):
    return V4.udp(V4.addr(0, 2), address)


def forwards(router, packet, port=0):
    router.write([packet], port)
    return {sent.port for sent in router.read(1)} <= {1, 2}


def lines_done(messages):
    """By a batch that was refused. Warnings may come before the refusal."""
    return int(re.findall(r":(\d+): ", messages)[-1]) - 1


def fill(ns, line, refusal=NO_MEMORY):
    """Runs line(1), line(2) and so on until one is refused. Returns how many were not."""
    with ns.started("tectl", "-b", "-") as tectl:
        leave(ROOM)
        with contextlib.suppress(BrokenPipeError):
            for first in itertools.count(1, 100):
                text = "".join(f"{line(n)}\n" for n in range(first, first + 100))
                os.write(tectl.stdin.fileno(), text.encode())
        message = tectl.stderr.read()
        equal(tectl.wait(), 2, message)
    contains(message, refusal)
    count = lines_done(message)
    assert count, "the first line was refused"
    return count


def listed(ns, what):
    return len(ns.tectl(f"{what} show").splitlines())


def flush(ns, *lines):
    """Leaves no room but what the lines free, as the test's own memory has grown meanwhile."""
    leave(0)
    equal(ns.tectl(*lines), "")


def works_again(ns, line):
    """What was deleted is freed after a grace period."""
    wait_for(line[:60], lambda: not ns.run("tectl", *line.split(), check=False).returncode)


def fill_with_routes(router, target):
    count = fill(router, lambda n: f"route add {host(n)} {target(n)}")
    equal(listed(router, "route"), count)
    assert forwards(router, packet_to(host(1))) and forwards(router, packet_to(host(count)))
    flush(router, "route flush", "route show")
    works_again(router, f"route add {host(count + 1)} {target(count + 1)}")
    assert forwards(router, packet_to(host(count + 1)))


@each(*ALGOS, "replicate")
def test_routes_with_next_hops_of_their_own_and(algo):
    fill_with_routes(small_router(), lambda n: f"algo {algo} {PAIR}")


def test_routes_with_a_group():
    router = small_router()
    router.tectl(f"group add 1 {PAIR}")
    fill_with_routes(router, lambda n: "group 1")


def test_gateways():
    fill_with_routes(small_router(), lambda n: f"nexthop {via(V4, 1)} " + " ".join(
        f"nexthop via {host(32 * n + hop)} dev p2 backup" for hop in range(32)))


def test_tunnels():
    fill_with_routes(small_router().core(2), lambda n: f"nexthop {via(V4, 1)} " + " ".join(
        f"nexthop push 1 gpt src fd00::{n:x} dst fd01::{hop} via fe80::2 dev p2 backup"
        for hop in range(32)))


@each(*ALGOS, "replicate")
def test_groups_with(algo):
    router, far = small_router(), V4.subnet(FAR)
    router.tectl(f"group add 1 algo {algo} {PAIR}", f"route add {far} group 1")
    count = 1 + fill(router, lambda n: f"group add {n + 1} algo {algo} {PAIR}")
    equal(listed(router, "group"), count)
    assert forwards(router, packet_to(V4.addr(FAR, 9)))
    flush(router, "route flush", *(f"group del {n + 1}" for n in range(count)), "group show")
    works_again(router, f"group add 1 algo {algo} {PAIR}")


@each("blocks", "next hops")
def test_labels_that_need(what):
    router = small_router().core(0, 1)
    hop = "swap 5 via fe80::2 dev p1"
    router.ip("neigh add fe80::2 dev p1 lladdr 02:00:00:00:01:02")
    router.tectl(f"group add 1 {hop}")
    step, target = (254, "group 1") if what == "blocks" else (1, hop)
    count = fill(router, lambda n: f"label add {n * step} {target}")
    equal(listed(router, "label"), count)
    equal([router.port_of(with_label(PLAIN, n * step)) for n in (1, count)], [1, 1])
    flush(router, "label flush", "label show")
    works_again(router, f"label add {step} {target}")
    equal(router.port_of(with_label(PLAIN, step)), 1)


def test_devices():
    router = small_router()
    router.tectl(f"route add {host(1)} {PAIR}")
    count = fill(router, lambda n: f"device add d{n}", "Cannot allocate memory")
    equal(listed(router, "device"), count + 1)
    assert forwards(router, packet_to(host(1)))
    leave(0)
    router.ip(*(f"link set d{n + 1} group 1" for n in range(count)), "link del group 1")
    works_again(router, "device add d1")


def test_ports():
    """A device has too few to use up any room, so there is none."""
    router = small_router()
    router.tectl(f"route add {host(1)} {PAIR}")
    router.ip("link add extra type dummy")
    leave(-2 * ROOM)
    contains(router.refusal("port add extra"), NO_MEMORY)
    equal(listed(router, "port"), 3)
    assert forwards(router, packet_to(host(1)))
    router.tectl("port del p2")
    leave(4 * ROOM)
    works_again(router, "port add extra")


def test_stations():
    keep(nothing_killed())
    sw = keep(Switch(2, "ageing-time 3600s max-stations 1048576"))
    sw.pass_on(1, frame(ALL, station(0)))
    leave(ROOM)
    # These are for a station on the port that they come by, so none is sent on.
    for sent in range(10000, 1000000, 10000):
        sw.write(1, *(frame(station(0), station(n + 1)) for n in range(sent - 10000, sent)))
        count = sw.stats()["stations"]
        if count < sent:
            break
    between(count, 2, sent - 1, "stations")
    equal(listed(sw, "station"), count)
    equal(sw.pass_on(1, frame(ALL, station(0))), [0])
    flush(sw, "station flush", "station show")
    wait_for("a new station", lambda: sw.write(0, frame(ALL, station(1))).stations())


def mirror_state(router):
    return router.show("device")[0]["mirror-ipv4"]


def add_distinct_routes(router, count):
    """The metric spreads the kernel's own sets of next hops over its hash table."""
    router.ip(*(f"route add {host(n)} metric {n} {members(V4, [1, 2], [n % 256 + 1, n // 256 + 1])}"
                for n in range(count)))


def check_that_the_mirror_gives_up_and_recovers(router, count):
    equal(mirror_state(router), "no-memory")
    equal(router.tectl("route show").count("11."), 0, "mirrored routes")
    assert forwards(router, packet_to(V4.addr(FAR, 9)))
    leave(32 * MIB)
    wait_for("the mirror to resume", lambda: mirror_state(router) == "active")
    assert forwards(router, packet_to(host(0))) and forwards(router, packet_to(host(count - 1)))


@each(*ALGOS)
def test_a_mirror_that_starts_with(algo):
    router, count = small_router(), 300 if algo in ("resilient", "adaptive", "lcm") else 5000
    router.tectl(f"route add {V4.subnet(FAR)} {PAIR}")
    add_distinct_routes(router, count)
    leave(ROOM // 2)
    router.tectl(f"device set follow-kernel on algo {algo}")
    check_that_the_mirror_gives_up_and_recovers(router, count)


def test_a_mirror_that_grows():
    router, count = small_router(), 300
    router.tectl(f"route add {V4.subnet(FAR)} {PAIR}", "device set follow-kernel on algo adaptive")
    leave(ROOM)
    add_distinct_routes(router, count)
    check_that_the_mirror_gives_up_and_recovers(router, count)


def test_20000_mirrored_routes_fit_with_adaptive():
    router, count = small_router(), 20000
    deflate()
    router.tectl("device set follow-kernel on algo adaptive")
    router.ip(*(f"route add {host(n)} {PAIR}" for n in range(count)))
    equal(mirror_state(router), "active")
    equal(router.tectl("route show").count("algo adaptive"), count)
    assert forwards(router, packet_to(host(0))) and forwards(router, packet_to(host(count - 1)))


def limited_tenant():
    keep(nothing_killed())
    leave(64 * MIB)
    tenant = keep(Tenant())
    tenant.limit(CGROUP_LIMIT)
    tenant.ip("link add p0 up type dummy", V4.addr_add(0, 1, "p0"))
    tenant.tectl("device add te0", "port add p0 rate 1gbit")
    return tenant


def fill_cgroup(tenant, line):
    """Returns how many lines were carried out."""
    tectl = tenant.run("tectl", "-b", "-", check=False, input="".join(
        line.format(n=n, host=host(n)) + "\n" for n in range(1, 4000)))
    equal(tectl.returncode, 2, tectl.stderr)
    contains(tectl.stderr, "memory")
    return lines_done(tectl.stderr)


def check_that_a_process_has_room(tenant):
    tenant.run("dd", "if=/dev/zero", "of=/dev/null", "bs=256k", "count=1")


CGROUP_LINES = {"groups": "group add {n} algo adaptive nexthop dev p0",
                "routes": "route add {host} algo resilient nexthop dev p0",
                "labels": "label add {n}00 algo resilient nexthop dev p0",
                "devices": "device add d{n}"}


@each(*CGROUP_LINES)
def test_a_cgroup_keeps_room_for_its_processes_beside(table):
    tenant = limited_tenant()
    count = fill_cgroup(tenant, CGROUP_LINES[table])
    between(tenant.charged(), CGROUP_LIMIT * 0.8, CGROUP_LIMIT, "bytes charged")
    check_that_a_process_has_room(tenant)
    names = [f"d{n + 1}" for n in range(count)] if table == "devices" else ["te0"]
    tenant.tectl(*(f"device del {name}" for name in names[:20]))
    works_again(tenant, "device add again")


def test_a_cgroup_keeps_room_for_its_processes_beside_a_mirror():
    tenant = limited_tenant()
    tenant.tectl("device set follow-kernel on algo adaptive")
    # ip grows by 4 kB with each line of a batch. With all 600, it would outgrow the reserve.
    for first in range(0, 600, 50):
        tenant.ip(*(f"route add {host(n)} nexthop via {V4.addr(0, 2)} nexthop via {V4.addr(0, 3)} "
                    f"weight {n % 256 + 1} nexthop via {V4.addr(0, 4)} weight {n // 256 + 1}"
                    for n in range(first, first + 50)))
    equal(mirror_state(tenant), "no-memory")
    check_that_a_process_has_room(tenant)
    tenant.limit(3 * CGROUP_LIMIT)
    wait_for("the mirror to resume", lambda: mirror_state(tenant) == "active")


def test_a_cgroup_s_page_cache_makes_way():
    tenant = limited_tenant()
    tenant.run("sh", "-c", f"cat /usr/bin/* | head -c {3 * CGROUP_LIMIT} >/dev/null")
    between(tenant.charged(), CGROUP_LIMIT * 0.9, CGROUP_LIMIT, "bytes of cache")
    # Each takes about 8 KiB.
    between(fill_cgroup(tenant, CGROUP_LINES["routes"]), CGROUP_LIMIT / 12000, 4000, "routes")


ksft.main()
