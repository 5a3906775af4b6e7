#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Input at each limit and one past it. A reader that was quadratic would time out here."""
from lib import ksft
from lib.ksft import contains, each, equal
from lib.planner import Planner
from lib.reading import read, refused, shown

NODES, LINKS, DEMANDS = 10_000, 100_000, 1_000_000

# The start, a node, the middle, a link and the end. Each node and link has a line.
FORMATS = {
    "gml": ("graph [", "node [ id {0} key{0} 1 ]\n", "", "edge [ source {} target {} ]\n", "]"),
    "graphml": ("<graphml><graph>", '<node id="{}"/>\n', "", '<edge source="{}" target="{}"/>\n',
                "</graph></graphml>"),
    "sndlib": ("NODES (\n", "{}\n", ")\nLINKS (\n", "L ( {} {} ) 1 0 0 0 ( )\n", ")"),
    "csv": ("", "", "", "{},{},1G\n", ""),
}


def ring(syntax, nodes, links):
    start, node, middle, link, end = FORMATS[syntax]
    return "".join([start, *map(node.format, range(nodes)), middle,
                    *(link.format(i % nodes, (i + 1) % nodes) for i in range(links)), end])


@each(*FORMATS)
def test_counts(syntax):
    contains(shown(ring(syntax, NODES, LINKS))[0], f"{NODES}\n  links           {LINKS}\n")
    refused(ring(syntax, NODES + 1, NODES), saying=f"more nodes than the limit of {NODES}")
    refused(ring(syntax, 2, LINKS + 1), saying=f"more links than the limit of {LINKS}")


def test_demands():
    contains(shown("a,b", "a,b,1\n" * DEMANDS)[0], f"{DEMANDS}, 1 Mbit/s in all")
    refused("a,b", "a,b,1\n" * (DEMANDS + 1), saying=f"load:{DEMANDS + 1}: more demands than")


def test_name():
    equal(read("a" * 255 + ",b")["nodes"][0]["name"], "a" * 255)
    refused("é" * 128 + ",b", saying="longer than the limit of 255 bytes")
    refused(f'graph [ node [ id 0 label "{"é" * 999_999}" ] ]', saying="limit of 255 bytes")


def test_size():
    contains(Planner().refusal("show", "/dev/zero"), "larger than the limit of 64 MiB")


def test_nesting():
    for start, opening, closing, end in (("graph [ node [ id 0 ]", " a [", " ]", " ]"),
                                         ('<graphml><graph><node id="0"/></graph>', "<a>", "</a>",
                                          "</graphml>")):
        equal(read(start + opening * 63 + closing * 63 + end)["nodes"], [{"name": "0"}])
        for depth in 64, 1_000_000:
            refused(start + opening * depth + closing * depth + end,
                    saying="net:1: more levels of nesting than the limit of 64")


def test_xml_attributes():
    refused("<graphml " + " ".join(f'a{i}=">"' for i in range(257)) + "/>",
            saying="more attributes in a tag than the limit of 256")


def test_xml_entities():
    planner = Planner()
    planner.write("secret", "hidden")
    for entity in 'SYSTEM "secret"', '"text"':
        planner.write("net", f'<?xml version="1.0"?>\n<!DOCTYPE graphml [<!ENTITY e {entity}>]>'
                      '<graphml><graph><node id="a"><data key="label">&e;</data></node>'
                      "</graph></graphml>")
        contains(planner.refusal("show", "net"), "net:2: a DOCTYPE is not read")


ksft.main(on_a_router=False)
