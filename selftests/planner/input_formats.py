#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""GML, GraphML, REPETITA and SNDlib; files in the wrong place; and what "show" prints."""
from lib import ksft
from lib.ksft import contains, each, equal
from lib.planner import Planner
from lib.reading import read, refused, rows, sample, shown

GML, GRAPHML, SNDLIB = sample("fjord.gml"), sample("fjord.graphml"), sample("fjord.sndlib")
GRAPH, DEMANDS = sample("fjord.graph"), sample("fjord.demands")
MATRIX = ("?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = GBITPERSEC\n)\n"
          "NODES (\n Bergen\n Oslo\n)\nLINKS (\n)\n"
          "DEMANDS (\n D ( Bergen Oslo ) 1 0.5 UNLIMITED\n)\n")


def gml(edge):
    return f"graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 2 target 1 {edge} ] ]"


@each("gml", "graphml")
def test_zoo(syntax):
    network = read(sample(f"fjord.{syntax}"))
    equal(network["name"], "Fjord")
    equal(network["nodes"], [{"name": "Tromsø", "x": 18.96, "y": 69.649},
                             {"name": "R&D & Ops", "x": -5.5, "y": 60},
                             {"name": "None"}, {"name": "None"}, {"name": "Island"}])
    equal([(link["from"], link["to"], link["rate"]) for link in network["links"]],
          [(1, 0, 2.4e9), (0, 1, 622e6), (1, 2, 9953.28e6), (2, 2, 1.544e6), (2, 3, 0)])
    equal({(link["metric"], link["one_way"]) for link in network["links"]}, {(1, False)})
    equal([link["line"] for link in network["links"]],
          [29, 35, 41, 47, 53] if syntax == "gml" else [28, 32, 37, 41, 45])


def test_rates_in_labels():
    for label, rate in {"Leased OC-48 (2.5 Gbps)": 2488.32e6, "2x10G": 20e9, "45Mbps DS-3": 45e6,
                        "34-155 Mbps": 0, "< 1 Gbps": 0, "1G or 10G": 0, "300 km": 0, "7": 0,
                        "Route1": 0}.items():
        equal(read(gml(f'LinkLabel "{label}"'))["links"][0]["rate"], rate, label)


@each("gml", "graphml")
def test_yed(syntax):
    network = read(sample(f"yed.{syntax}"))
    equal(network["nodes"], [{"name": "West", "x": 30.5, "y": -120},
                             {"name": "East", "x": 200, "y": 40}])
    equal(rows(network, "links", "rate", "one_way"),
          [("East", "West", 10e9, False), ("West", "East", 155.52e6, True)])


def test_directed_gml():
    text = gml('capacity 1.E+9 weight 2.5 some_key NAN ] directed 1 other [')
    equal(rows(read("# remark\n" + text), "links", "rate", "metric", "one_way", "line"),
          [("2", "1", 1e9, 2.5, True, 3)])


def test_gml_strings():
    network = read('graph [ note "] edge [\n#" node [ id 0 label "&eacute;&#x20ac;&amp;lt;&#0;ü" ]'
                   "\nedge [ source 0 target 0 ] ]".encode("latin-1"))
    equal(rows(network, "links", "line"), [("é€&lt;&#0;ü",) * 2 + (3,)])


def test_graphml_keys():
    network = read("""<?xml version="1.0" encoding="ISO-8859-2"?><graphml>
        <key id="a" for="edge" attr.name="weight" attr.type="long"/>
        <key id="b" for="edge" attr.name="weight" attr.type="double"/>
        <key id="c" attr.name="Capacity"><default>1G</default></key>
        <key id="v_name" for="node" attr.name="name" attr.type="string"/>
        <graph edgedefault="directed">
        <edge source="n1" target="Łódź&amp;"><data key="a">3</data></edge>
        <node id="Łódź&amp;"/><node id="n1"><data key="v_name">B</data></node>
        <edge source="Łódź&amp;" target="n1" directed="false">
        <data key="b">0.5</data><data key="c">2G</data></edge>
        </graph></graphml>""".encode("iso-8859-2"))
    equal(network["nodes"], [{"name": "Łódź&"}, {"name": "B"}])
    equal(rows(network, "links", "rate", "metric", "one_way"),
          [("B", "Łódź&", 1e9, 3, True), ("Łódź&", "B", 2e9, 0.5, False)])


def test_bad_gml():
    refused(GML.replace("target 3", "target 9"), saying="net:53: unknown node 9")
    refused(GML.replace("id 4", "id 3"), saying='net:26: the node on line 21 has the id "3" too')
    refused(GML[:-2], saying='net:1: this "[" is never closed')
    refused(GML + GML, saying="net:59: a second graph")
    refused(GML.replace("    target 3\n", ""), saying="net:53: the edge needs a source and a")
    refused(GML.replace('Blue"', "Blue"), saying="net:56: a quote is never closed")
    refused(gml('capacity "fast"'), saying='net:2: rate "fast" is not understood')
    refused(gml("weight INF"), saying='net:2: metric "INF" is not a number')
    refused("graph [ ]", saying="net: the file has no nodes")


def test_bad_graphml():
    refused(GRAPHML.replace('target="3"', 'target="9"'), saying='net:45: unknown node "9"')
    refused(GRAPHML.replace('node id="4"', 'node id="3"'), saying="net:27: the node on line 26")
    refused(GRAPHML.replace("R&amp;D", "R&D"), saying="net:23: the XML is broken; in text, write &")
    refused(GRAPHML[:GRAPHML.index("<edge")], saying="cut short")
    refused(GRAPHML.replace('<node id="4">', '<node id="4"><graph/>'), saying="net:27: a graph wit")
    refused('<?xml version="1.0"?><network/>', saying="use the native one")


def test_repetita():
    network = read(GRAPH, DEMANDS)
    equal(network["nodes"], [{"name": "0_Oslo,_East", "x": 10.75, "y": 59.913},
                             {"name": "1_Bergen", "x": 5.32, "y": 60.39}, {"name": "2_None"}])
    equal([tuple(link.values()) for link in network["links"]],
          [(0, 1, 9953280e3, 10, True, 9), (1, 0, 2.4e9, 20, True, 10),
           (1, 2, 1544e3, 5, True, 11), (1, 2, 1544e3, 5, True, 12)])
    equal([tuple(demand.values()) for demand in network["demands"]],
          [(0, 1, 300632e3, 3), (1, 1, 7e3, 4), (2, 0, 0, 5)])
    equal(read(GML, DEMANDS.replace("0 1", "0\u00a01"))["demands"], network["demands"])


def test_bad_repetita():
    refused(GRAPH.replace("EDGES 4", "EDGES 5"), saying="net:7: EDGES says 5, but 4 follow")
    refused(GRAPH.replace(" 1913", "", 1), saying="net:9: expected the 6 words")
    refused(GRAPH, DEMANDS.replace("2 0 0", "3 0 0"), saying="load:5: node 3 is out of range")


def test_sndlib():
    network = read(SNDLIB)
    equal(network["nodes"][1:], [{"name": "Bergen", "x": 5.32, "y": 60.39}, {"name": "Alta"}])
    equal(rows(network, "links", "rate", "metric", "one_way", "line"),
          [("Oslo", "Bergen", 9920e6, 1, False, 12), ("Bergen", "Alta", 622e6, 2.5, False, 13),
           ("Alta", "Oslo", 0, 1, False, 14)])
    equal(rows(network, "demands", "bandwidth", "line"),
          [("Oslo", "Alta", 195.125e6, 18), ("Alta", "Bergen", 6e6, 19)])
    equal(rows(read(SNDLIB, MATRIX), "demands", "bandwidth"), [("Bergen", "Oslo", 0.5e9)])


def test_bad_sndlib():
    refused(SNDLIB.replace("( Alta Oslo", "( Alta Olso"), saying='net:14: unknown node "Olso"; did')
    refused(SNDLIB.replace(" 133.00", ""), saying="net:12: expected a link")
    refused(SNDLIB[:SNDLIB.index("  D2")], saying='net:17: this "(" is never closed')
    refused(SNDLIB.replace("type: network", "type: model"), saying="net:1: this SNDlib file is not")


def test_swapped_files():
    links = sample("links.csv")
    for demands in DEMANDS, MATRIX, sample("demands.csv"), ",a,b\na,1,2":
        refused(demands, links, saying="give the topology first")
    for topology in GML, GRAPHML, GRAPH, links, "from,to,capacity\nOslo,Bergen,1G":
        refused(links, topology, saying="this file holds links; give the topology first")


def test_what_is_no_network():
    refused(b"PK\3\4\0\0", saying="save the sheet as CSV")
    refused(b"\x1f\x8b\x08\0", saying="gunzip")
    refused(b"a,b,1G\nb,c,1G\0", saying="net:2: this is not text")
    refused("hello", saying="the format is not known")
    refused("", saying="the file has no nodes")
    contains(Planner().refusal("show", "absent"), "absent: No such file")
    contains(Planner().refusal("show", "."), ".: Is a directory")


def test_show():
    lines = [" ".join(line.split()) for line in shown(GML, DEMANDS)[0].splitlines()]
    equal(lines[:8], ["Fjord", "routers 5", "links 5", "parts 2", "parallel links 1",
                      "self-loops 1", "with no rate 1", "demands 3, 300.6 Mbit/s in all"])
    equal(lines[10], "0 29 R&D & Ops <-> Tromsø 2.4 Gbit/s 1")
    equal(lines[14], "4 53 None#2 <-> None#3 none 1")
    contains(shown(GRAPH)[0], "parallel links  1\n")


def test_show_cannot_drive_the_terminal():
    contains(shown("a\x1b[2J,b\u009b,1G")[0], r"a\x1b[2J  <-> b\xc2\x9b")


ksft.main(on_a_router=False)
