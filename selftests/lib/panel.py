# SPDX-License-Identifier: GPL-2.0
"""Routers that are alike but for what forwards, and what each makes of one packet.

    98 --- link 0 --- p0 [        ] p1 --- link 1 --- the default route, and so 99
    no address ------ p3 [ router ] p2 --- link 2 --- 97
    95 --- link 4 --- p4 [        ] v5 --- link 5 --- 96

Links and hosts are numbered as in router.py. p4 is not a port, and v5 is VLAN 5 on p2, whose tags
show a packet's priority. UDP to the port MARKED is given the mark 7 as it arrives by p0.
"""
import contextlib
import os
import select
import socket
import subprocess
from pathlib import Path
from typing import Iterable, Iterator, Mapping, NamedTuple, Optional

from . import frames
from .frames import V4, V6, Family
from .genl import UAPI, Client, attrs
from .ksft import wait_for
from .router import Router, via

LINUX = "linux"
# These have "follow-kernel on".
MIRRORS = "mirror", "mirror-firewall"
# These have routes of teplane's own, which hide equal ones of the kernel's.
OWN = "own", "own-firewall"
# This has routes of teplane's own. The kernel has none, and its forwarding is off.
ALONE = "alone",

MARKED, MARK = 77, 7
# The hop limit of the packets that are sent in. Those that a router makes have more.
HOPS = 60
ETH_P_ALL, ETHERTYPES = 3, {4: 0x0800, 6: 0x86dd}

SYSCTLS = {"net.ipv4.icmp_ratemask": 0, "net.ipv6.icmp.ratemask": 255,
           "net.ipv4.icmp_errors_use_inbound_ifaddr": 1, "net.ipv4.conf.all.send_redirects": 0,
           "net.ipv4.conf.p0.send_redirects": 0, "net.ipv4.conf.p1.send_redirects": 0,
           "net.ipv4.conf.p2.send_redirects": 0, "net.ipv4.conf.all.accept_source_route": 0}
MARKING = f"""table netdev marking {{
    chain in {{
        type filter hook ingress device p0 priority 0; udp dport {MARKED} meta mark set {MARK};
    }}
}}
"""
FIREWALL = "table inet wall { chain pass { type filter hook forward priority 0; }; }\n"


class Probe(NamedTuple):
    packet: bytes
    port: int = 0
    mac: str = ""  # the frame's destination, if it is not the port's address
    ethertype: int = 0  # if the packet is not IP
    watched: bool = False  # whether a packet socket that is bound to IP must get it as in Linux
    exact: bool = False  # whether an ICMP error's source, class, hop limit and quote count too


def routes(family: Family) -> list[str]:
    return [f"{family.default} {via(family, 1)}", f"{family.subnet(98)} {via(family, 0)}",
            f"{family.subnet(97)} {via(family, 2)}",
            f"{family.subnet(96)} via {family.addr(5, 2)} dev v5"]


def is_chatter(frame: bytes) -> bool:
    """What timers send: IGMP and MLD reports, ARP requests, and multicast solicitations."""
    return frame[:2] == b"\x33\x33" or (frame[:3] == b"\x01\0\x5e" and frame[23] == 2) or \
        (frame[12:14] == b"\x08\x06" and frame[21] == 1)


def describe(frame: bytes, exact: bool) -> str:
    """All of a frame but what a router picks at random or reads from its clock."""
    end = 18 if frame[12:14] == b"\x81\0" else 14
    head, packet = frame[:end], bytearray(frame[end:])
    if head[-2:] == b"\x08\x06":
        return frame.hex()
    family = V6 if head[-2:] == b"\x86\xdd" else V4
    proto, hops = (packet[6], packet[7]) if family is V6 else (packet[9], packet[8])
    start = 40 if family is V6 else 4 * (packet[0] & 15)
    if hops > HOPS and proto == family.icmp_proto:
        kind, word, quote = family.read_icmp(bytes(packet))
        header = family.read(bytes(packet))
        tos = packet[1] if family is V4 else int.from_bytes(packet[:2], "big") >> 4 & 0xff
        details = f" from {header.src} tos {tos:#x} ttl {hops} quote {len(quote)} {quote.hex()}"
        return f"ICMP {kind[0]}/{kind[1]} word {word:#x} to {header.dst} at {head[:6].hex(':')}" + \
            details * exact
    if hops > HOPS:
        return f"own packet of protocol {proto}, {len(packet)} bytes"
    if family is V4 and packet[20:21] == b"\x44" and start > 20:
        packet[10:12] = bytes(2)
        stamp = 20 + packet[22] - 5
        if stamp >= 24:
            packet[stamp:stamp + 4] = bytes(4)
    return f"{head.hex()} {packet.hex()}"


class Member(Router):
    """One of the routers."""

    def __init__(self, role: str) -> None:
        self.role, self.resources = role, contextlib.ExitStack()
        self.sockets: dict[str, socket.socket] = {}
        self.shells: dict[Family, "subprocess.Popen[str]"] = {}
        super().__init__()

    def _build(self, outs: int, static_neighbours: bool) -> None:
        self.add_taps(outs + 1)
        lines = ["link set lo up", *(f"link set p{n} address {frames.mac(n, 1)} up"
                                     for n in range(outs + 1)),
                 "link add link p2 name v5 up type vlan id 5 egress-qos-map 2:2 4:4 6:6"]
        for family in V4, V6:
            for link, name in (0, "p0"), (1, "p1"), (2, "p2"), (4, "p4"), (5, "v5"):
                lines += [family.addr_add(link, 1, name),
                          *(f"neigh add {family.addr(link, host)} dev {name} "
                            f"lladdr {frames.mac(link, host)}" for host in (2, 3))]
            if self.role not in ALONE:
                lines += [f"route add {route}" for route in
                          [*routes(family), f"{family.subnet(95)} {via(family, 4)}"]]
        self.ip(*lines, *(f"neigh add fe80::2 dev p{n} lladdr {frames.mac(n, 2)}" for n in (0, 1)))
        forwards = int(self.role not in ALONE)
        self.sysctl({"net.ipv4.ip_forward": forwards, "net.ipv6.conf.all.forwarding": forwards,
                     **SYSCTLS})
        self.run("nft", "-f", "-", input=MARKING + FIREWALL * self.role.endswith("firewall"))
        if self.role != LINUX:
            self._add_device()
        self.listen("packet socket", socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL))
        for family in V4, V6:
            self.listen(f"{family} packet socket", socket.AF_PACKET, socket.SOCK_DGRAM,
                        socket.htons(ETHERTYPES[family.version]))
            self.listen(f"{family} ICMP socket", family.af, socket.SOCK_RAW, family.icmp_proto)
            self.listen(f"{family} UDP socket", family.af, socket.SOCK_RAW, frames.UDP)

    def _add_device(self) -> None:
        lines = ["device add te0", *(f"port add {name}" for name in ("p0", "p1", "p2", "p3", "v5"))]
        if self.role in MIRRORS:
            lines[0] += " follow-kernel on"
        else:
            lines[0] += " netfilter on" * self.role.endswith("firewall")
            lines += [f"route add {route}" for family in (V4, V6)
                      for route in [*routes(family), f"{family.subnet(95)} stack"]]
        self.tectl(*lines)
        self.client = self.resources.enter_context(Client(self))
        self.device = attrs(DEVICE=self.ifindex("te0"))
        self.settle()

    def __enter__(self) -> "Member":
        return self

    def delete(self) -> None:
        self.resources.close()
        super().delete()

    def change(self, family: Family, lines: Iterable[str]) -> None:
        """Runs lines of ip in a process that stays, as starting one each time would be slow."""
        if family not in self.shells or self.shells[family].poll() is not None:
            self.shells[family] = self.resources.enter_context(
                self.started("ip", f"-{family.version}", "-oneline", "-batch", "-"))
        shell = self.shells[family]
        assert shell.stdin and shell.stdout and shell.stderr
        script = "".join(f"{line}\n" for line in lines)
        print(f"{script}link show lo", file=shell.stdin, flush=True)
        assert shell.stdout.readline(), f"{script}status {shell.wait()}: {shell.stderr.read()}"

    def listen(self, name: str, *kind: int) -> socket.socket:
        self.sockets[name] = self.resources.enter_context(self.socket(*kind))
        return self.sockets[name]

    def stop_listening(self, name: str) -> None:
        self.sockets.pop(name).close()

    def settle(self) -> None:
        """A mirror that is behind leaves packets to the kernel, and so would agree in all."""
        def is_fresh() -> bool:
            device, = self.client.entries("DEVICE_GET", self.device)
            states = device.number("MIRROR_IPV4"), device.number("MIRROR_IPV6")
            return UAPI["MIRROR_LOADING"] not in states and all(
                route.number("UNMIRRORED") != UAPI["UNMIRRORED_STALE"]
                for route in self.client.entries("ROUTE_GET", self.device))

        if self.role != LINUX:
            wait_for("the mirror", is_fresh)

    def claimed(self) -> int:
        """How many packets teplane has taken."""
        return sum(port.number("RX_PACKETS") or 0
                   for port in self.client.entries("PORT_GET", self.device))

    def _receive(self, name: str, probe: Probe) -> Optional[str]:
        one = self.sockets[name]
        data, address = one.recvfrom(4096)
        if one.family == socket.AF_PACKET:
            if address[0] == "lo" or address[2] == socket.PACKET_OUTGOING or \
                    (one.type == socket.SOCK_DGRAM and not probe.watched):
                return None
        elif "ICMP" in name:
            # It may be an error that the router has sent to itself, so only its kind counts.
            data = data[4 * (data[0] & 15):][:2] if one.family == socket.AF_INET else data[:2]
        return f"{name} gets {data.hex()}"

    def _collect(self, probe: Probe) -> list[str]:
        seen = []
        names = {one.fileno(): name for name, one in self.sockets.items()}
        while ready := select.select([*self.taps, *names], [], [], 0)[0]:
            for fd in ready:
                if fd in names:
                    seen.append(self._receive(names[fd], probe))
                elif not is_chatter(frame := os.read(fd, 4096)):
                    seen.append(f"p{self.taps.index(fd)} sends {describe(frame, probe.exact)}")
        return sorted(filter(None, seen))

    def outcome(self, probe: Probe) -> list[str]:
        """A write to a tap returns once the frame has been handled."""
        self._collect(probe)
        os.write(self.taps[probe.port], frames.ethernet(
            probe.mac or frames.mac(probe.port, 1), frames.mac(probe.port, 2), probe.packet,
            ethertype=probe.ethertype or ETHERTYPES[6 if probe.packet[0] >> 4 >= 6 else 4]))
        return self._collect(probe)

    def read_sysctls(self, names: Iterable[str]) -> dict[str, str]:
        with self.entered():
            return {name: Path("/proc/sys", name.replace(".", "/")).read_text().strip()
                    for name in names}


class Panel(contextlib.ExitStack):
    """Plain Linux, and a router for each of `roles`."""

    def __init__(self, roles: Iterable[str]) -> None:
        super().__init__()
        with contextlib.ExitStack() as building:
            self.members = {role: building.enter_context(Member(role)) for role in (LINUX, *roles)}
            self.push(building.pop_all())

    @contextlib.contextmanager
    def changed(self, roles: Iterable[str], family: Family, sysctls: Mapping[str, object],
                lines: Iterable[str], undo: Iterable[str]) -> Iterator[None]:
        """Sets `sysctls`, and runs `lines` of ip. At the end the sysctls get their old values, and
        `undo` is run.
        """
        with contextlib.ExitStack() as stack:
            for member in (self.members[role] for role in (LINUX, *roles)):
                stack.callback(member.settle)
                stack.callback(member.sysctl, member.read_sysctls(reversed(list(sysctls))))
                member.sysctl(sysctls)
                member.change(family, lines)
                stack.callback(member.change, family, undo)
                member.settle()
            yield
