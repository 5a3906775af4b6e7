# SPDX-License-Identifier: GPL-2.0
"""Ethernet switching, by the Linux bridge, by Open vSwitch and by teplane."""
import random
import statistics
import subprocess

import routing
from lib import frames
from lib.frames import V4
from rig import OUTS, PORTS, Contest, Forwarder, Rig
from workload import FLOWS, workload

STATIONS = 1000
BROADCAST = "ff:ff:ff:ff:ff:ff"


def linux_bridge(rig: Rig) -> None:
    rig.ip("link add br0 up type bridge", *(f"link set p{i} master br0" for i in PORTS))


def arp_path(rig: Rig) -> None:
    rig.start_teplane("bridged", "bridged")


class Lan:
    """Random addresses, a fifth of them on each port."""
    PACKET = V4.udp(V4.addr(0, 2), V4.addr(0, 3), data=bytes(18))

    def __init__(self, size: int, vlan: int = -1) -> None:
        self.rng, self.vlan = random.Random(1), vlan
        every = [(b"\x02" + self.rng.randbytes(5)).hex(":") for _ in range(size)]
        self.on = [every[port::len(PORTS)] for port in PORTS]

    def frame(self, dst: str, src: str) -> bytes:
        return frames.ethernet(dst, src, self.PACKET, self.vlan)

    def announce(self, rig: Rig) -> float:
        """Each sends a broadcast. Returns the cost of one."""
        return statistics.mean(rig.inject(f"p{port}", [self.frame(BROADCAST, mac) for mac in macs])
                               for port, macs in enumerate(self.on))

    def flows(self, flood: bool = False) -> list[bytes]:
        """From those on p0 to the rest."""
        choice = self.rng.choice
        return [self.frame(BROADCAST if flood else choice(self.on[choice(OUTS)]),
                           choice(self.on[0])) for _ in range(FLOWS)]


def stations(switch: Forwarder, vlan: int = -1, flood: bool = False) -> Forwarder:
    def set_up(rig: Rig) -> None:
        lan = Lan(STATIONS, vlan)
        switch(rig)
        lan.announce(rig)
        rig.load, rig.copies = lan.flows(flood), len(OUTS) if flood else 1
    return set_up


def open_vswitch(rig: Rig) -> None:
    """Its best case: one flow, which matches all of IPv4 and changes nothing."""
    subprocess.run(["modprobe", "openvswitch"], check=True)
    rig.run("ovs-dpctl", "add-dp", "dp0", *(f"p{i}" for i in PORTS))
    rig.run("ovs-dpctl", "add-flow", "dp0", "in_port(1),eth(),eth_type(0x0800),ipv4()", "2")
    rig.load, rig.spread = workload(V4).frames, False


CONTESTS: list[Contest] = [
    {"bridge": stations(linux_bridge), "bridged": stations(arp_path)},
    {"bridge, tagged": stations(linux_bridge, vlan=10),
     "bridged, tagged": stations(arp_path, vlan=10)},
    {"bridge, flood to four": stations(linux_bridge, flood=True),
     "bridged, flood to four": stations(arp_path, flood=True)},
    {"Open vSwitch": open_vswitch, "bridged, beside Open vSwitch": stations(arp_path),
     "IPv4 ECMP, beside Open vSwitch": routing.ecmp(V4)},
]
