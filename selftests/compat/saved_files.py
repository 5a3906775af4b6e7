#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Files that released tools have saved or read open whole in today's."""
import json
import os

from lib import ksft, product
from lib.ksft import contains, each, equal, keep
from lib.lab import taken_down, telab
from lib.lsps import Paths
from lib.planner import Planner
from lib.released import RELEASES, bare_router, folder, known_part, sample, tools_of

EVERY_STATEMENT = [
    "device te0", "labels 1000 1999", "key 7 a-long-secret", "key 8 another-secret",
    "ospf instance 3 area 0.0.0.9 hello-time 5 dead-time 30 retransmit-time 500ms",
    "rsvp hello-time 2s refresh-time 20s recovery-time 15s"]


def plan(planner, release, network, *options):
    files = sorted((folder(release) / "networks").glob(f"{network}*.csv"), reverse=True)
    planner.run("solve", *files, *options, "--out", "lab")
    return json.loads((planner.folder / "lab/plan.json").read_text())


@each("config apply -", "-b -")
@each(*RELEASES)
def test_a_saved_configuration_is_loaded_whole_by(command, release):
    there, here = bare_router(), bare_router()
    with tools_of(release):
        there.tectl(sample(release))
        saved = there.tectl("config save")
    equal(len(saved.splitlines()), len(sample(release).splitlines()))
    here.run("tectl", *command.split(), input=saved)
    equal(here.run("tectl", "config", "apply", "--dry-run", "-", input=saved).stdout, "")
    with tools_of(release):
        equal(here.tectl("config save"), saved)


def test_an_older_module_can_be_saved_and_is_named_as_the_cause_of_a_refusal():
    """An upgrade leaves the old module loaded."""
    ns = bare_router()
    ns.tectl(sample(RELEASES[0]))
    older = {**os.environ, "LD_PRELOAD": str(product.generated("older_module.so"))}
    saved = ns.run("tectl", "config", "save", env=older).stdout
    equal(saved, ns.tectl("config save"))
    for command in "config apply -", "-d te0 stats reset":
        result = ns.run("tectl", *command.split(), input=saved, env=older, check=False)
        equal(result.returncode, 2)
        contains(result.stderr, "the loaded module may be older than this program")


def test_an_older_module_takes_a_new_device_with_netfilter_auto():
    ns = bare_router()
    older = {**os.environ, "LD_PRELOAD": str(product.generated("older_module.so"))}
    ns.run("tectl", "device", "add", "te0", "netfilter", "auto", env=older)
    for command in "device set netfilter on", "device add te1 netfilter off":
        result = ns.run("tectl", *command.split(), env=older, check=False)
        equal(result.returncode, 2)
        contains(result.stderr, "the loaded module may be older than this program")
    equal([device["name"] for device in ns.show("device")], ["te0"])


@each(*RELEASES)
def test_a_configuration_that_is_saved_today_is_loaded_whole_by(release):
    there, here = bare_router(), bare_router()
    there.tectl(sample(release))
    saved = there.tectl("config save")
    with tools_of(release):
        here.run("tectl", "config", "apply", "-", input=saved)
    equal(here.tectl("config save"), saved)


@each("fish --protect", "fish --signal", "trunk --stack labels")
@each(*RELEASES)
def test_a_lab_comes_up_and_carries_its_demands(words, release):
    planner = Planner()
    with tools_of(release):
        plan(planner, release, *words.split())
    keep(taken_down())
    telab("up", planner.folder / "lab", "--scale", "1/20")
    described = json.loads((planner.folder / "lab/lab.json").read_text())
    result = json.loads(telab("traffic", "--json", "--duration", "1s"))
    equal(result["lost"], 0, "lost")
    equal([link["measured"] > link["planned"] * result["offered"] / 2
           for link in result["links"] if link["planned"]],
          [True for cable in described["cables"] for end in cable["ends"] if end["load"]])


@each("fish --protect", "trunk --stack labels")
@each(*RELEASES)
def test_a_new_plan_replaces_an_old_one_and_has_all_its_keys(words, release):
    def keys(value, path=""):
        if isinstance(value, dict):
            return {key for name in value for key in keys(value[name], f"{path}.{name}")}
        if isinstance(value, list):
            return {key for item in value for key in keys(item, path + "[]")}
        return {(path, "number" if type(value) in (int, float) else type(value).__name__)}

    planner = Planner()
    with tools_of(release):
        old = plan(planner, release, *words.split())
    new = plan(planner, release, *words.split())
    equal((new["format"], keys(old) - keys(new)), (old["format"], set()))


@each(*RELEASES)
def test_a_daemons_file_means_what_it_did_in(release):
    def outcome():
        net = keep(Paths())
        b, c = (net.daemons[node].address for node in "bc")
        for daemon in net.daemons.values():
            daemon.lines = EVERY_STATEMENT
        net.ask(net.east("bandwidth 2mbit from fd00:9::/32 dscp 46 protect"),
                net.extra(1, f"bandwidth 3mbit path {b} weight 2 path {c}"),
                net.extra(2, "bandwidth 1mbit split lcm"), net.extra(3, "on-demand"))
        net.start({("a", "b"): "bandwidth 20mbit reservable 15mbit metric 2"})
        net.wait_for_holdings(a=(0, 8e6), b=(3, 4.5e6), c=(3, 3.5e6), e=(3, 3.5e6), d=(6, 0))
        net.wait("the LSPs", lambda: [(lsp["state"], lsp.get("reason"))
                                      for lsp in net.daemons["a"].show("lsp")][:3] ==
                 [("up", None)] * 3)
        assert all(1000 <= entry["label"] <= 1999 for entry in net["d"].show("label"))
        return [{**lsp, "paths": sorted((path["path"], path["bandwidth"]) for path in lsp["paths"])}
                for lsp in net.daemons["a"].show("lsp")]

    with tools_of(release):
        old = outcome()
    equal(known_part(outcome(), old), old)


ksft.main()
