#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Links and demands as they are typed in a spreadsheet, and the rates in them."""
from lib import ksft
from lib.ksft import contains, each, equal
from lib.reading import read, refused, rows, sample, shown

LINKS = sample("links.csv")
EXPECTED = [("Oslo", "Tromsø", 10e9, 10), ("Tromsø", "Bergen", 2.5e9, 1.5),
            ("Bergen", "Oslo", 622e6, 1200)]


def links(text):
    return rows(read(text), "links", "rate", "metric")


def demands(text):
    return rows(read(LINKS, text), "demands", "bandwidth")


def rates(*cells, separator=";", heading="rate"):
    return "\n".join(separator.join(row) for row in
                     [("from", "to", heading), *(("a", "b", cell) for cell in cells)])


@each("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
def test_encoding(encoding):
    for end in "\n", "\r\n", "\r":
        network = read(LINKS.replace("\n", end).encode(encoding))
        equal(rows(network, "links", "rate", "metric"), EXPECTED)
        equal([(link["line"], link["one_way"]) for link in network["links"]],
              [(2, False), (3, False), (4, False)])


def test_two_encodings_in_a_file():
    equal(links("ø,b,1G\n".encode() + "ø,€,1G".encode("cp1252")),
          [("ø", "b", 1e9, 1), ("ø", "€", 1e9, 1)])


def test_a_name_is_the_same_however_its_letters_are_encoded():
    network = read("Gen\u00e8ve,b,1G\nGene\u0300ve,c,1G", "GENE\u0300VE,\uff42,1M")
    equal([node["name"] for node in network["nodes"]], ["Gen\u00e8ve", "b", "c"])
    equal(rows(network, "demands", "bandwidth"), [("Gen\u00e8ve", "b", 1e6)])


def test_a_row_of_dashes_is_empty():
    equal(links("from,to,rate,metric\n,,-,-\na,b,1G,2"), [("a", "b", 1e9, 2)])


def test_separators():
    for separator in ";", "\t", "|", " , ":
        equal(links(LINKS.replace(",", separator)), EXPECTED, separator)
    equal(links("sep=:\n" + LINKS.replace(",", ":")), EXPECTED)
    equal(links(LINKS.replace(" ", "").replace(",", "   ")), EXPECTED)
    equal(links("Paris, TX;Rome, GA;2,5G"), [("Paris, TX", "Rome, GA", 2.5e9, 1)])
    equal(links("New York,Los Angeles"), [("New York", "Los Angeles", 0, 1)])


@each("SOURCE,TARGET,CAPACITY,COST", "Src Node,dst_node,Link Speed,IGP metric",
      "# from,to,bw,weight", "Node A,Node B,Bandwidth,Metric", "Left,Right,Capacity,Metric", "")
def test_headings(headings):
    equal(links(headings + LINKS[LINKS.index("\n"):]), EXPECTED)


def test_routers_named_like_headings():
    equal(links("source,sink,1G"), [("source", "sink", 1e9, 1)])


def test_an_untidy_sheet():
    network = read(';Backbone, 2025;;;;\n;;;;;\n;Notes;Cost;To;From;Capacity\n'
                   ';"two\nlines";3;"B ""1""; x";\u00a0A ;1G\n\n;# gone;1;A;C;1G\n'
                   ';Notes;Cost;To;From;Capacity\n;;;A;A;n/a\n;Total;;;;1G\n')
    equal(rows(network, "links", "rate", "metric", "line"),
          [("A", 'B "1"; x', 1e9, 3, 4), ("A", "A", 0, 1, 9)])


def test_coordinates():
    network = read("from;to;from_lon;from_lat;Target X;Target Y\na;b;10,750;-59,9;;\nc;b;;;1;2")
    equal(network["nodes"], [{"name": "a", "x": 10.75, "y": -59.9}, {"name": "b", "x": 1, "y": 2},
                             {"name": "c"}])


def test_rates():
    known = {"10 Gbps": 10e9, "10G": 10e9, "2,5 Gbit/s": 2.5e9, "100mbit": 1e8, "100 MBPS": 1e8,
             "OC-192c": 9953.28e6, "STM-16": 2488.32e6, "T1": 1.544e6, "e3": 34.368e6,
             "DS-3": 44.736e6, "10GE": 10e9, "40GbE": 40e9, "GigE": 1e9, "4 x 10G": 40e9,
             "64 kb/s": 64e3, "1 Tbps": 1e12, "5 Mbyte/s": 40e6, "9600": 9600, "1E+09": 1e9,
             "1\u202f000\u202f000": 1e6, "1'000 M": 1e9, "1,234,567.5": 1234567.5, "": 0,
             "1.234.567": 1234567, "0.622G": 622e6}
    equal(dict(zip(known, (link[2] for link in links(rates(*known))))), known)


def test_units_outside_the_cell():
    for heading in "Capacity (Mbit/s)", "rate_mbps", "bwMbps", "Speed in Mb/s", "Mbps", "Rate [M]":
        equal([link[2] for link in links(rates("5", "1G", heading=heading))], [5e6, 1e9], heading)
    equal(links("Rates in Gbit/s\n" + rates("5"))[0][2], 5e9)
    equal(links("Gigabit ring, with 10 Gbps links\n" + rates("5"))[0][2], 5)
    equal(links("from,to,rate,unit\na,b,5,kbps")[0][2], 5e3)


def test_a_unit_in_a_cell_of_its_own():
    for text in ("from,to,capacity,\na,b,10,Gbit/s", "from to capacity\na b 10 Gbit/s",
                 "a,b,10,Gbit/s", "from,to,capacity\n,,(Gbit/s)\na,b,10",
                 "Links (rates in Gbit)\na,b,10"):
        equal(links(text), [("a", "b", 1e10, 1)], text)
    equal(links("a b 10 Gbit/s 7"), [("a", "b", 1e10, 7)])
    equal(links("from,to,rate,class\na,b,10,G")[0][2], 10)


def test_the_end_of_a_word_is_no_unit():
    for heading in "Kapazität (Mbit/s)", "Kapazität in Mbit/s", "Débit (Mbit/s)", "容量Mbps":
        equal(links(rates("10", heading=heading))[0][2], 1e7, heading)
    equal(links(rates("10", heading="Kapazität"))[0][2], 10)


def test_a_column_that_numbers_the_rows_is_no_rate():
    for headings in "Demand ID,From,To,Bandwidth", "Flow,From,To,Rate", "Demand,Src,Dst,Mbps":
        equal(demands(headings + "\n1,Oslo,Bergen,5G"), [("Oslo", "Bergen", 5e9)], headings)
    equal(demands("From,To,Flow ID,Rate\nOslo,Bergen,1,5G"), [("Oslo", "Bergen", 5e9)])
    equal(demands("Demand,From,To\n5G,Oslo,Bergen"), [("Oslo", "Bergen", 5e9)])


def test_a_router_goes_before_its_site():
    for headings in "From site,From router,To site,To router", "Source ID,Source,Target ID,Target":
        equal(links(headings + ",Speed\n7,a,7,b,1G"), [("a", "b", 1e9, 1)], headings)


def test_titles_and_notes_are_no_links():
    for text in ("Backbone links, March\n\na,b,1G", "a,b,1G\n\nPrepared by,Anna\nOn,2026-01-02",
                 "From,January,To,March\n\nfrom,to,capacity\na,b,1G", "a,b,1G\nTotal rate,,1G"):
        equal(links(text), [("a", "b", 1e9, 1)], text)
    for text in "a,b,1G\nc,d", "a,b,1G\n\nc,b", "a,b\n\nc,d", "a,b,1G\n#1 Core,b,1G":
        equal(len(links(text)), 2, text)


def test_other_numbers_settle_the_decimal_mark():
    for cell, other, rate in (("1.234 M", "2.5G", 1.234e6), ("1.234 M", "2,5G", 1234e6),
                              ("1,234 M", "2.5G", 1234e6), ("1,234 M", "1.000.000", 1.234e6)):
        equal(links(rates(cell, other))[0][2], rate, f"{cell} beside {other}")
    equal(links(rates("9.953G", separator=","))[0][2], 9.953e9)


def test_ambiguous_numbers():
    refused(rates("1G", "1.234 M"), saying='net:3: rate "1.234 M" can be read two ways; write 1234 '
            "for thousands, or 1.2340 for a fraction")
    refused(rates("1,234", "2.5", "2,5"), saying='net:2: rate "1,234" can be read two ways')
    refused(rates('"1,234"', separator=","), saying="two ways")
    refused(rates("2,5 Gbps", separator=","), saying='net:2: the row has more than 3 cells')
    refused("from,to,rate,note\na,b,2,5G,", saying='put "2,5G" in quotes')
    refused(LINKS, "Oslo,Bergen,2,5G", saying='put "2,5G" in quotes')
    refused(rates("10 MB/s"), saying="bits or bytes")
    refused(rates("10", heading="Rate (Mibit/s)"), saying='net:2: rate "10" has no unit')


def test_bad_values():
    for cell in "fast", "10 Gbpx", "inf", "1,23,4", "OC-5", "0x10":
        refused(rates(cell), saying=f'net:2: rate "{cell}" is not understood')
    for cell in "-1G", "1001T", "1e999":
        refused(rates(cell), saying=f'net:2: rate "{cell}" is out of range')
    refused(rates("0.1"), saying="less than 1 bit/s")
    refused("a,b,1G,0", saying="net:1: metric 0 is out of range")
    refused("a,b,1G,2e9", saying="net:1: metric 2e+09 is out of range")
    refused("from,to,from_x,from_y\na,b,1e13,0", saying="net:2: coordinate 1e+13 is out of range")


def test_bad_sheets():
    refused(LINKS + "Oslo,,1G", saying='net:5: the row has no "to" node')
    refused(LINKS + '"Oslo,Alta,1G\na,b,1G', saying="net:5: a quote is never closed")
    refused("from,to,rate,bandwidth\na,b,1,2", saying='"rate" and "bandwidth" mean the same')
    refused("p,q,r\na,b,1G", saying='net:1: "r" is not a rate')
    refused("from,to,rate\n", saying="net: the file has no nodes")
    refused(LINKS, "from,to,rate\nOslo,Bergen,", saying="load:2: the demand has no rate")


def test_warnings():
    equal(shown(LINKS)[1], "")
    contains(shown(LINKS + "OSLO,Alta")[1], 'net:5: warning: "Oslo" and "OSLO" are taken as two')
    contains(shown(LINKS + "Alta")[1], "net:5: warning: the row has only one cell")
    contains(shown("Traffic Q3 Mbps\n" + rates("5", "1G"))[1], "net:3: warning: 5 has no unit")
    contains(shown(LINKS + "\nBy,Anna")[1], "net:6: warning: the row looks like a title")
    contains(shown(rates("1G", heading="Size"))[1], 'if "Size" does, head it "rate"')


def test_demands():
    equal(rows(read(LINKS, sample("demands.csv")), "demands", "bandwidth", "line"),
          [("Oslo", "Bergen", 1.5e9, 2), ("Tromsø", "Oslo", 12.5e6, 3), ("Bergen", "Bergen", 0, 4)])
    equal(demands("oslo;TROMSØ;1G"), [("Oslo", "Tromsø", 1e9)])
    equal(demands("from,to,capacity,traffic\nOslo,Bergen,9,4"), [("Oslo", "Bergen", 4)])


def test_matrix():
    equal(demands(sample("matrix.csv")), [("Oslo", "Bergen", 1.5e9), ("Oslo", "Tromsø", 0),
                                          ("Tromsø", "Oslo", 12.5e6), ("Tromsø", "Bergen", 7e6)])
    equal(demands("In Gbps\n;Oslo;Bergen;Total;Notes\nOslo;-;1,5;1,5;peak\nTotal;0;1,5;1,5"),
          [("Oslo", "Bergen", 1.5e9)])
    equal(demands("Matrix,March,Mbit/s\n,Oslo,Bergen\nOslo,x,2"), [("Oslo", "Bergen", 2e6)])
    refused(LINKS, ",Oslo,Bregen\nOslo,1,2", saying='load:1: unknown node "Bregen"')


def test_unknown_node():
    refused(LINKS, "Oslo,Bergen,1G\nOslo,Bregen,1G",
            saying='load:2: unknown node "Bregen"; did you mean "Bergen"?')


def test_shared_name():
    topology = sample("fjord.gml")
    refused(topology, "None,Island,1G", saying='load:1: more than one node is called "None"; '
            'add its index, as in "None#2" or "None#3"')
    equal([(demand["from"], demand["to"])
           for demand in read(topology, "None#3,#2,1G\n#4,None#2,1G")["demands"]], [(3, 2), (4, 2)])
    refused(topology, "None#4,Island,1G", saying='unknown node "None#4"')


ksft.main(on_a_router=False)
