#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The HTML report: its figures, its maps, and names that must stay text.

    a ------- b       Most cases offer 150 Mbit/s from a to b, and 10 back,
     \\       /        to this triangle of 100 Mbit/s links.
      -- c --
"""
import html
import itertools
import random
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder

from lib import ksft
from lib.ksft import between, contains, each, equal
from lib.planner import Planner

TRIANGLE = ["a", "b", "c"], [(0, 1), (0, 2), (2, 1)]
OFFER = [("a", "b", 150), ("b", "a", 10)]


class Page(HTMLParser):
    """Also checks that every element is closed, and that nothing runs or is fetched."""
    VOID = {"meta", "input"}

    def __init__(self, source):
        super().__init__()
        self.source, self.builder, self.open = source, TreeBuilder(), []
        self.feed(source)
        equal(self.open, [], "open elements")
        self.root = self.builder.close()
        self.maps = [Map(svg) for svg in self.root.findall(".//figure/svg")]
        assert not re.search(r"url\(|@import", self.root.findtext(".//style"))

    def handle_starttag(self, tag, attrs):
        assert tag not in ("script", "link", "img", "iframe", "object"), tag
        for name, value in attrs:
            assert not re.search("^on|href|src", name), name
            assert not re.search(r"\b(nan|inf)\b|url\(", value), f"{name}={value}"
        self.builder.start(tag, dict(attrs))
        self.open.append(tag)
        if tag in self.VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        equal(tag, self.open.pop(), "closing tag")
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)

    def part(self, name):
        return self.root.find(f".//*[@id='{name}']")

    def text(self, name):
        return text_of(self.part(name))

    def table(self, name):
        return [[text_of(cell) for cell in row] for row in self.part(name).iter("tr")][1:]

    def notes(self, name):
        return [text_of(note) for note in self.part(name).findall(".//p[@class='aside']")]

    def legend(self):
        return {text_of(item): item.find(".//polygon").get("fill") for item in self.part("legend")}


def text_of(element: Element) -> str:
    return "".join(element.itertext())


class Arc:
    def __init__(self, shape):
        self.name, self.figures = text_of(shape).split("\n")
        self.colour, self.outlined = shape.get("fill"), "stroke" in shape.attrib
        self.points = [complex(float(x), float(y))
                       for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", shape.get("d"))]
        self.tail, self.tip = (self.points[0] + self.points[4]) / 2, self.points[-3]
        self.width = abs(self.points[0] - self.points[4])


class Map:
    def __init__(self, svg):
        self.arcs = {arc.name: arc for arc in map(Arc, svg.iter("path"))}
        self.names = [text_of(node) for node in svg.iter("circle")]
        self.points = [complex(float(node.get("cx")), float(node.get("cy")))
                       for node in svg.iter("circle")]
        self.at = dict(zip(self.names, self.points))
        self.radius = max((float(node.get("r")) for node in svg.iter("circle")), default=0)
        self.labels = list(svg.iter("text"))
        self.font_size = float(svg.find("g[@class='labels']").get("font-size"))
        width, height = map(float, svg.get("viewbox").split()[2:])
        for point in self.points + [point for arc in self.arcs.values() for point in arc.points]:
            assert 0 <= point.real <= width and 0 <= point.imag <= height, f"{point} is off the map"

    def check_nodes_are_apart(self):
        for a, b in itertools.combinations(self.points, 2):
            assert abs(a - b) > 3 * self.radius, f"nodes at {a} and {b}"


def gml(names, links, places, directed):
    lines = [f"graph [ directed {directed:d}"]
    for i, name in enumerate(names):
        place = "Longitude {!r} Latitude {!r}".format(*places[name]) if name in places else ""
        lines.append(f'node [ id {i} label "{html.escape(name)}" {place} ]')
    lines += [f"edge [ source {a} target {b} ]" for a, b in links]
    return "\n".join(lines) + "\n]\n"


def report(names, links, demands=(), *options, places={}, directed=False, file="net.gml"):
    planner = Planner()
    files = [planner.write(file, gml(names, links, places, directed))]
    if demands:
        rows = [",".join('"{}"'.format(name.replace('"', '""')) for name in ends) + f",{mbit}mbit\n"
                for *ends, mbit in demands]
        files.append(planner.write("demands.csv", "from,to,bandwidth\n" + "".join(rows)))
    planner.run("solve", *files, "--default-rate", "100mbit", "--out", "out", *options)
    return Page((planner.folder / "out/report.html").read_text(encoding="utf-8"))


def numbered(count):
    return [f"n{i}" for i in range(count)]


def ring(count, first=0):
    return [(first + i, first + (i + 1) % count) for i in range(count)]


def test_headline_and_methods():
    page = report(*TRIANGLE, OFFER)
    equal(page.text("size"), "3 routers, 3 links and 2 demands, with 160 Mbit/s to carry")
    equal(page.text("headline"),
          "With min-max, the busiest link is at 75.0%, against 150.0% on shortest paths.")
    equal(page.table("methods"), [
        ["spf", "150.0%", "26.7%", "1", "2", "1", "1.00", "0 bit/s"],
        ["ecmp", "150.0%", "26.7%", "1", "2", "1", "1.00", "0 bit/s"],
        ["min-max", "75.0%", "39.2%", "0", "3", "1", "1.47", "0 bit/s"]])
    contains(page.text("notes"), "Lower bound: 75%")


def test_what_is_left_over_is_in_the_headline():
    page = report(*TRIANGLE, [("a", "b", 230)], "--method", "cspf")
    contains(page.text("headline"), "100.0%, against 230.0% on shortest paths. 30 Mbit/s is left")


def test_each_direction_has_its_own_figures_and_colour():
    page = report(*TRIANGLE, OFFER)
    before, after = page.maps
    for drawn, name, figures, band in [
            (before, "a → b (link 0)", "150.0%: 150 Mbit/s", "Over 100%"),
            (before, "b → a (link 0)", "10.0%: 10 Mbit/s", "To 25%"),
            (before, "a → c (link 1)", "0.0%: 0 bit/s", "Idle"),
            (after, "a → b (link 0)", "75.0%: 75 Mbit/s", "To 75%"),
            (after, "c → b (link 2)", "75.0%: 75 Mbit/s", "To 75%"),
            (after, "b → c (link 2)", "0.0%: 0 bit/s", "Idle")]:
        arc = drawn.arcs[name]
        equal((arc.figures, arc.colour), (f"{figures} of 100 Mbit/s", page.legend()[band]), name)
        between(abs(arc.tail - drawn.at[name[0]]), 0, 0.2, f"the start of {name}")
        between(abs(arc.tip - (drawn.at[name[0]] + drawn.at[name[4]]) / 2), 0, 0.2, "its end")
    equal(before.at, after.at)


def test_the_scale_does_not_rely_on_hue():
    loads = [0, 25, 25.1, 75, 90, 100, 100.1]
    names = numbered(len(loads) + 1)
    page = report(names, [(i, i + 1) for i in range(len(loads))],
                  list(zip(names, names[1:], loads)), "--method", "spf")
    drawn, = page.maps
    arcs = [drawn.arcs[f"n{i} → n{i + 1} (link {i})"] for i in range(len(loads))]
    equal([arc.colour for arc in arcs], list(page.legend().values()))
    equal([arc.outlined for arc in arcs], [load > 100 for load in loads])
    assert all(a.width < b.width for a, b in zip(arcs, arcs[1:]))
    lightness = [sum(bytes.fromhex(arc.colour[1:])) for arc in arcs[:-1]]
    assert all(a > b for a, b in zip(lightness, lightness[1:])), lightness
    equal(list(drawn.arcs.values())[-1].name, arcs[-1].name, "on top")


def test_parallel_links_are_told_apart():
    page = report(["a", "b"], [(0, 1), (1, 0), (0, 1), (1, 1)], [("a", "b", 240)])
    arcs = page.maps[1].arcs
    equal(len(arcs), 6)
    there = [arcs[f"a → b (link {i})"] for i in range(3)]
    equal([arcs[f"b → a (link {i})"].tip for i in range(3)], [arc.tip for arc in there])
    assert all(abs(a.tip - b.tip) > 2 * a.width for a, b in itertools.combinations(there, 2))
    equal(sorted(row[1:] for row in page.table("splits")),
          [["80 Mbit/s", "33.3%", f"a → b (link {i})"] for i in range(3)])


def test_a_one_way_link_reaches_its_end():
    drawn = report(["a", "b", "c"], [(0, 1), (1, 2), (2, 1)], directed=True).maps[0]
    between(abs(drawn.arcs["a → b (link 0)"].tip - drawn.at["b"]), 0, 0.2)
    equal(drawn.arcs["b → c (link 1)"].tip, drawn.arcs["c → b (link 2)"].tip)


def test_a_link_bends_round_a_node_on_its_way():
    drawn = report(*TRIANGLE, places={"a": (0, 0), "c": (1, 0), "b": (2, 0)}).maps[0]
    assert abs(drawn.arcs["a → b (link 0)"].tip - drawn.at["c"]) > 2 * drawn.radius


def test_tables_of_links_and_paths():
    page = report(*TRIANGLE, OFFER)
    equal(page.table("busiest"), [
        ["a → b", "150.0%", "150.0%", "75.0%", "75 Mbit/s", "100 Mbit/s", "0"],
        ["a → c", "0.0%", "0.0%", "75.0%", "75 Mbit/s", "100 Mbit/s", "1"],
        ["c → b", "0.0%", "0.0%", "75.0%", "75 Mbit/s", "100 Mbit/s", "2"],
        ["b → a", "10.0%", "10.0%", "10.0%", "10 Mbit/s", "100 Mbit/s", "0"]])
    equal(page.table("splits"), [["a → b", "75 Mbit/s", "50.0%", "a → b"],
                                 ["", "75 Mbit/s", "50.0%", "a → c → b"]])
    equal(page.notes("busiest") + page.notes("splits"), [], "notes that a table is cut")


def test_long_tables_are_cut_and_say_so():
    names = numbered(31)
    page = report(names, [(i - 1, i) for i in range(1, 31)] * 10,
                  [(f"n{i - 1}", f"n{i}", 960 + i) for i in range(1, 31)], "--method", "cspf")
    largest_first = [f"n{i - 1} → n{i}" for i in range(30, 0, -1)]
    equal([row[0] for row in page.table("busiest")], largest_first[:15])
    equal(page.notes("busiest"), ["These are the 15 busiest loaded directions of 300."])
    rows = page.table("splits")
    equal([row[0] for row in rows[::9]], largest_first[:25])
    equal([row[-1] for row in rows[8::9]], ["and 2 more paths"] * 25)
    equal(page.notes("splits"), ["These are the 25 largest of 30."])


def test_a_long_path_is_cut_and_says_so():
    page = report(numbered(50), ring(50), [("n0", "n49", 150)], "--method", "cspf")
    equal(page.table("splits")[1][-1], " → ".join(numbered(41)) + " and 9 more hops")


@each("<script>alert(1)</script>", "</title></svg><img src=x>", "\"' onload='x", "R&D &lt; <!--",
      "Zürich 東京 🌍", "\u202eשלום", "%s%n", "é" * 127)
def test_names_stay_text(name):
    page = report([name, "b", "c"], TRIANGLE[1], [(name, "b", 150)], file="<i>&amp;.gml")
    equal(page.maps[1].names, [name, "b", "c"])
    equal(page.table("splits")[1][-1], f"{name} → c → b")
    equal(page.table("busiest")[0][0], f"{name} → b")
    assert (name if len(name) <= 18 else name[:17] + "…") in map(text_of, page.maps[1].labels)
    contains(text_of(page.root.find(".//h1")), "<i>&amp;")
    contains(page.root.findtext("head/title"), "<i>&amp;")


def test_coordinates_are_kept_with_north_up():
    at = report(*TRIANGLE, places={"a": (0, 55), "b": (20, 55), "c": (0, 65)}).maps[0].at
    east, north = at["b"] - at["a"], at["c"] - at["a"]
    assert east.real > 0 and north.imag < 0 and east.imag == north.real == 0, at
    between(abs(east / north), 0.99, 1.01, "20 degrees east to 10 north, at 60 north")


def test_a_node_without_coordinates_goes_between_its_neighbours():
    places = {"n0": (0, 0), "n2": (10, 0), "n3": (10, 10), "n4": (0, 10)}
    at = report(numbered(5), ring(5), places=places).maps[0].at
    between(abs((at["n1"] - at["n0"]) / (at["n2"] - at["n0"]) - 0.5), 0, 0.25)
    between(abs((at["n4"] - at["n0"]) / (at["n2"] - at["n0"]) + 1j), 0, 0.02, "the others stay")


def test_several_nodes_at_the_origin_have_no_coordinates():
    known = {"n0": (10, 50), "n2": (20, 50), "n4": (15, 55)}
    equal(report(numbered(5), ring(5), places={**known, "n1": (0, 0), "n3": (0, 0)}).maps[0].at,
          report(numbered(5), ring(5), places=known).maps[0].at)


def test_an_ocean_shrinks_and_the_order_stays():
    places = {f"n{i}": (i + 150 * (i >= 10), 1) for i in range(20)}
    xs = [point.real for point in report(numbered(20), ring(20), places=places).maps[0].points]
    equal(xs, sorted(xs))
    between((xs[10] - xs[9]) / (xs[-1] - xs[0]), 0.2, 0.5, "the ocean's share, of 0.89")


@each(3, 12, 100)
def test_a_ring_without_coordinates_is_round(count):
    points = report(numbered(count), ring(count)).maps[0].points
    radii = [abs(point - sum(points) / count) for point in points]
    between(min(radii) / max(radii), 0.85, 1)


PLACES = {
    "none": lambda i: None,
    "one": lambda i: None if i else (5, 5),
    "some": lambda i: (i, i % 3) if i in (0, 2, 3) else None,
    "the_same": lambda i: (5, 5),
    "in_two_heaps": lambda i: (i % 2, 1),
    "vast": lambda i: ((-1.0) ** i * 1e12, i * 1e-3),
}


@each(*PLACES)
def test_nodes_are_apart_and_the_map_repeats(kind):
    places = {f"n{i}": place for i in range(14) if (place := PLACES[kind](i))}
    first, second = (report(numbered(14), ring(5) + ring(4, 5) + [(9, 10)], places=places)
                     for _ in range(2))
    first.maps[0].check_nodes_are_apart()
    # Between two columns the links cross everywhere, and a name with no room is left to the hover.
    between(len(first.maps[0].labels), 12 if kind == "vast" else 14, 14, "labels")
    assert first.source == second.source


def test_parts_do_not_overlap():
    points = report(numbered(24), ring(8) + ring(8, 8) + ring(8, 16)).maps[0].points
    parts = [points[i:i + 8] for i in (0, 8, 16)]
    for a, b in itertools.combinations(parts, 2):
        assert abs(sum(a) - sum(b)) / 8 > abs(a[0] - a[4]), "the centres are within a diameter"


def test_labels_do_not_pile_up():
    rng = random.Random(1)
    drawn = report([f"node {i:03}" for i in range(400)],
                   [(i, rng.randrange(i)) for i in range(1, 400)]).maps[0]
    between(len(drawn.labels), 15, 30, "labels")
    width = 8 * 0.55 * drawn.font_size
    corners = [(float(label.get("x"))
                - width * {"start": 0, "middle": 0.5, "end": 1}[label.get("text-anchor")],
                float(label.get("y"))) for label in drawn.labels]
    for a, b in itertools.combinations(corners, 2):
        assert abs(a[0] - b[0]) >= width or abs(a[1] - b[1]) >= drawn.font_size, (a, b)


@each((1, []), (1, [(0, 0)]), (3, []), (3, [(0, 1)]))
def test_nothing_to_carry(network):
    page = report(numbered(network[0]), network[1], [("n0", "n0", 5)])
    equal(page.text("headline"), "No traffic is carried.")
    equal(page.maps[0].names, numbered(network[0]))
    equal((page.part("busiest"), page.part("splits")), (None, None))


def test_the_most_routers():
    links = [(i, (i + step) % 2000) for i in range(2000) for step in range(1, 12)]
    page = report(numbered(2000), links, [("n1998", "n1999", 120)], "--method", "spf")
    drawn, = page.maps
    equal((len(drawn.points), len(drawn.arcs)), (2000, 40000))
    assert drawn.arcs["n1998 → n1999 (link 21978)"].outlined
    contains(page.text("maps"), "Only the 40000 busiest directions are drawn.")


ksft.main(on_a_router=False)
