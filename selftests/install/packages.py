#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The life of the packages on one machine, in order. lib/router.py draws the router."""
import re
from pathlib import Path

from lib import ksft, machine, systemd
from lib.ksft import equal, keep
from lib.machine import CONFIGURATION, MODULES, SCRATCH, path_to, shell, way_out


def shorten_the_database():
    """dpkg learns which packages the host has, but not their files, which are slow to read."""
    status = Path("/var/lib/dpkg/status").read_text().split("\n\n")
    shell("mount -t tmpfs empty /var/lib/dpkg; mkdir /var/lib/dpkg/{info,updates}")
    status = [entry for entry in status if not re.match("Package: ((lib)?teplane|dkms)", entry)]
    Path("/var/lib/dpkg/status").write_text("\n\n".join(status))
    Path("/var/lib/dpkg/info/format").write_text("1\n")
    for entry in filter(None, status):
        fields = dict(re.findall("^(Package|Architecture|Multi-Arch): (.*)", entry, re.M))
        suffix = f":{fields['Architecture']}" * (fields.get("Multi-Arch") == "same")
        Path(f"/var/lib/dpkg/info/{fields['Package']}{suffix}.list").touch()


def test_installed_it_loads_on_demand_and_forwards():
    machine.away_from_the_checkout()
    shorten_the_database()
    systemd.install()
    # In place of compiling, DKMS takes what it built from this package on the host.
    Path("/etc/dkms").mkdir(exist_ok=True)
    Path("/etc/dkms/teplane.conf").write_text(
        f"MAKE[0]='cp {SCRATCH}/packages.ko teplane.ko'\nCLEAN=true\n")
    shell(f"dpkg -i {SCRATCH}/system/dkms.deb {SCRATCH}/*teplane*.deb")
    assert list(MODULES.glob("updates/dkms/teplane.ko*"))
    equal(CONFIGURATION.stat().st_mode & 0o777, 0o600)
    machine.check_that_it_loads_and_forwards("/usr/sbin/tectl")


def test_a_program_forwards_through_the_installed_library():
    machine.away_from_the_checkout()
    machine.check_that_the_library_forwards("packages")


def test_an_installed_example_is_planned_and_runs():
    machine.away_from_the_checkout()
    machine.check_that_an_example_runs("/usr/share/doc/teplane-tools")


def test_it_forwards_after_a_boot_and_an_upgrade_changes_nothing():
    machine.away_from_the_checkout()
    router = machine.unconfigured_router()
    CONFIGURATION.write_text("\n".join(path_to(1)))
    init = keep(systemd.booted(router))
    equal((init.unit()["SubState"], way_out(router)), ("exited", [1]))
    router.tectl("device del te0", *path_to(2))
    upgrade = "dpkg", "-i", str(next(SCRATCH.glob("teplane-tools_*.deb")))
    init.run(*upgrade)
    equal(way_out(router), [2], "with the unit active")
    equal((init.ctl("is-enabled tesigd"), init.unit("tesigd")["SubState"]), ("enabled", "dead"))
    init.ctl("stop teplane")
    init.run(*upgrade)
    equal((way_out(router), CONFIGURATION.read_text()), ([2], "\n".join(path_to(1))))


def test_removal_keeps_the_configuration_and_a_purge_does_not():
    machine.away_from_the_checkout()
    shell("dpkg -r teplane-dkms teplane-planner teplane-tools libteplane-dev libteplane1")
    machine.check_that_it_is_gone()
    assert CONFIGURATION.exists()
    shell("dpkg -P teplane-tools")
    assert not CONFIGURATION.parent.exists()


ksft.main()
