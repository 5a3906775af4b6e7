#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl's bash completion."""
import os
import pty
import select
import subprocess
import tempfile
from pathlib import Path

from lib import ksft, product, usage
from lib.ksft import equal, keep
from lib.netns import Netns
from lib.taps import open_tap

SCRIPT = product.completion("tectl")
DRIVER = r"""
set -u
. "$0"
compopt() { COMPREPLY+=(FILES); }
COMP_WORDBREAKS=$' \t\n"\'@><=;|&(:'
for COMP_LINE; do
    COMP_POINT=${#COMP_LINE} COMP_LINE+=' after the cursor'
    _tectl
    echo "${COMPREPLY[*]}"
done
"""

OBJECTS = "device port group route label station stats monitor trace config lsp ted neighbour help"
ALGOS = "hash-threshold modulo hrw resilient round-robin random replicate adaptive lcm spill"
SETTINGS = "hash-seed lock-time ageing-time hello-time max-stations follow-kernel netfilter"
OPS = "push swap pop decap"
HOPS = f"via dev {OPS} algo hash nexthop"
MATCH = "from iif dscp metric"
MEMBER = "weight rate backup"
PACKET = "sport dport dscp hop-limit length label"

# The cursor is at the end of each line.
GRAMMAR = {
    "": OBJECTS,
    "st": "station stats",
    "-": "-j -p -s -n -d -b -h -V",
    "--": "--json --pretty --statistics --netns --device --batch --help --version --complete",
    "-js -n route -device=port --dev te0 -sdte0 -dry-run ": OBJECTS,
    "-b ": "FILES",
    "--batch=": "FILES",
    "-b file ": "",
    "nonsense ": "",
    "device ": "add set del use show help",
    "device add ": "",
    "device add algo ": f"{SETTINGS} algo hash",
    "device set follow-kernel ": "on off",
    "device set netfilter ": "auto on off",
    "device set hash l3 algo spill block 9 ": f"limit {SETTINGS}",
    "port ": "add set del show help",
    "port add p0 ": "role rate host-only",
    "port add p0 role ": "routed core bridged",
    "port add p0 role wrong ": "",
    "port set p0 rate ": "",
    "port set p0 rate 1mbit host-only ": "on off role",
    "port show ": "",
    "group ": "add replace del show report help",
    "group add 1 ": f"{HOPS} proto",
    "group add 1 algo ": ALGOS,
    "group add 1 algo r": "resilient round-robin random replicate",
    "group add 1 algo hrw ": "hash nexthop",
    "group add 1 algo adaptive ": "gap hash nexthop",
    "group add 1 algo spill ": "limit block hash nexthop",
    "group add 1 hash l4 algo lcm ": "congestion mean alpha interval nexthop",
    "group add 1 hash ": "l3 l4",
    "group add 1 nexthop ": f"via dev group {OPS} {MEMBER}",
    "group add 1 nexthop via fe80::2 ": f"dev {OPS} {MEMBER}",
    "group add 1 nexthop group 2 backup ": "weight rate nexthop algo hash proto",
    "group add 1 nexthop dev p0 weight 2 nexthop dev p1 w": "weight",
    "group report ": f"via dev group {OPS}",
    "group report group 1 ": "load lifetime",
    "route ": "add replace del show flush help",
    "route add ": "default",
    "route add 2001:db8::/32 ": f"{MATCH} group blackhole notify stack {HOPS} proto",
    "route add ::/0 via fe80::": "",
    "route add ::/0 dscp 1 blackhole ": "from iif metric proto",
    "route add ::/0 push 5 ": f"clear gpt via dev {OPS} {MATCH} proto",
    "route add ::/0 push 5 gpt ": "src dst",
    "route add ::/0 push 5 gpt dst fd::1 ": "src",
    "'route' \"add\" ::/0 \\\n  via fe80::1 de": "dev decap",
    "route delete ::/0 ": MATCH,
    "route show ": "default match proto",
    "route show proto 7 match ": "default",
    "route list proto ": "static kernel tesigd",
    "route flush proto kernel ": "",
    "label ": "add replace del show flush help",
    "label replace 5 ": f"group blackhole notify {HOPS} proto",
    "label add 5 swap 6 ": f"via dev {OPS} proto",
    "station ": "show flush help",
    "lsp ": "show transit help",
    "ted ": "show help",
    "neighbour ": "show help",
    "stats ": "--watch --prometheus reset",
    "stats --watch ": "interval count",
    "stats --prometheus ": "--summary",
    "monitor ": "",
    "trace ": f"iif src dst proto {PACKET}",
    "trace proto ": "icmp tcp udp gre esp icmpv6 sctp",
    "trace iif p0 proto 6 src ::1 label 5 gpt src ::2 dst ::3 ": f"dst {PACKET}",
    "config ": "save apply help",
    "config save >": "FILES",
    "config save > file ": "proto",
    "config apply ": "FILES",
    "config apply --": "--dry-run --exit-code FILES",
    "config apply --dry-run ": "FILES",
    "config apply file ": "proto --dry-run --exit-code",
}


def offers(ns, lines):
    result = ns.run("bash", "-c", DRIVER, str(SCRIPT), *(f"tectl {line}" for line in lines))
    equal(result.stderr, "")
    return [sorted(line.split()) for line in result.stdout.splitlines()]


def check(ns, contexts):
    got = offers(ns, contexts)
    equal(len(got), len(contexts), "answers")
    equal({line: words for (line, expected), words in zip(contexts.items(), got)
           if words != sorted(expected.split())}, {}, "wrong offers")
    return {word for words in got for word in words}


def test_each_keyword_of_the_help_is_offered_in_its_place():
    equal(usage.keywords() - check(keep(Netns()), GRAMMAR), set(), "never offered")


def test_names_come_from_the_namespace_and_the_device():
    here, there = keep(Netns()), keep(Netns())
    here.ip("link add a0 type veth peer name a1")
    here.tectl("device add te0", "port add a0", "group add 7 dev a0", "group add 80 dev a0")
    there.ip("link add b0 type veth peer name b1")
    there.tectl("device add te1", "port add b0", "device add te2", "port add b1",
                "group add 9 dev b1")
    check(here, {
        "port add a": "a0 a1",
        "port del ": "a0",
        "route add default dev ": "a0 te0",
        "label add 5 nexthop group ": "7 80",
        "group del 8": "80",
        f"-n {here.name[:-1]}": " ".join(ns.name for ns in (here, there)
                                         if ns.name.startswith(here.name[:-1])),
        f"-n {there.name} port add b": "b0 b1",
        f"-n {there.name} -d ": "te1 te2",
        f"-n{there.name} --device=": "te1 te2",
        f"--netns={there.name} -d te1 device del ": "te1 te2",
        f"-n {there.name} -d te2 trace iif ": "b1 te2",
        f"-n {there.name} -d te2 group show ": "9",
        f"-n {there.name} port del ": "",
        "-n missing port add ": "",
    })


def test_completing_runs_nothing_and_says_nothing_else():
    ns = keep(Netns())
    ns.tectl("device add te0", "label add 1 pop")
    before = ns.configuration()
    for line in ("device del te0", "label flush", "config apply /dev/null", "-b /nowhere",
                 "device add te1", "label add 0", "--complete", "-x", "--help -b"):
        result = ns.run("tectl", "--complete", *line.split(), "x")
        equal((result.stdout, result.stderr), ("/\n" if line.endswith("-b") else "", ""), line)
    equal((ns.run("tectl", "--complete").stdout.split(), ns.configuration()),
          (OBJECTS.split(), before))


def type_into_bash(ns, folder, keys):
    """The shell is interactive, and so completes at each tab."""
    master, slave = pty.openpty()
    with ns.entered():
        shell = subprocess.Popen(
            ["bash", "--norc", "-i"], stdin=slave, stdout=slave, stderr=slave, cwd=folder,
            start_new_session=True,
            env={"PATH": os.environ["PATH"], "SCRIPT": SCRIPT, "PS1": "ready", "HISTFILE": "",
                 "TERM": "dumb", "INPUTRC": "/dev/null", "LC_ALL": "C.UTF-8"})
    screen = b""

    def read_until(text):
        nonlocal screen
        while text not in screen:
            assert select.select([master], [], [], ksft.PATIENCE)[0], f"bash hangs: {screen}"
            screen += os.read(master, 4096)

    try:
        read_until(b"ready")
        os.write(master, f'. "$SCRIPT"\n{keys}echo fini""shed\n'.encode())
        read_until(b"finished")
    finally:
        shell.kill()
        shell.wait()
        os.close(master)
        os.close(slave)
    return screen


def test_odd_names_stay_text_in_a_real_shell():
    ns, folder = keep(Netns()), keep(tempfile.TemporaryDirectory())
    typed = {"a$(>x)": "a", "b`>x`!!": '"b', "c'$x\"\\y": "'c", "d*;{1,2}~": "d\\*",
             "e@f=g": "e@f=", "h@i": "h@", "j\x1b[m": "j", "ké": "k", "m'n'": "m'"}
    for name in typed:
        keep(open(open_tap(ns, name)))
    file = Path(folder, "my $(>x) file")
    file.write_text("group add 1 dev a$(>x)\n")
    ns.tectl("device add te0")

    screen = type_into_bash(ns, folder, "".join(
        [*(f"tectl po\tad\t{start}\trol\tc\t\n" for start in typed.values()),
         "tectl -b my\t\n", "tectl route add ::/0 via fe80::1 dev b\tm\t5\n"]))
    equal({port["iface"]: port["role"] for port in ns.show("port")},
          dict.fromkeys(typed, "core"), screen)
    equal([ns.hops(what)[0]["dev"] for what in ("group", "route")], list(typed)[:2], screen)
    equal(list(Path(folder).iterdir()), [file])


ksft.main()
