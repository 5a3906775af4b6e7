#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl config: saving, and making the state match a file."""
import json
import random
import tempfile
from pathlib import Path

from lib import ksft
from lib.frames import V4
from lib.ksft import contains, each, equal, keep
from lib.monitor import Monitor
from lib.netns import Netns
from lib.router import FAR, Router, flows, members, via
from lib.saved import BEGIN, END, marked
from lib.tenant import Tenant
from lib.workers import Workers

# As a release has saved it. It must go on opening whole, so add to it and change nothing.
SAVED = Path(__file__).with_name("saved.conf").read_text()


def bare():
    ns = keep(Netns())
    ns.ip(*(f"link add name {name} up type dummy" for name in "abcd"), "addr add 10.0.1.1/24 dev a")
    return ns


def apply(ns, text, *options, status=0):
    result = ns.run("tectl", *options, "config", "apply", "-", input=text, check=False)
    equal(result.returncode, status, result.stderr + text[-2000:])
    return result.stdout + result.stderr


def saved(ns):
    """Without its first and last lines."""
    text = ns.run("tectl", "config", "save").stdout
    inner = text[len(BEGIN):-len(END)]
    equal(text, marked(inner))
    return inner


def test_a_saved_file_gives_the_same_text_again_as_a_configuration_and_as_a_batch():
    ns = bare()
    equal((apply(ns, SAVED), saved(ns), apply(ns, SAVED, "--dry-run")), ("", SAVED, ""))
    equal(apply(ns, marked(SAVED)), "")
    contains(apply(ns, "", "--dry-run"), "no commands, so every device would be deleted")
    equal(ns.run("tectl", "config", "apply", "-", input="# nothing\n").stderr,
          "tectl: stdin: warning: the input has no commands, so every device has been deleted\n")
    equal((saved(ns), ns.tectl("device show")), ("", ""))
    ns.tectl(marked(SAVED))
    equal(ns.run("tectl", "-j", "-s", "config", "save").stdout, marked(SAVED))


def test_the_text_depends_on_neither_history_nor_interface_numbers():
    ns = keep(Netns())
    ns.ip(*(f"link add name {name} up type dummy" for name in "dcba"))
    first, second = SAVED.split("device add te1")
    head, *lines = first.splitlines()
    random.Random(1).shuffle(lines)
    apply(ns, "\n".join([f"device add te1{second}", head, *lines]))
    equal(saved(ns), SAVED)


def test_what_means_the_same_is_no_change():
    ns = bare()
    apply(ns, """device add te0 lock-time 1s
        port add a rate 1500kbit host-only
        route add 2001:db8::/32 algo adaptive nexthop push 255 via fe80::a dev a
        route add 0.0.0.0/0 dev a""")
    equal(apply(ns, """route replace default blackhole
        route replace default from 0.0.0.0/0 metric 0 nexthop dev a weight 1 rate 0 proto static
        route add 2001:0DB8:0::/32 hash l4 algo adaptive gap 50ms \\
            nexthop dev a via FE80::A push 0xFF
        device set algo lcm mean 1% lock-time 1000ms
        device set algo hash-threshold hello-time 1s follow-kernel off
        device set netfilter on
        device set netfilter auto
        port add a role core rate 1.5Mbit
        port set a role routed host-only on""", "--dry-run"), "")


def test_the_netfilter_setting_is_saved_and_returns_to_auto_if_a_file_leaves_it_out():
    ns, plain = bare(), "device add te0 hash-seed 1"
    apply(ns, f"{plain}\ndevice set netfilter on\ndevice set lock-time 500ms")
    equal(saved(ns), f"{plain} netfilter on\n")
    for words, shown in [(" netfilter off",) * 2, (" netfilter auto", ""), ("", "")]:
        equal(apply(ns, plain + words, "--dry-run"), f"- {plain} netfilter on\n+ {plain}{shown}\n")
    apply(ns, plain)
    equal(saved(ns), f"{plain}\n")


def test_a_dry_run_prints_the_difference_and_changes_nothing():
    ns = bare()
    ns.tectl("device add te0 hash-seed 1", "port add a", "label add 1 pop", "label add 2 pop",
             "label add 3 pop")
    before, wanted = saved(ns), "port add b\nlabel add 2 decap\nlabel add 3 pop\ndevice add te1\n"
    equal(apply(ns, wanted, "--dry-run").splitlines(), [
        "  device use te0", "- port add a role routed", "+ port add b role routed",
        "- label add 1 pop", "- label add 2 pop", "+ label add 2 decap", "+ device add te1"])
    equal(json.loads(apply(ns, wanted, "-j", "--dry-run"))[3],
          {"device": "te0", "object": "label", "old": "2 pop", "new": "2 decap"})
    for argv in ["--dry-run", "-"], ["-", "--dry-run"]:
        contains(ns.run("tectl", "config", "apply", *argv, input="").stdout, "- device add te0")
    contains(apply(ns, "port add a\nroute add ::/0 swap 1 dev a", "--dry-run", status=2),
             "stdin:2:")
    contains(ns.refusal("--dry-run label del 1", 1), 'is for "config apply"')
    equal(saved(ns), before)


def test_json_lists_what_was_changed_and_the_exit_code_tells_whether_anything_would_be():
    ns = bare()
    apply(ns, SAVED + "label add 9 pop proto 77")
    wanted = SAVED[:SAVED.index("device add te1")].replace("group add 2 via 10.0.1.2 dev a",
                                                           "group add 2 dev c\nport add c")

    def run(*options):
        result = ns.run("tectl", "config", "apply", *options, "-", input=wanted, check=False)
        return result.returncode, result.stdout and json.loads(result.stdout)

    changes = [
        {"device": "te0", "object": "port", "new": "c role routed"},
        {"device": "te0", "object": "group", "old": "2 via 10.0.1.2 dev a", "new": "2 dev c"},
        {"device": "te1", "object": "device", "old": "te1 hash-seed 4294967295"},
        {"device": "te1", "object": "port", "old": "c role routed"},
        {"device": "te1", "object": "label", "old": "1 notify"}]
    equal(run("--exit-code"), (1, ""))
    equal(run("--dry-run", "--exit-code", "-j"), (3, changes))
    equal(run("-j"), (0, changes))
    equal([run("-j"), run("--exit-code", "--dry-run")], [(0, []), (0, "")])
    equal([change.get("new") for change in json.loads(apply(ns, "device add te2\nport add a\n"
          "route add ::/0 iif te2 dev te2", "-j", "--dry-run")) if change["device"] == "te2"],
          ["te2", "a role routed", "::/0 iif te2 dev te2"])


def test_a_user_s_dry_run_compares_the_texts():
    ns, user = bare(), keep(Tenant())
    text = "device add te0\nport add a\nlabel add 1 pop\nlabel add 3 dev te0 proto 5\n"
    apply(ns, text + "label add 2 pop proto 5")

    def run(wanted, *options):
        result = user.run_in(ns, "tectl", "config", "apply", *options, "-", input=wanted,
                             check=False)
        return result.returncode, result.stdout, "CAP_NET_ADMIN" in result.stderr

    equal(run(text, "--dry-run", "--exit-code"), (0, "", False))
    equal(run(text.replace("label add 1", "port add b\nlabel add 4"), "--dry-run", "--exit-code"),
          (3, "  device use te0\n+ port add b role routed\n- label add 1 pop\n+ label add 4 pop\n",
           True))
    equal(run(text), (2, "", True))


def test_a_save_is_of_one_state():
    ns = bare()
    folder = Path(keep(tempfile.TemporaryDirectory()))
    texts = [f"device add te0 hash-seed {n}\n" +
             "".join(f"{kind} add {i} push {n} dev te0\n" for kind in ("group", "label")
                     for i in range(1, 200)) for n in (1, 2)]
    for number, text in enumerate(texts):
        (folder / str(number)).write_text(text)

    def change():
        while True:
            ns.tectl(*(f"config apply {folder / str(number % 2)}" for number in range(10)))
            yield

    apply(ns, texts[0])
    with Workers(change) as workers:
        while workers.rounds[0] < 10 and not workers.failed():
            result = ns.run("tectl", "config", "save", check=False)
            assert result.stdout in ([BEGIN] if result.returncode else map(marked, texts)), result


def test_unchanged_entries_keep_their_traffic_and_counters():
    router = keep(Router())
    router.tectl(f"route add {V4.subnet(FAR)} algo resilient {members(V4, [1, 2, 3])}",
                 f"route add {V4.subnet(98)} {via(V4, 4)}", "label add 1 pop")
    text, before = saved(router), router.paths(flows(V4, 300))
    other = text.replace("label add 1", "label add 2").replace(via(V4, 4), via(V4, 1))
    monitor = Monitor(router)

    def change():
        while True:
            apply(router, other.replace("port add p4 role routed", ""))
            apply(router, text)
            yield

    rounds = 1
    with Workers(change) as workers:
        while workers.rounds[0] < 3 and not workers.failed():
            equal(router.paths(flows(V4, 300)), before)
            rounds += 1
    equal([hop["packets"] for hop in router.show("route")[-1]["nexthop"]],
          [rounds * before.count(port) for port in (1, 2, 3)])
    equal(monitor.until("deleted port"), [
        f"te0 route {V4.subnet(98)} {via(V4, 1)}", "te0 label 2 pop", "te0 deleted label 1",
        "te0 deleted port p4"])


BAD_LINES = [
    (1, "route add 10.9.0.1/16 dev p1", "did you mean 10.9.0.0/16?"),
    (1, "label add 1 blackhole", "has label 1 already"),
    (1, "route flush", "says what there is to be"),
    (1, "port set lo role core", "no line before this adds port lo"),
    (2, "route add ::/0 dev p9", "p9 is not a port of te0 in this file"),
    (2, "route add ::/0 group 9", "there is no group 9"),
    (2, "route add ::/0 dev p4\nport set p4 role bridged", "p4 is bridged"),
    (2, "group add 8 nexthop group 8", "nest one level deep"),
    (2, "port add p9", "no interface named p9"),
    (2, "port add lo", "Not an Ethernet interface"),
    (2, "device add p0", "exists already"),
    (2, "route add ::/0 swap 1 dev p1", "must push a label first"),
    (2, "route add ::/0 via ff02::1 dev spare", "Not a neighbour's unicast address"),
    (2, "route add ::/0 algo spill nexthop dev spare", "needs a rate"),
    (2, "route add ::/0 algo lcm nexthop group 1", "exactly two"),
    (2, "label add 7 pop", "label 7 belongs to tesigd"),
    (2, "route add 12.0.0.0/8 iif p1 dscp 0 blackhole", "12.0.0.0/8 iif p1 dscp 0 belongs to 200"),
    (2, "group add 8 nexthop group 9\ngroup add 9 nexthop group 1", "nest one level deep"),
    (1, f"route add {V4.subnet(FAR)} from 0.0.0.0/0 blackhole", "line 11 has route"),
    (1, "device add te1", "line 1 has device te1 already"),
]


def test_an_error_names_its_line_and_leaves_the_state_and_the_counters():
    router = keep(Router())
    router.ip("link add spare up type dummy")
    router.tectl(f"route add {V4.subnet(FAR)} {members(V4, [1, 2])}", "label add 1 pop",
                 "label add 7 pop proto tesigd", f"group add 1 {via(V4, 1)}",
                 "route add 11.0.0.0/8 group 1",
                 "route add 12.0.0.0/8 iif p1 dscp 0 stack proto 200")
    router.paths(flows(V4, 50))
    changed = "\n".join([
        "device add te1", "device add te0 hello-time 2s", "port add spare role core",
        *(f"port add p{port} rate 1mbit" for port in range(5)), f"group add 1 {via(V4, 1)}",
        "group add 2 dev p3", f"route add {V4.subnet(FAR)} {via(V4, 3)}", "label add 1 decap", ""])

    def state():
        return router.run("tectl", "-s", "-b", "-",
                          input="device show\nport\ngroup\nroute\nlabel").stdout

    before = state()
    for status, line, cause in BAD_LINES:
        message = apply(router, changed + line, status=status)
        contains(message, "tectl: stdin:13: ")
        contains(message, cause)
        equal((state(), message.count("\n")), (before, 1), line)
    contains(apply(router, changed + "port add p9\nlabel add 0 pop", status=1), "stdin:14: ")
    apply(router, changed)


def test_a_refusal_keeps_what_would_have_gone_with_a_port():
    ns = bare()
    ns.tectl("device add te0", "port add a rate 1mbit", "port add b", "route add ::/0 dev b",
             "label add 1 algo spill nexthop pop dev a proto tesigd",
             "label add 2 pop dev b proto tesigd")
    before = ns.configuration()
    contains(apply(ns, "device add te0\nport add a\ndevice add te1\nport add b", status=2),
             "stdin:2: a: A group needs the port's rate")
    equal(ns.configuration(), before)


def test_other_owners_and_other_devices_are_left_alone():
    ns = bare()
    ns.tectl("device add te1 hash-seed 1", "device add te0 hash-seed 1", "label add 1 pop",
             "group add 5 pop proto tesigd", "group add 6 pop", "label add 2 group 6 proto tesigd")
    contains(apply(ns, "", "-d", "te0", status=2), "stdin: group 6 cannot go")
    contains(apply(ns, "device use te1", "-d", "te0", status=1), "stdin:1: this is for device te1")
    apply(ns, "group add 6 pop\nlabel add 3 group 5\nlabel add 4 pop proto kernel", "-d", "te0")
    devices = "device add te0 hash-seed 1\n{}device add te1 hash-seed 1\n"
    theirs = devices.format("group add 5 pop proto tesigd\nlabel add 2 group 6 proto tesigd\n")
    equal((saved(ns), ns.tectl("config save proto tesigd")),
          (devices.format("group add 6 pop\nlabel add 3 group 5\n"), marked(theirs)))
    ns.run("tectl", "config", "apply", "-", "proto", "tesigd",
           input=devices.format("group add 5 pop proto tesigd\n"))
    equal(ns.tectl("device use te0", "label show"), "3 group 5\n4 pop proto kernel\n")


def random_configuration(rng):
    """Sound, and in the order of a saved file. Ports move, and groups turn inside out."""
    names, lines = rng.sample("abcd", 4), []
    for device in sorted(rng.sample(["te0", "te1"], rng.choice([1, 2, 2]))):
        ports = {names.pop(): (rng.choice(["routed", "core", "core", "bridged"]),
                               rng.choice(["", " rate 1mbit"])) for _ in range(rng.randint(1, 2))}
        routed = [name for name, (role, _) in ports.items() if role != "bridged"] or [device]
        lines.append(f"device add {device} hash-seed 1" +
                     rng.choice(["", " lock-time 1s", " follow-kernel on algo hrw",
                                 " netfilter on", " netfilter off"]))
        lines += [f"port add {name} role {role}{rate}"
                  for name, (role, rate) in sorted(ports.items())]
        ids = rng.sample(range(1, 5), rng.randint(0, 4))
        flat = {group: rng.choice(routed) for group in sorted(ids[:2])}

        def has_rate(port):
            return port in ports and ports[port][1]

        def hops():
            inner = rng.choice([*flat, None])
            port = flat[inner] if inner else rng.choice(routed)
            return ("algo spill " if has_rate(port) and rng.random() < 0.5 else "algo hrw ") + \
                (f"nexthop group {inner}" if inner else f"nexthop dev {port}")

        lines += [f"group add {group} dev {port}" for group, port in flat.items()]
        lines += [f"group add {group} nexthop group {rng.choice(list(flat))}"
                  for group in sorted(ids[2:])]
        for entry in (f"route add 10.0.0.0/8 iif {rng.choice(routed)}", "route add ::/0",
                      "label add 1"):
            if rng.random() < 0.7:
                lines.append(f"{entry} " + rng.choice([hops(), "blackhole",
                                                      *(f"group {n}" for n in ids)]))
    return "\n".join(lines) + "\n"


@each(1, 2)
def test_any_state_leads_to_any_other(seed):
    ns, rng = bare(), random.Random(1000 * ksft.SEED + seed)
    folder = Path(keep(tempfile.TemporaryDirectory()))
    texts = [random_configuration(rng) for _ in range(60)]
    for number, text in enumerate(texts):
        (folder / str(number)).write_text(text)
    equal(ns.tectl(*(f"config apply {folder / str(number)}\nconfig save" for number in range(60))),
          "".join(map(marked, texts)))


ksft.main()
