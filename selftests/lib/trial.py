# SPDX-License-Identifier: GPL-2.0
"""The same packets and settings go to plain Linux and to teplane, and the results are compared.

panel.py draws the routers. What is compared is each frame that leaves, and what the router's raw
and packet sockets get. A mirror is compared in everything, and teplane's own routes in what the
router accepts and what is its own. TEPLANE_SEED picks the hosts, the ports and the random cases.
"""
import atexit
import contextlib
import functools
import itertools
import random
import re
import struct
from typing import Any, Iterator, Optional, Sequence, Union

from . import ksft
from .frames import UDP, V4, V6, Family
from .ksft import keep, need
from .panel import ALONE, HOPS, LINUX, MIRRORS, OWN, Member, Panel, Probe
from .router import FAR

Roles = tuple[str, ...]

BESIDE = MIRRORS + OWN
ALL = BESIDE + ALONE

# Where teplane differs from Linux on purpose: on which routers, and a pattern for the packets that
# show it, which is searched for in "WHAT, with SETTINGS". No other difference is allowed.
DELIBERATE: dict[str, tuple[Roles, str]] = {
    "It forwards whatever the forwarding sysctls say": (ALL, "^without forwarding"),
    "It sends no redirects": (ALL, "^worth a redirect"),
    "It has its own limits on ICMP errors": (OWN + ALONE, "^many errors"),
    "It has its own multipath hash": (MIRRORS, "^many flows"),
    "A packet socket that is bound to IP misses what it forwards": (
        ("mirror", "own", "alone"), "^watched in transit"),
    "Its own routes take more addresses for martians": (
        OWN, r"^(from|to) (0\.1\.|169\.254\.|240\.|255\.255\.255\.254|::ffff:|::,)"),
    "Its own routes always refuse a broadcast source": (OWN, "^with no rule yet"),
    "Its own routes pass hop-by-hop options on unread": (OWN, "^hop-by-hop: "),
    "Its own routes give no IPv6 Router Alert to a socket": (OWN + ALONE, "^an IPv6 alert"),
    "Its own routes have their own rules for which ICMP error is due": (
        OWN + ALONE, r"^(ICMP \(137, 0\) that expires|from fe80::\S*, (expiring|back to its link)|"
        r"from 2001:db8:[2:]*:0, (expiring|too big)|expiring, with the option)"),
    "Its own routes drop a source route without parsing it, and reverse none": (
        OWN, "^(a short source route|a source route with a low|two source routes|"
        "a strict source route that is used up)"),
    "Its own routes stamp the address of the port that a packet leaves by": (
        OWN, "^a timestamp with an address"),
    "It forwards a solicitation that Linux would take and then discard": (
        BESIDE, "^with a lower hop limit"),
    "It heeds no path MTU or redirect that the router has learnt as a host": (MIRRORS, "^after it"),
    "The kernel's own input, proxies and sockets know none of its routes": (
        ALONE, "^(an ARP request|a unicast solicitation|for the router|an IPv4 alert for the)"),
    # No packet shows these. The routers are set to agree on the source, and no counter is read.
    "It has its own choice of source address for ICMP errors": ((), ""),
    "It does not count in SNMP": ((), ""),
}
BROADCAST = "ff:ff:ff:ff:ff:ff"

# Linux limits some errors by their destination, whatever the sysctls say, so senders take turns.
hosts = itertools.cycle(random.Random(ksft.SEED).sample(range(10, 250), 240))


@functools.cache
def shared_panel() -> Panel:
    """Making the routers takes longer than most cases do, so each case undoes its changes."""
    need("nft")
    panel = Panel(ALL)
    atexit.register(panel.close)
    return panel


class Trial:
    """Gathers the differences of a case, and fails with all of them at its end."""

    def __init__(self, family: Family, roles: Roles = BESIDE,
                 panel: Optional[Panel] = None) -> None:
        self.family, self.roles, self.panel = family, roles, panel or shared_panel()
        self.rng = random.Random(ksft.SEED)
        self.settings: list[str] = []
        self.faults: list[str] = []
        keep(contextlib.ExitStack()).callback(self._conclude)

    def _conclude(self) -> None:
        assert not self.faults, "\n" + "\n".join(self.faults)

    def routers(self) -> list[Member]:
        return [self.panel.members[role] for role in (LINUX, *self.roles)]

    @contextlib.contextmanager
    def under(self, *settings: str, undo: Optional[list[str]] = None,
              roles: Optional[Roles] = None) -> Iterator[None]:
        """A setting is a line of ip, or NAME=VALUE for a sysctl below net.ipv4 or net.ipv6. By
        default a line is undone by "del" in place of its "add".
        """
        pairs = [one.split("=") for one in settings if "=" in one]
        sysctls = {f"net.ipv{self.family.version}.{name}": value for name, value in pairs}
        lines = [one for one in settings if "=" not in one]
        undo = undo or [line.replace(" add ", " del ", 1) for line in reversed(lines)]
        before = self.roles, self.settings
        self.roles, self.settings = roles or self.roles, [*self.settings, *settings]
        try:
            with self.panel.changed(self.roles, self.family, sysctls, lines, undo):
                yield
        finally:
            self.roles, self.settings = before

    def src(self) -> str:
        return self.family.addr(98, next(hosts))

    def udp(self, src: Optional[str] = None, dst: Optional[str] = None, **fields: Any) -> bytes:
        fields = {"ttl": HOPS, "sport": self.rng.randrange(2000, 60000), **fields}
        return self.family.udp(src or self.src(), dst or self.family.addr(FAR, 9), **fields)

    def packet(self, proto: int, payload: bytes, src: Optional[str] = None,
               dst: Optional[str] = None, **fields: Any) -> bytes:
        return self.family.packet(src or self.src(), dst or self.family.addr(FAR, 9), proto,
                                  payload, **{"ttl": HOPS, **fields})

    def sized(self, length: int, **fields: Any) -> bytes:
        return self.udp(data=self.rng.randbytes(length - self.family.header_len - 8), **fields)

    def send(self, what: str, *packets: bytes, roles: Optional[Roles] = None,
             must_differ: bool = False, **probe: Any) -> list[str]:
        """Returns what Linux did with the last of `packets`."""
        title = f"{what}, with {self.settings}"
        wrong: dict[tuple[int, tuple[str, ...]], list[str]] = {}
        expected = [self.panel.members[LINUX].outcome(Probe(one, **probe)) for one in packets]
        for role in roles or self.roles:
            got = [self.panel.members[role].outcome(Probe(one, **probe)) for one in packets]
            if any(role in excused and re.search(pattern, title)
                   for excused, pattern in DELIBERATE.values()):
                if must_differ and got == expected:
                    self.faults.append(f"{title}: {role} no longer differs")
            elif got != expected:
                at = next(n for n in range(len(got)) if got[n] != expected[n])
                wrong.setdefault((at, tuple(got[at])), []).append(role)
        for (at, outcome), names in wrong.items():
            self.faults += [f"{title}, by p{probe.get('port', 0)}: {packets[at][:80].hex()}",
                            f"    {LINUX}: {contrast(expected[at], outcome)}",
                            f"    {', '.join(names)}: {contrast(outcome, expected[at])}"]
        return expected[-1]


def contrast(outcome: Sequence[str], other: Sequence[str]) -> Union[list[str], str]:
    return [line[:170] for line in outcome if line not in other] or "nothing more"


def leaves_by(outcome: list[str]) -> list[int]:
    return [int(line[1]) for line in outcome if " sends " in line and "ICMP" not in line]


def own_link_local(port: int) -> str:
    return f"fe80::ff:fe00:{port << 8 | 1:x}"


def extension(*options: bytes, proto: int = UDP) -> bytes:
    body = b"".join(options)
    padding = -(2 + len(body)) % 8
    body += bytes([1, padding - 2, *bytes(padding - 2)]) if padding > 1 else bytes(padding)
    return bytes([proto, len(body) // 8]) + body


def after_ipv6_header(packet: bytes, kind: int, header: bytes) -> bytes:
    length = len(packet) - 40 + len(header)
    return packet[:4] + struct.pack("!HB", length, kind) + packet[7:40] + header + packet[40:]


SPECIAL = {V4: ["0.0.0.0", "0.1.2.3", "127.0.0.1", "127.9.9.9", "169.254.1.1", "192.0.0.8",
                "224.0.0.1", "239.1.1.1", "240.0.0.1", "255.255.255.254", "255.255.255.255",
                V4.addr(0, 0), V4.addr(0, 1), V4.addr(0, 255), V4.addr(2, 1), V4.addr(2, 255),
                V4.addr(4, 1)],
           V6: ["::", "::1", "::2", "::ffff:10.0.0.2", "::10.0.0.2", "64:ff9b::1", "100::1",
                "2002:7f00:1::1", "fc00::1", "fe80::2", own_link_local(0), own_link_local(1),
                "fec0::1", "ff00::1", "ff01::1", "ff02::1", "ff02::2", "ff0e::1", V6.addr(0, 0),
                V6.addr(0, 1), V6.addr(2, 0), V6.addr(2, 1), V6.addr(4, 1)]}
