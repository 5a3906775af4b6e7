# SPDX-License-Identifier: GPL-2.0
"""Calls libteplane through ctypes, by the declarations in its header.

A structure is a dictionary that leaves out what is zero. An address is text, with a length unless
that covers it all, and an array that has a count is a list.
"""
import ctypes
import functools
import ipaddress
import re
from typing import Any, Callable, Optional

from . import product
from .genl import UAPI
from .netns import Netns

HEADER = re.sub(r"/\*.*?\*/", "", product.library_header().read_text(), flags=re.S)
FLAGS = {name: 1 << int(bit) for name, bit in re.findall(r"TEPLANE_(\w+) = 1 << (\d+)", HEADER)}
# The result and the parameters of each.
FUNCTIONS = {name: (result, parameters) for result, name, parameters in re.findall(
    r"^(?!typedef)(\w[\w *]*?) ?\b(teplane_\w+)\((.*?)\);", HEADER, re.M | re.S)}
READERS = dict(re.findall(r"^typedef int (\w+)\(const (struct \w+)", HEADER, re.M))
COUNTS = {"at": "count", "ops": "op_count", "pushes": "push_count", "drops": "drop_count"}
OBJECTS = {"HOP": "nexthop", "REPAIR": "station"}
NAMES = {value: name[4:] for name, value in UAPI.items() if name.startswith("CMD_")}
TYPES: dict[str, Any] = {
    "void": None, "bool": ctypes.c_bool, "char": ctypes.c_char, "int": ctypes.c_int,
    "long": ctypes.c_long, "size_t": ctypes.c_size_t, "uint8_t": ctypes.c_uint8,
    "uint16_t": ctypes.c_uint16, "uint32_t": ctypes.c_uint32, "uint64_t": ctypes.c_uint64}


def _fields(declaration: str) -> list[tuple[str, Any]]:
    base, names = re.findall(r"(?:const |unsigned )?((?:enum |struct )?\w+) (.*)", declaration)[0]
    kind: Any = ctypes.c_uint if base.startswith("enum ") else TYPES.get(base)
    pointer = ctypes.c_char_p if base == "char" else ctypes.POINTER(kind)
    return [(name, pointer if star else kind * int(size) if size else kind)
            for star, name, size in re.findall(r"(\*?)(\w+)(?:\[(\d+)\])?", names)]


def _read_structures() -> dict[str, Any]:
    found = {}
    text = re.sub(r"union \{.*?\} ", "void *", HEADER, flags=re.S)
    for name, body in re.findall(r"^(struct \w+) \{(.*?);\s*^\}", text, re.M | re.S):
        fields = [field for declaration in body.split(";") for field in _fields(declaration)]
        found[name] = TYPES[name] = type(name, (ctypes.Structure,), {"_fields_": fields})
    return found


STRUCTURES = _read_structures()
ADDRESS = STRUCTURES["struct teplane_address"]


def build(kind: Any, value: Any) -> Any:
    if kind is ADDRESS and isinstance(value, str):
        prefix = ipaddress.ip_interface(value)
        value = {"bytes": prefix.packed, "size": len(prefix.packed),
                 "len": prefix.network.prefixlen}
    if issubclass(kind, ctypes.Array):
        return value.encode() if kind._type_ is ctypes.c_char else kind(*value)
    if isinstance(value, list):
        return (kind._type_ * len(value))(*(build(kind._type_, one) for one in value))
    if not isinstance(value, dict):
        return value
    counts = {COUNTS[name]: len(value[name]) for name in value.keys() & COUNTS.keys()}
    return kind(**{name: build(dict(kind._fields_)[name], one)
                   for name, one in {**counts, **value}.items()})


def read(value: Any) -> Any:
    if isinstance(value, ADDRESS):
        text = value.size and str(ipaddress.ip_address(bytes(value.bytes[:value.size])))
        return text if value.len == 8 * value.size else f"{text}/{value.len}"
    if isinstance(value, ctypes.Array):
        return any(value) and bytes(value)
    if isinstance(value, ctypes._Pointer):
        return bool(value) and read(value.contents)
    if not isinstance(value, ctypes.Structure):
        return value.decode() if isinstance(value, bytes) else value
    found: dict[str, Any] = {}
    for name, *_ in value._fields_:
        field = getattr(value, name)
        if name in COUNTS:
            found[name] = [read(one) for one in field[:getattr(value, COUNTS[name])]]
        elif name == "of":
            found["cmd"] = NAMES[value.cmd]
            noun = found["cmd"].split("_")[0]
            found[name] = read(STRUCTURES[f"struct teplane_{OBJECTS.get(noun, noun.lower())}"]
                               .from_address(field))
        elif name not in COUNTS.values():
            found[name] = read(field)
    return {name: one for name, one in found.items() if one}


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(str(product.library()), use_errno=True)
    for name, (result, _) in FUNCTIONS.items():
        getattr(library, name).restype = _fields(f"{result} x".replace("* ", "*"))[0][1]
    return library


class Refusal(Exception):
    """Its argument is what teplane_error() gave."""


class Connection:
    """Its methods are the library's functions. Arguments that are left out are zero. One that takes
    a reader returns the objects, and leaves its own `result` here.
    """

    def __init__(self, ns: Netns) -> None:
        with ns.entered():
            self.handle = ctypes.c_void_p(_library().teplane_open())
        assert self.handle, f"teplane_open(): errno {ctypes.get_errno()}"
        self.result = 0

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, *_: Any) -> None:
        _library().teplane_close(self.handle)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return functools.partial(self._call, f"teplane_{name}")

    def _call(self, name: str, *values: Any,
              reader: Optional[Callable[[Any], Optional[int]]] = None) -> Any:
        objects: list[Any] = []
        arguments: list[Any] = [self.handle]
        given, lists = iter(values), False
        for parameter in FUNCTIONS[name][1].split(",")[1:]:
            kind, value = _fields(parameter)[0][1], next(given, None)
            if parameter.split()[0] in READERS:
                lists = True
                pointer = ctypes.POINTER(TYPES[READERS[parameter.split()[0]]])
                value = ctypes.CFUNCTYPE(ctypes.c_int, pointer, ctypes.c_void_p)(
                    lambda one, _: (reader or objects.append)(read(one)) or 0)
            elif isinstance(value, dict):
                value = ctypes.byref(build(kind._type_, value))
            elif isinstance(value, ctypes.Structure):
                value = ctypes.byref(value)
            elif "*" not in parameter:
                value = kind(value or 0)
            arguments.append(value)
        result = self.result = getattr(_library(), name)(*arguments)
        if result and result < 0:
            error = read(_library().teplane_error(self.handle))
            assert error["code"] == -result, f"{name}() returned {result} with {error}"
            raise Refusal(error)
        return objects if lists else result
