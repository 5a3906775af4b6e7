#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Seeded random frames and requests, on the router of lib/junction.py.

Most faults show in the kernel's log, and far more of them under "make test-debug".
"""
import collections
import contextlib

from lib import frames, ksft
from lib.fabric import raw_socket
from lib.frames import V4, V6
from lib.genl import Client, attrs
from lib.junction import BRIDGED, ROUTED, Junction
from lib.ksft import SEED, KernelLog, between, each, equal, keep
from lib.labels import hop_limit
from lib.random_frames import FAR, Frame, RandomFrames
from lib.random_requests import COMMANDS, RandomRequests
from lib.router import is_link_chatter, via
from lib.traffic import ETH_P_ALL

OWN_HOP_LIMIT = 64
SOL_PACKET, PACKET_VNET_HDR = 263, 15
# A run that has not met these has not gone far into the module.
REASONS = {"bad-header", "bad-checksum", "martian", "blackhole", "hop-limit", "too-big",
           "unknown-label", "bad-stack", "foreign-stack", "not-core", "bad-operation", "too-deep",
           "label-loop", "locked", "not-switch", "bad-control"}


def forwarded(router):
    """Errors are left out, as their rate is limited."""
    return [sent for sent in router.drain() if sent.port in ROUTED and
            not is_link_chatter(sent.frame) and hop_limit(sent.packet) != OWN_HOP_LIMIT]


def still_forwards(router):
    ports = {port["iface"] for port in router.show("port")}
    router.tectl(*(f"port {'set' if name in ports else 'add'} {name} role routed"
                   for name in ("p0", "p4")),
                 *(f"route replace {f.addr(FAR[0], 7)} {via(f, 4)}" for f in (V4, V6)))
    for family in V4, V6:
        packet = family.udp(family.addr(0, 2), family.addr(FAR[0], 7))
        router.drain()
        router.inject(0, Frame(frames.ethernet(frames.mac(0, 1), frames.mac(0, 2), packet)))
        assert family.forwarded(packet) in [sent.packet for sent in router.drain()]


@each("as they come", "in parts and cloned")
def test_frames(how):
    router = keep(Junction())
    if how != "as they come":
        router.stop_gro()
        # What a capture has queued shares its bytes with the module's buffer.
        keep(raw_socket(router, "", ETH_P_ALL))
    log = KernelLog()
    for number, (port, frame, cuts) in enumerate(router.random_frames(
            SEED + len(how), 4000, [0, 0, 1, 1, 1, 2, *BRIDGED])):
        router.inject(port, frame, cuts if how != "as they come" else [])
        if number % 100 == 0:
            router.drain()
    # The kernel has a few remarks of its own, as on a slow timer.
    lines = list(log.new_lines())
    between(len(lines), 0, 10, f"lines in the kernel's log, such as {lines[:3]}")
    equal(REASONS - set(router.drops()), set(), "reasons that were not met")
    still_forwards(router)


def test_parts_and_clones_are_forwarded_as_a_whole_buffer_is():
    router, total = keep(Junction(steady=True)), 0
    router.stop_gro()
    keep(raw_socket(router, "p1", ETH_P_ALL))

    def outcome(*injected):
        router.inject(*injected)
        return forwarded(router)

    for port, frame, cuts in router.random_frames(SEED, 1500, [0, 1, 2]):
        whole, in_parts = outcome(port, frame), outcome(port, frame, cuts)
        # An IPv4 option may have the time in it.
        if in_parts != whole and outcome(port, frame) == whole:
            equal(in_parts, whole, f"p{port}: {frame.offload.hex()} {frame.data.hex()} at {cuts}")
        total += bool(whole)
    between(total, 200, 1500, "frames that were forwarded")


def test_frames_from_the_stack():
    """A packet socket can hand the device anything."""
    router, source = keep(Junction()), RandomFrames(SEED)
    sender = keep(raw_socket(router, "te0", 0))
    sender.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
    for number in range(2000):
        frame = source.bridged(0, router.mac, False)
        with contextlib.suppress(OSError):
            sender.send(frame.offload + frame.data)
        if number % 100 == 0:
            router.drain()
    between(sum(port["tx-packets"] for port in router.show("port")), 1000, 10 ** 6, "frames sent")
    still_forwards(router)


def test_requests():
    router = keep(Junction())
    client, device = keep(Client(router)), router.ifindex("te0")
    source = RandomRequests(SEED, device, [router.ifindex(f"p{port}") for port in (1, 2, 3)])
    traffic = router.random_frames(SEED, 2500, [0, 1, 2, 3])
    done = collections.Counter()
    for number, (port, frame, cuts) in enumerate(traffic):
        cmd, payload = source.request()
        error, cause = client.request(cmd, source.damaged(payload) if number % 3 == 0 else payload)
        done[cmd] += not error
        assert cause or not error, f"{cmd} {payload.hex()} was refused without a cause: {error}"
        router.inject(port, frame, cuts)
        if number % 100 == 0:
            router.drain()
    equal([cmd for cmd in COMMANDS if not done[cmd]], [], "commands that were never taken")
    still_forwards(router)


def test_batches():
    """One that is refused or only checked leaves the tables as they were."""
    router = keep(Junction())
    client, device = keep(Client(router)), router.ifindex("te0")
    source = RandomRequests(SEED, device, [router.ifindex(f"p{port}") for port in (1, 2, 3)])
    made = 0

    def sizes():
        stats, = client.entries("STATS_GET", attrs(DEVICE=device))
        return (stats.number("GROUPS"), stats.number("LABELS"),
                stats.number("ROUTES") - stats.number("MIRRORED_ROUTES"))

    for number, injected in enumerate(router.random_frames(SEED, 600, [0, 1, 2, 3])):
        payload, before = b"".join(source.batch()), sizes()
        flags = source.some(4, CHECK_ONLY=b"", KEEP_CHANGES=b"")
        client.request("BATCH_BEGIN", b"")
        client.request("BATCH_APPEND", source.damaged(payload) if number % 4 == 0 else payload)
        error, cause = client.request("BATCH_COMMIT", attrs(**flags))
        assert cause or not error, f"{payload.hex()} was refused without a cause: {error}"
        if error or "CHECK_ONLY" in flags:
            equal(sizes(), before, payload.hex())
        else:
            made += 1
        equal(client.request("BATCH_GET", b"")[0] == 0, "KEEP_CHANGES" in flags and not error)
        router.inject(*injected)
        if number % 100 == 0:
            router.drain()
    between(made, 50, 500, "batches that were made")
    still_forwards(router)


ksft.main()
