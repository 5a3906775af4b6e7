#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""uapi/ keeps its numbers, and the netlink specification agrees with it."""
import re
from pathlib import Path

from lib import headers, ksft, product
from lib.ksft import equal, same
from lib.spec import by_name, load_spec

PINS = Path(__file__).with_name("uapi.pins")


def test_every_number_is_pinned():
    pins = [line.split(" = ") for line in PINS.read_text().splitlines()
            if line and not line.startswith("#")]
    equal(len(dict(pins)), len(pins), "names in uapi.pins")
    same(headers.values(), dict(pins), "(uapi/, uapi.pins)")


def test_the_spec_has_the_names_and_numbers_of_the_header():
    spec = load_spec()
    named = {"genl-name": spec.top["name"], "genl-version": spec.top["version"],
             "a-max": len(spec.attrs), **{f"mcgrp-{name}": name for name in spec.groups}}
    enums = {"cmd": ["unspec", *by_name(spec.ops.values())],
             "a": ["unspec", *by_name(spec.attrs.values())]}
    for name, definition in spec.definitions.items():
        if definition["type"] == "const":
            named[name] = definition["value"]
        else:
            enums[name] = definition["entries"]
    for enum, entries in enums.items():
        named.update({f"{enum}-{entry}": value for value, entry in enumerate(entries)})
    # The numbers above are places in a list, which these keys would override.
    equal([item["name"] for item in [*spec.attrs.values(), *spec.ops.values(),
                                     *map(spec.definitions.get, enums.keys() - {"cmd", "a"})]
           if item.keys() & {"value", "value-start"}], [])

    text = product.header("teplane.h").read_text()
    same({"TEPLANE_" + name.upper().replace("-", "_"):
          f'"{value}"' if isinstance(value, str) else str(value) for name, value in named.items()},
         {name: value for name, value in headers.values().items()
          if name.startswith("TEPLANE_") and re.search(rf"\b{name}\b", text)}, "(spec, header)")


def test_the_spec_has_the_types_of_the_headers_comments():
    def described(comment):
        kind = re.match(r"array of \w+|\d+ bytes|\w+|", comment)[0]
        enum = re.search(r"^u32, enum teplane_(\w+)", comment)
        return kind or "pad", enum and enum[1], "once for each" in comment

    def specified(attribute):
        kind = attribute["type"]
        if "sub-type" in attribute:
            kind = f"array of {attribute['sub-type']}"
        elif kind == "binary":
            low, high = spec.range(attribute)
            kind = {(4, 16): "address", (low, low): f"{low} bytes"}.get((low, high))
        return kind, attribute.get("enum"), attribute.get("multi-attr", False)

    spec, text = load_spec(), product.header("teplane.h").read_text()
    lines = re.findall(r"^\tTEPLANE_A_(\w+),[ \t]*(?:/\* (.*))?", text, re.M)[1:]
    same({attribute["name"]: specified(attribute) for attribute in spec.attrs.values()},
         {name.lower().replace("_", "-"): described(comment) for name, comment in lines},
         "(spec, header)")


ksft.main(on_a_router=False)
