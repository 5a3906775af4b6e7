# SPDX-License-Identifier: GPL-2.0
"""A router on tap devices that follows the kernel's routes. Its interface "other" is no port."""
from typing import Any, Optional

from .frames import V4, V6, Family
from .ksft import keep
from .router import FAR, Router

FORWARDING = {"net.ipv4.ip_forward": 1, "net.ipv6.conf.all.forwarding": 1}


def following(settings: str = "", outs: int = 4) -> Router:
    router = keep(Router(outs))
    router.ip("link add other up type dummy", V4.addr_add(9, 1, "other"),
              V6.addr_add(9, 1, "other"))
    router.tectl(f"device set follow-kernel on {settings}")
    return router


def ip(router: Router, family: Family, *lines: str) -> None:
    router.run("ip", f"-{family.version}", "-b", "-", input="\n".join(lines) + "\n")


def port_to(router: Router, family: Family, link: int = FAR, host: int = 9,
            **fields: Any) -> Optional[int]:
    return router.port_of(family.udp(family.addr(0, 2), family.addr(link, host), **fields))


def mirrored(router: Router, prefix: str = "") -> list[str]:
    """Listing them also makes the module catch up."""
    return [line.replace(" proto kernel", "") for line in
            router.tectl("route show proto kernel").splitlines() if line.startswith(prefix)]


def states(router: Router) -> tuple[str, str]:
    device = router.show("device")[0]
    return device["mirror-ipv4"], device["mirror-ipv6"]
