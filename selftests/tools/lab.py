#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""telab. lib/lab.py draws the network."""
import contextlib
import errno
import functools
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

from lib import ksft, product
from lib.ksft import between, contains, each, equal, keep, wait_for
from lib.lab import ODD_NAME, Folder, describe, telab, traces
from lib.netns import NAMES, Netns
from lib.offers import completions

# A link then carries 200 frames a second.
SCALE = "--scale", "1/5000"


def afterwards(action):
    keep(contextlib.ExitStack()).callback(action)


def started(*argv):
    process = keep(subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
    afterwards(process.kill)
    return process


def traffic(*options):
    """With each link's measured share of its rate, had the machine offered everything."""
    result = json.loads(telab("traffic", "--json", *options))
    return result, {link["from"] + link["to"]: link["measured"] / link["rate"] / result["offered"]
                    for link in result["links"]}


def test_a_lab_forwards_at_once_by_name_and_leaves_nothing():
    folder = Folder()
    # A new namespace copies this from the first one.
    inherited = Path("/proc/sys/net/ipv4/conf/default/rp_filter")
    afterwards(functools.partial(inherited.write_text, inherited.read_text()))
    inherited.write_text("2")
    contains(telab("up", folder.path), "4 routers, 4 cables and 3 demands, at scale 1/")
    contains(telab("exec", "A.host", "ping", "-c1", "-s1452", "-Mdo", "D.host"), "1 received")
    contains(telab("up", folder.path, status=2), "already up")
    contains(telab("exec", "new york", "ping", "-c1", "D"), "1 received")
    hops = telab("exec", ODD_NAME + ".host", "traceroute", "-q1", "-N1", "-w30", "A.host")
    equal(re.findall(r"^ *\d+ +(\S+)", hops, re.M), ["D", "B", "A", "A.host"])
    equal(telab("exec", "B", "cat", "/proc/sys/net/ipv6/conf/all/forwarding",
                "/proc/sys/kernel/hostname", "/sys/class/net/eth1/mtu"), "0\nB\n1668\n")
    equal(telab("exec", "B", "cat", "/proc/sys/net/ipv4/conf/eth0/rp_filter"), "0\n")
    # Only those that are not permanent count against the kernel's limit.
    neighbours = subprocess.check_output(["ip", "-n", "telab-A", "neigh"], text=True)
    equal([line.split()[-1] for line in neighbours.splitlines()], ["PERMANENT"] * 3)

    shown = json.loads(telab("show", "--json"))
    equal([router["name"] for router in shown["routers"]][::3], ["New York", ODD_NAME])
    between(shown["links"][0]["rate"] / shown["scale"], 0.999e10, 1.001e10)
    equal(json.loads(telab("exec", "A", "tectl", "-j", "port", "show"))[1]["rate"],
          shown["links"][0]["rate"])
    assert "\x1b" not in telab("show")

    telab("exec", "A", "sh", "-c", "exit 7", status=7)
    contains(telab("exec", "A", "no-such-command", status=127), "cannot run no-such-command")
    contains(telab("exec", "New Yrok.host", "true", status=1), 'did you mean "New York.host"?')
    contains(telab("exec", "Twin", "true", status=1), "such as B or C")
    contains(telab("exec", "A", "telab", "down", status=2), "inside the lab")

    shutil.rmtree(folder.path)
    telab("down")
    equal(traces(), [])
    telab("down")
    contains(telab("exec", "A", "true", status=2), "no lab is up")


def test_traffic_measures_the_plan_an_overload_and_a_cut():
    telab("up", Folder().path, *SCALE)
    result, loads = traffic("--duration", "4s")
    equal((result["lost"], round(result["sent"] / result["offered"])), (0, 1200))
    equal([link["planned"] for link in result["links"][:2]], [1.6e6, 0.6e6])
    planned = {"AB": 0.8, "BA": 0.3, "AC": 0.4, "CA": 0, "BD": 0.8, "DB": 0.3, "CD": 0.4}
    equal(list(loads), list(planned))
    for link, load in planned.items():
        between(loads[link], load - 0.1, load + 0.1, link)
    # D's frames are not hashed, so this is exact: 240 whole frames, and no label's bytes.
    between(loads["DB"], 0.294, 0.306)

    result, _ = traffic("--duration", "1s", "--load", "5")
    assert result["lost"]
    equal(sum(link["dropped"] for link in result["links"]), result["lost"])

    contains(telab("link", "A", "D", "down", status=1), "no cable joins A and D")
    telab("link", "B", "D", "down")
    contains(telab("traffic", "--duration", "500ms"), "No full queue explains")
    telab("link", "D", "B", "up")
    text = telab("traffic", "--duration", "500ms")
    contains(text, " 0 lost\n")
    assert re.search(r"^A +B +eth1 +2 Mbit/s +80\.0% +[\d.]+% +0$", text, re.M), text

    contains(telab("traffic", "--duration", "100ms", "--load", "1e6"), "could not keep up")


def test_down_ends_what_runs_in_the_lab_and_nothing_else():
    telab("up", Folder().path, *SCALE)
    outsider = keep(keep(Netns()).started("sleep", "1000"))
    tenants = [started("telab", "exec", node, "sh", "-c", f"{trap} echo; exec sleep 1000")
               for node, trap in [("A", ""), ("D.host", "trap '' TERM;")]]
    for tenant in tenants:
        tenant.stdout.readline()
    # A name that has passed to someone else.
    (NAMES / "telab-B").unlink()
    (NAMES / "telab-B").touch()
    afterwards((NAMES / "telab-B").unlink)
    telab("down")
    equal([tenant.poll() for tenant in tenants], [-signal.SIGTERM, -signal.SIGKILL])
    equal((outsider.poll(), traces()), (None, [str(NAMES / "telab-B")]))


def test_a_failed_up_leaves_nothing():
    folder = Folder()
    folder.configuration("B").write_text("device add te0\nnonsense\n")
    contains(telab("up", folder.path, *SCALE, status=1), "routers/B.conf:2: ")
    equal(traces(), [])
    folder.configuration("B").unlink()
    contains(telab("up", folder.path, status=1), "routers/B.conf: No such file")


def test_up_leaves_a_namespace_that_is_in_its_way():
    folder, theirs = Folder(), NAMES / "telab-C"
    theirs.symlink_to(keep(Netns()).name)
    afterwards(theirs.unlink)
    contains(telab("up", folder.path, *SCALE, status=2), "telab-C, which is not telab's")
    telab("down")
    equal((traces(), theirs.exists()), ([str(theirs)], True))


def writer_of(pipe):
    """None until it has a reader."""
    try:
        return open(os.open(pipe, os.O_WRONLY | os.O_NONBLOCK), "wb")
    except OSError as error:
        equal(error.errno, errno.ENXIO)


@each("SIGTERM", "SIGKILL")
def test_nothing_is_left_of_an_up_that_gets(name):
    """tectl waits for B's configuration, which is a pipe."""
    folder = Folder()
    pipe = folder.configuration("B")
    pipe.unlink()
    os.mkfifo(pipe)
    up = started("telab", "up", folder.path, *SCALE)
    keep(wait_for("tectl to read", lambda: writer_of(pipe)))
    contains(telab("down", status=2), f"process {up.pid}, is at work")
    up.send_signal(signal.Signals[name])
    equal(up.wait(), -signal.Signals[name])
    if name == "SIGKILL":
        contains(telab("up", folder.path, *SCALE, status=2), "half built")
        telab("down")
    equal((traces(), writer_of(pipe)), ([], None))


SLIPS = [
    ("format", 2, "format 2 is newer than this telab"),
    ("name", None, "name is missing"),
    ("routers", [], "routers must have 1 to 4096 elements"),
    ("routers 1", 7, "routers[1] must be an object"),
    ("routers 1 key", "../x", 'routers[1].key "../x" must be'),
    ("routers 1 key", "", 'routers[1].key "" must be'),
    ("routers 1 key", "a", "is also that of routers[0]"),
    ("routers 1 address", "10.0.0.1", "routers[1].address must be IPv6"),
    ("routers 1 host", "fd7e::2", "routers[1].host must be in fd7e:0:0:2::/64"),
    ("routers 1 prefix", "fd7e::/16", "overlaps that of A"),
    ("routers 1 link_local", "fe80::1", "which have one link_local"),
    ("cables 0 ends", [], "cables[0].ends must have 2 elements"),
    ("cables 0 ends 1 router", 4, "cables[0].ends[1].router must be a whole number from 0 to 3"),
    ("cables 0 ends 1 port", "eth1\nlink del lo", r'"eth1\x0alink del lo" must be one of eth1'),
    ("cables 1 ends 0 port", "eth1", "eth1 of A already has a cable"),
    ("cables 0 ends 0 rate", -1, "rate must be a number"),
    ("demands 0 bandwidth", "1G", "demands[0].bandwidth must be a number"),
    ("demands 0 to", 0, "is the same as"),
]


def test_a_slip_in_the_file_is_named():
    folder = Folder()
    for path, value, message in SLIPS:
        *parents, last = (int(word) if word.isdigit() else word for word in path.split())
        place = description = describe()
        for parent in parents:
            place = place[parent]
        place[last] = value
        folder.write(description)
        contains(telab("up", folder.path, status=1), message)
    (folder.path / "lab.json").write_text('{"format": 1,\n"name": "x" "method"')
    contains(telab("up", folder.path, status=1), "lab.json:2: this is not JSON")
    equal(traces(), [])


def test_bad_usage_and_a_user_are_refused():
    for words, message in [("trafic", 'did you mean "traffic"?'), ("up", "usage: telab up DIR"),
                           ("down --json", "usage: telab down"), ("up /none", "teplan solve"),
                           ("up x --scale 1/0", 'scale "1/0" is not'),
                           ("traffic --duration 5", "out of range")]:
        contains(telab(*words.split(), status=1), message)
    with open(shutil.which("telab")) as program:
        contains(telab("up", "x", status=2, user=65534, pass_fds=[program.fileno()],
                       executable=f"/proc/self/fd/{program.fileno()}"), "needs root")


def test_a_missing_module_is_named():
    folder, module = Folder(), ksft.module_file()
    subprocess.run(["rmmod", "teplane"], check=True)
    afterwards(lambda: subprocess.run(["insmod", module], check=False))
    contains(telab("up", folder.path, status=2), "module is not loaded")
    equal(traces(), [])


def test_completion_and_the_man_page_keep_up():
    telab("up", Folder().path, *SCALE)
    told = telab("help")
    commands = re.findall(r"telab (\w+)", told)
    offers = {"": commands + ["help"], "exec D": ["D", "D.host"], "link A ": list("ABCD"),
              "link A B ": ["down", "up"], "up x --": ["--scale"], "traffic --load ": [],
              "traffic --load 2 --d": ["--duration"]}
    equal(completions("telab", offers), list(offers.values()))
    page = product.man_page("telab.8")
    for word in commands + re.findall(r"--(?!out)\w+", told):
        assert re.search(rf"^\.TP\n\.B.*{word}\b", page, re.M), word


ksft.main()
