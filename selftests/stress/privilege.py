#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a user and a user namespace's root can do. Documentation/security.md has the model."""
import contextlib
import errno
import os
import select
import socket
import struct

from lib import ksft
from lib.frames import V4
from lib.genl import CHANGES, FOR_NAMESPACE, LISTS, NETLINK_GENERIC, Client, attrs
from lib.ksft import SEED, between, contains, each, equal, keep, wait_for
from lib.random_requests import RandomRequests
from lib.router import FAR, Router, flows
from lib.switch import frame, station
from lib.taps import open_tap
from lib.tenant import NOBODY, Tenant

REFUSAL = errno.EPERM, "Changes need CAP_NET_ADMIN in the device's namespace"
NO_TRACE = errno.EPERM, "A trace needs CAP_NET_ADMIN in the device's namespace"
KIB = 1024


@contextlib.contextmanager
def as_nobody():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


def configured():
    router = keep(Router(2))
    router.tectl("group add 1 dev p1", f"route add {V4.subnet(FAR)} group 1", "label add 1 pop")
    return router


def seeds(client):
    return [device.get("HASH_SEED") for device in client.entries("DEVICE_GET", b"")]


def test_a_user_changes_nothing_and_is_not_shown_the_seed():
    router = configured()
    client, before, device = keep(Client(router)), router.configuration(), router.ifindex("te0")
    source = RandomRequests(SEED, device, [router.ifindex(f"p{port}") for port in range(3)])
    equal(seeds(client), [struct.pack("I", 1)])
    with as_nobody():
        for cmd, payload in [*((cmd, attrs(DEVICE=device)) for cmd in CHANGES + LISTS),
                             *((cmd, b"") for cmd in FOR_NAMESPACE),
                             *(source.request() for _ in range(300))]:
            equal(client.request(cmd, payload),
                  (0, "") if cmd in LISTS else NO_TRACE if cmd == "TRACE_GET" else REFUSAL, cmd)
        equal(seeds(client), [None])
        for group in client.groups:
            with contextlib.suppress(PermissionError):
                client.subscribe(group)
                raise AssertionError(f"anyone may listen to {group}")
    equal(router.configuration(), before)


def test_root_lends_no_privilege_to_a_user_s_socket():
    """A user could give it to a setuid program as its output."""
    router = configured()
    client = keep(Client(router))
    client.socket.close()
    with router.entered(), as_nobody():
        client.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC)
    equal(client.request("ROUTE_FLUSH", attrs(DEVICE=router.ifindex("te0")))[0], errno.EPERM)
    equal(seeds(client), [None])


def test_a_tenant_is_a_user_outside_its_namespace():
    router, tenant = configured(), keep(Tenant())
    before = router.configuration()
    for command in "tectl route flush", "tectl device del te0", "ip link set p1 nomaster":
        equal(tenant.run_in(router, *command.split(), check=False).returncode, 2, command)
    equal(tenant.run_in(router, "tectl", "device", "show").stdout, "te0\n")
    equal(router.configuration(), before)


def test_a_tenant_reaches_only_its_own():
    router, tenant = configured(), keep(Tenant())
    before = router.configuration()
    tenant.ip("link add mine index 70 type teplane")
    equal(tenant.tectl("device set hash-seed 5", "route add 10.0.0.0/8 blackhole", "device show",
                       "route show"), "mine hash-seed 5\n10.0.0.0/8 blackhole\n")
    client = keep(Client(tenant))
    for cmd in CHANGES + LISTS:
        equal(client.request(cmd, attrs(DEVICE=router.ifindex("te0")))[0], errno.ENODEV, cmd)
    equal(client.request("PORT_ADD", attrs(DEVICE=70, PORT=router.ifindex("p1")))[0], errno.ENODEV)
    contains(tenant.run("ip", "link", "add", "te1", "netns", router.name, "type", "teplane",
                        check=False).stderr, "not permitted")
    equal(router.configuration(), before)


def test_events_stay_in_their_namespace():
    router, tenant = keep(Router(0)), keep(Tenant())
    router.tectl(f"route add {V4.subnet(FAR)} notify")
    own, foreign = keep(Client(router)), keep(Client(tenant))
    for client in own, foreign:
        client.subscribe()
    router.write(flows(V4, 1))
    equal(select.select([own.socket, foreign.socket], [], [], 0)[0], [own.socket])


def tenant_with_a_port(role):
    tenant = keep(Tenant())
    tenant.sysctl({"net.ipv6.conf.default.disable_ipv6": 1})
    tap = open_tap(tenant, "p0")
    keep(os.fdopen(tap, "rb"))
    tenant.ip("link set lo up", "link set p0 up")
    tenant.tectl("device add te0 max-stations 1048576", f"port add p0 role {role}")
    return tenant, tap


def charges(tenant, at_least, work):
    """The kernel charges in batches, and its count of the tenant's files may fall meanwhile."""
    before = tenant.charged()
    work()
    wait_for(f"a charge of {at_least} bytes", lambda: tenant.charged() - before >= at_least * 0.75)


class Entry:
    def __init__(self, name, count, size, line):
        self.name, self.count, self.size, self.line = name, count, size, line

    def __str__(self):
        return self.name


@each(Entry("devices", 30, 128 * KIB, "device add d{n}"),
      Entry("routes", 500, 4 * KIB, "route add 11.0.{high}.{low} " + " ".join(
          f"nexthop via 10.0.0.{host} dev p0" for host in range(1, 49))),
      Entry("labels", 300, (1 + os.cpu_count()) * 4 * KIB, "label add {n}000 blackhole"),
      Entry("groups", 300, 8 * KIB, "group add {n} algo adaptive nexthop dev p0"))
def test_a_tenant_pays_for_its(entry):
    tenant, _ = tenant_with_a_port("routed rate 1mbit")
    lines = [entry.line.format(n=n, high=n // 256, low=n % 256) for n in range(1, entry.count)]
    charges(tenant, entry.count * entry.size, lambda: tenant.tectl(*lines))


def test_a_tenant_pays_for_what_each_device_knows_of_addresses():
    tenant, _ = tenant_with_a_port("routed")
    tenant.tectl(*(f"device add d{n}" for n in range(39)))
    tenant.ip("link set p0 down")
    tenant.ip(*(f"addr add 11.0.{n}.1/24 dev p0" for n in range(250)))
    # Its subnets and their broadcast addresses count only while it is up.
    charges(tenant, 40 * 250 * 2 * 128, lambda: tenant.set_link("p0", up=True))


def test_a_tenant_pays_for_its_stations_and_has_no_more_than_its_limit_allows():
    tenant, tap = tenant_with_a_port("bridged")
    client, device = keep(Client(tenant)), attrs(DEVICE=tenant.ifindex("te0"))
    tenant.limit(tenant.charged() + 512 * KIB)
    for number in range(1, 20000):
        os.write(tap, frame(station(1), station(number)))
    stations = int.from_bytes(client.entries("STATS_GET", device)[0].get("STATIONS"), "little")
    between(stations, 500, 15000, "stations")


ksft.main()
