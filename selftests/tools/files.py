#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Files as people save them, slips in them, and odd names."""
import json
import os
import subprocess
import tempfile
from pathlib import Path

from lib import ksft
from lib.ksft import contains, each, equal, keep
from lib.netns import Netns
from lib.saved import BEGIN, END, marked

TEXT = """# Café router

device add te0 hash-seed 0XFF
\tport\tadd a    # the uplink
route add 2001:DB8:A::/48 \\\x20
    nexthop dev a \\  # the only one
    weight 2"""
MEANING = """device add te0 hash-seed 255
port add a role routed
route add 2001:db8:a::/48 nexthop dev a weight 2
"""
FILES = {
    "plain": TEXT.encode(), "crlf": (TEXT + "\n").replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(), "bom": TEXT.encode("utf-8-sig"),
    "latin-1": TEXT.encode("latin-1"), "utf-16-le": ("\ufeff" + TEXT).encode("utf-16-le"),
    "utf-16-be": ("\ufeff# \U0001f600\r\n" + TEXT).encode("utf-16-be"),
    "utf-16-le with no mark": TEXT.encode("utf-16-le"),
    "utf-16-be with no mark": TEXT.encode("utf-16-be"),
    "no-break-space": TEXT.replace(" add", "\xa0add").encode(),
}
WAYS = ["-b"], ["config", "apply"]


def bare():
    ns = keep(Netns())
    ns.ip(*(f"link add name {name} up type dummy" for name in "ab"))
    return ns


def run_file(ns, content, way=WAYS[0], size=0):
    path = Path(keep(tempfile.TemporaryDirectory()), "lab.conf")
    path.write_bytes(content)
    os.truncate(path, size or len(content))
    return ns.run("tectl", *way, "lab.conf", cwd=path.parent, check=False)


@each(*FILES)
def test_a_file_in(form):
    ns = bare()
    for way in WAYS:
        equal((run_file(ns, FILES[form], way).stderr, ns.tectl("config save", "device del te0")),
              ("", marked(MEANING)))


WHOLE = marked("device add te0 hash-seed 1\nlabel add 1 nexthop pop nexthop decap\n")
CUT_FORMS = {
    "plain": (WHOLE.encode(), 3), "crlf": (WHOLE.replace("\n", "\r\n").encode(), 13),
    "bom": (WHOLE.encode("utf-8-sig"), 13), "utf-16": (WHOLE.encode("utf-16"), 25),
}


@each(*CUT_FORMS)
def test_a_saved_file_that_was_cut_short_is_refused_in(form):
    """The config fuzzer tries every place."""
    ns, (content, step) = bare(), CUT_FORMS[form]
    ns.tectl("device add te0 hash-seed 2")
    for size in range(content.index(b"#") + 1, content.rindex(b"e") + 1, step):
        result = run_file(ns, content[:size], WAYS[1])
        equal(result.returncode, 1, content[:size])
        contains(result.stderr, "the file was cut short")
    equal(ns.configuration(), "te0 hash-seed 2\n")
    equal((run_file(ns, content, WAYS[1]).stderr, ns.tectl("config save")), ("", WHOLE))


def test_saved_files_can_be_joined_and_added_to_but_not_where_they_were_cut():
    ns = bare()
    second = marked("device add te1 hash-seed 1\n")
    for end in "# BEGIN te", BEGIN, "nexthop pop", "nexthop pop ", "decap\n", "# END te":
        for text in (WHOLE[:WHOLE.index(end) + len(end)] + second,
                     second + WHOLE[:WHOLE.index(end) + len(end)]):
            contains(run_file(ns, text.encode(), WAYS[1]).stderr, "cut short")
    equal(ns.tectl("device show"), "")
    for text in (WHOLE + second, WHOLE[:-1] + second[:-1], second + WHOLE + "label add 2 pop\n#",
                 WHOLE[len(BEGIN):] + second, "device add te0 #"):
        equal(run_file(ns, text.encode(), WAYS[1]).stderr, "", text)


def test_a_batch_does_not_run_the_line_at_which_it_was_cut():
    ns = bare()
    result = run_file(ns, WHOLE[:WHOLE.index(" nexthop decap")].encode())
    equal((result.returncode, ns.configuration()), (1, "te0 hash-seed 1\n"))
    contains(result.stderr, f'lab.conf:3: the file was cut short, as no "{END[:-1]}" closes line 1')


def test_a_failed_save_cannot_be_applied():
    ns = bare()
    result = ns.run("tectl", "-d", "te0", "config", "save", check=False)
    equal((result.returncode, result.stdout), (2, BEGIN))


def test_batch_stops_at_the_first_error():
    ns = bare()
    for content, status, message in [
        (b"device add te0\r\n\r\nport add \\\n a\nport add lo\nport add b\n", 2,
         "lab.conf:5: lo: Not an Ethernet interface"),
        (b"#\nport add b \\\n role x\n", 1, "lab.conf:2: unknown role"),
        ("port add b\n".encode("utf-32-le"), 1, "lab.conf:1: this is not text"),
        (b"port add b" + b" " * 70000, 1, "lab.conf:1: the line is longer than 65536 bytes"),
        ("port add é\U0001f600\n".encode("utf-16"), 2, "no interface named é\U0001f600\n"),
    ]:
        result = run_file(ns, content)
        equal(result.returncode, status, result.stderr)
        contains(result.stderr, message)
    equal(ns.tectl("port show"), "a role routed\n")


def test_what_is_too_large_or_is_no_file_is_refused_before_any_line_is_run():
    ns = bare()
    for way in WAYS:
        contains(run_file(ns, b"device add te0\n", way, 2 ** 30 + 1).stderr, "larger than 1 GiB")
        for path, message in [("/dev/zero", "not text"), ("/", "Is a directory"),
                              ("/nowhere", "cannot open /nowhere")]:
            contains(ns.refusal(" ".join([*way, path]), 1), message)
    contains(run_file(ns, b"device add te0\n" + b"port add a \\\n" * 6000, WAYS[1]).stderr,
             "lab.conf:2: the line is longer")
    equal(ns.tectl("device show"), "")


def test_a_slip_gets_a_suggestion():
    ns = keep(Netns())
    for line, meant in [
            ("rotue show", "route"), ("ro show", "route"), ("ROUTE show", "route"),
            ("route ad ::/0", "add"), ("config aply x", "apply"),
            ("config apply --dryrun", "--dry-run"),
            ("route add ::/0 nexthop dev a wieght 2", "weight"), ("route add ::/0 vai ::2", "via"),
            ("route add ::/0 via ::2 dve a", "dev"), ("label add 1 blackhol", "blackhole"),
            ("group add 1 algo resilent", "resilient"), ("group add 1 algo hrw nexhtop", "nexthop"),
            ("group add 1 algo lcm congestoin 1", "congestion"), ("port add a role croe", "core"),
            ("label add 1 push 2 gpt scr ::1", "src"),
            ("device set follow_kernel on", "follow-kernel"),
            ("route show proto kernal", "kernel"), ("stats --wacth", "--watch")]:
        contains(ns.refusal(line, 1), f'did you mean "{meant}"?')
    for line, message in [("route add ::/0 zebra", 'see "tectl route help"'),
                          ("tectl route show", 'leave out the word "tectl"'),
                          ("route add 2001:db8::1/32 dev a", "did you mean 2001:db8::/32?"),
                          ("route \x1b[2J", '"\\x1b[2J"')]:
        contains(ns.refusal(line, 1), message)


# The name, as a word, and in JSON.
ODD_NAMES = [(b"#a", "/x23a", "#a"), (b"a\\", "a/x5c", "a\\"), (b"a\xff", "a/xff", "a/xff"),
             (b"\x1b[2J", "/x1b[2J", "\x1b[2J"), ("\ufeffa".encode(), "/xef/xbb/xbfa", "\ufeffa"),
             (b"\xc0\x80\xed\xb0\x80", *["/xc0/x80/xed/xb0/x80"] * 2),
             *((name.encode(), name, name) for name in
               ['"a"', "a\\b#'", "$(x);`y`", "é€", "backup", "-j", "007", "\\x41"])]


def test_odd_interface_names_stay_text():
    ns, ordered = keep(Netns()), sorted(ODD_NAMES)
    with ns.entered():
        for name, _, _ in ODD_NAMES:
            subprocess.run([b"ip", b"link", b"add", b"name", name, b"type", b"dummy"], check=True)
    text = "device add /x23te/xff hash-seed 1\n" + \
        "".join(f"port add {word} role routed\n" for _, word, _ in ordered) + \
        "".join(f"route add ::/0 iif {word} dev {word}\n" for _, word, _ in ordered)
    for way in WAYS[::-1]:
        ns.run("tectl", "config", "apply", "/dev/null")
        equal((run_file(ns, text.encode(), way).stderr, ns.tectl("config save")),
              ("", marked(text)))
    equal([port["iface"] for port in json.loads(ns.run("tectl", "-j", "port").stdout)],
          [in_json for _, _, in_json in ODD_NAMES])
    ns.run("tectl", "-d", "#te/xff", "port", "del", "#a")
    contains(ns.refusal("port del a/x00", 1), "not an interface name")


ksft.main()
