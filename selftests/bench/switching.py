# SPDX-License-Identifier: GPL-2.0
"""Label switching, by the kernel's MPLS and SRv6 and by teplane."""
import random
import struct
import subprocess
from typing import Callable

from lib.frames import V4, V6, Family
from lib.labels import HEAD, TAIL, gpt, labelled
from rig import Contest, Forwarder, Rig
from routing import routes
from workload import FLOWS, PREFIXES, frame, via, workload

MPLS = 0x8847
LABELS = range(16, 16 + PREFIXES)
INCOMING = random.Random(2).choices(LABELS, k=FLOWS)

Target = Callable[[int], str]


def hop(n: int) -> str:
    return via(V6, n)


def mpls_hop(n: int) -> str:
    return hop(n).replace("via", "via inet6")


def four(target: Callable[[int, int], str]) -> Target:
    return lambda label: " ".join(f"nexthop {target(label, n)}" for n in range(4))


def start_mpls(rig: Rig) -> None:
    subprocess.run(["modprobe", "-a", "mpls_router", "mpls_iptunnel"], check=True)
    rig.forward_by_kernel()
    rig.sysctl({"net.mpls.platform_labels": 16384, "net.mpls.conf.p0.input": 1})


def kernel_ingress(family: Family, target: Target) -> Forwarder:
    def set_up(rig: Rig) -> None:
        start_mpls(rig)
        # An SRv6 segment is looked up, so these four spread its packets.
        rig.ip(*(f"route add fc00::{n} {hop(n)}" for n in range(4)),
               *routes(family, lambda n: target(LABELS[n])))
        rig.load = workload(family).frames
    return set_up


def mpls_push(depth: int) -> Forwarder:
    return kernel_ingress(V6, lambda n: f"encap mpls {'/'.join([str(n)] * depth)} {hop(n)}")


def srv6_encap(family: Family) -> Forwarder:
    return kernel_ingress(family, lambda n: f"encap seg6 mode encap segs fc00::{n % 4} dev p1")


def shimmed(packet: bytes, labels: list[int]) -> bytes:
    words = [label << 12 | 64 for label in labels]
    return frame(struct.pack(f"!{len(words)}I", *words[:-1], words[-1] | 0x100) + packet, MPLS)


def mpls(depth: int, target: Target) -> Forwarder:
    def set_up(rig: Rig) -> None:
        start_mpls(rig)
        rig.run("ip", "-M", "-b", "-",
                input="".join(f"route add {n} {target(n)}\n" for n in LABELS))
        rig.load = [shimmed(packet, [n, 99][:depth])
                    for packet, n in zip(workload(V6).packets, INCOMING)]
    return set_up


def mpls_egress(rig: Rig) -> None:
    """The kernel looks up what a pop uncovers by receiving it again."""
    rig.ip("link set lo up", *routes(V6, hop))
    mpls(1, lambda _: "dev lo")(rig)


def srv6_decap(rig: Rig) -> None:
    rig.forward_by_kernel()
    rig.ip(*(f"route add fc00::{n:x} encap seg6local action End.DX6 {hop(n).replace('via', 'nh6')}"
             for n in LABELS))
    rig.load = [frame(V6.packet(HEAD, f"fc00::{n:x}", 41, packet))
                for packet, n in zip(workload(V6).packets, INCOMING)]


def ingress(family: Family, target: Target) -> Forwarder:
    def set_up(rig: Rig) -> None:
        rig.start_teplane(rest="core")
        rig.tectl(*routes(family, lambda n: target(LABELS[n])))
        rig.load = workload(family).frames
    return set_up


def switch(target: Target, pushes: str = "push {}", rest: str = "core") -> Forwarder:
    """`pushes` made each packet, and has a place for its label."""
    def set_up(rig: Rig) -> None:
        rig.start_teplane("core", rest)
        rig.tectl(*(f"label add {n} {target(n)}" for n in LABELS))
        rig.load = [frame(labelled(packet, pushes.format(n)))
                    for packet, n in zip(workload(V6).packets, INCOMING)]
    return set_up


def egress(rig: Rig) -> None:
    switch(lambda _: "pop", rest="routed")(rig)
    rig.tectl(*routes(V6, hop))


CONTESTS: list[Contest] = [
    {"MPLS push": mpls_push(1),
     "push": ingress(V6, lambda n: f"push {n} {hop(n)}"),
     "push clear": ingress(V6, lambda n: f"push {n} clear {hop(n)}")},
    {"MPLS swap": mpls(1, lambda n: f"as {n + 1} {mpls_hop(n)}"),
     "swap": switch(lambda n: f"swap {n + 1} {hop(n)}")},
    {"MPLS pop": mpls(1, mpls_hop),
     "pop": switch(lambda n: f"pop {hop(n)}", rest="routed")},
    {"MPLS pop, then a route": mpls_egress, "pop, then a route": egress},
    {"MPLS swap, four next hops": mpls(1, four(lambda n, i: f"as {n + 1} {mpls_hop(i)}")),
     "swap, four next hops": switch(four(lambda n, i: f"swap {n + 1} {hop(i)}"))},
    {"MPLS push of four": mpls_push(4),
     "four pushes": ingress(V6, lambda n: f"push {n} " * 4 + hop(n))},
    {"MPLS swap over a label": mpls(2, lambda n: f"as {n + 1} {mpls_hop(n)}"),
     "swap over a label": switch(lambda n: f"swap {n + 1} {hop(n)}", "push 99 push {}")},
    {"MPLS pop over a label": mpls(2, mpls_hop),
     "pop over a label": switch(lambda n: f"pop {hop(n)}", "push 99 push {}")},
    {"MPLS swap and push": mpls(1, lambda n: f"as 99/{n + 1} {mpls_hop(n)}"),
     "swap and push": switch(lambda n: f"swap {n + 1} push 99 {hop(n)}")},
    *({f"SRv6 encapsulation, {family}": srv6_encap(family),
       f"push gpt, {family}": ingress(family, lambda n: f"{gpt(n)} {hop(n)}")}
      for family in (V4, V6)),
    {"SRv6 End.DX6": srv6_decap,
     "decap": switch(lambda n: f"decap {hop(n)}", f"push {{}} gpt src {HEAD} dst {TAIL}",
                     "routed")},
]
