#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The kernel's run_kselftest.sh runs the installed tests against an installed teplane.

With QUICK set, it runs those that read an installed file or a generated one, and one more.
"""
import os
import re
import subprocess

from lib import ksft
from lib.ksft import equal
from lib.machine import SCRATCH, shell

SAMPLE = ["api:library_abi", "api:specification", "api:uapi", "compat:released_tools",
          "group:lcm_rule", "label:label_border", "planner:input_formats", "planner:usage",
          "tools:completion", "tools:man_page", "tools:manual", "tools:version", "tools:wireshark"]
# This guest has no network card, and neither FRR nor BIRD is installed.
MAY_SKIP = "TEPLANE_CABLES|there is no /usr/(lib/frr|sbin/bird)"


def test_they_pass_away_from_the_checkout():
    runner = SCRATCH / "kselftest/run_kselftest.sh"
    tests = [f"teplane/{name}.py" for name in SAMPLE] if os.environ.get("QUICK") else \
        re.findall("^teplane.*", shell(f"{runner} --list"), re.M)
    output = subprocess.run(
        ["unshare", "-m", "sh", "-ec", f"mount --bind {SCRATCH}/root/usr/local /usr/local; "
         'cd /; mount -t tmpfs empty /run/teplane; exec "$@"', "sh", runner,
         *(word for test in tests for word in ("-t", test))], stdout=subprocess.PIPE, text=True,
        env={"PATH": "/usr/local/sbin:/usr/local/bin:/run/bin:/usr/sbin:/usr/bin", "HOME": "/tmp",
             "LANG": "C.UTF-8", "TEPLANE_KO": os.environ["TEPLANE_KO"]}).stdout
    equal(re.findall(r"(?:^# #.*\n)*^(?:# )?not ok .*", output, re.M), [], "failures")
    equal(re.findall(f"^.* # SKIP(?!.*(?:{MAY_SKIP})).*", output, re.M), [], "skips")
    equal(len(re.findall("^ok ", output, re.M)), len(tests), "scripts that passed")


ksft.main()
