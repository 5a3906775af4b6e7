#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""libteplane keeps its interface, and keeps to itself in the program that loads it."""
import ctypes
import re
import subprocess
from pathlib import Path

from lib import ksft, product
from lib.ksft import contains, each, equal, need, same
from lib.library import FLAGS, FUNCTIONS, STRUCTURES

PINS = Path(__file__).with_name("library.pins")
# None of these prints or exits, but for the checks of a hardened build. Add to it with care.
IMPORTS = (r"mnl_\w+|mem\w+|str(chr|cmp|error|n?len)|calloc|reallocarray|free|snprintf|ioctl|recv"
           r"|setsockopt|__(mem\w+|snprintf|recv)_chk|__stack_chk_\w+|__errno_location")


def output(*argv, **options):
    need(argv[0])
    return subprocess.run(argv, stdout=subprocess.PIPE, text=True, check=True, **options).stdout


def compile_with_the_header(compiler, *options, source=""):
    output(compiler, *options, "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-I",
           product.header("teplane.h").parent, "-",
           input=f'#include "{product.library_header()}"\n{source}')


def test_it_exports_the_functions_of_the_header_with_a_version():
    symbols = output("nm", "-D", "--defined-only", "-j", product.library()).split()
    same(dict(name.partition("@@")[::2] for name in symbols if not name.startswith("LIB")),
         dict.fromkeys(FUNCTIONS, "LIBTEPLANE_1"), "(library, header)")
    contains(output("readelf", "-d", product.library()), "soname: [libteplane.so.1]")
    equal([name for name in FUNCTIONS if f"{name} " not in product.man_page("libteplane.3")], [],
          "missing from the man page")
    if product.TREE:
        archive = product.library().with_name("libteplane.a")
        equal(set(output("nm", "-g", "--defined-only", "-j", archive).split()), set(FUNCTIONS))


def test_it_calls_nothing_that_prints_or_exits():
    symbols = re.findall(r" U (\w+)", output("nm", "-D", "-u", product.library()))
    contains(symbols, "calloc")
    equal([name for name in symbols if not re.fullmatch(IMPORTS, name)], [])


def test_it_has_no_writable_data():
    """The C runtime's start-up files have a pointer and a flag of their own."""
    sizes = dict(re.findall(r"^\.(t?data|t?bss) +(\d+)", output("size", "-A", product.library()),
                            re.M))
    word = str(ctypes.sizeof(ctypes.c_void_p))
    equal(sizes, {"data": word, "bss": word})
    if product.TREE:
        symbols = output("nm", product.library().with_name("libteplane.a"))
        equal(re.findall(r" [bBCdD] (\S+)", symbols), [])


@each("cc -xc -std=c99", "c++ -xc++ -std=c++11")
def test_the_header_compiles_alone_with(compiler):
    compile_with_the_header(*compiler.split(), "-pedantic")


def test_the_layout_is_pinned():
    if ctypes.sizeof(ctypes.c_void_p) != 8:
        raise ksft.Skip("the pins are those of a 64-bit machine")
    pins = {}
    for name, body in re.findall(r"^(\w+):(.*(?:\n .*)*)", PINS.read_text(), re.M):
        for member, value in re.findall(r"(\w+)=(\d+)", body):
            pins[f"TEPLANE_{member}" if name == "flags" else
                 f"sizeof(struct teplane_{name})" if member == "SIZE" else
                 f"offsetof(struct teplane_{name}, {member})"] = int(value)
    declared = {f"TEPLANE_{name}": value for name, value in FLAGS.items()}
    for name, kind in STRUCTURES.items():
        declared[f"sizeof({name})"] = ctypes.sizeof(kind)
        declared.update({f"offsetof({name}, {member})": getattr(kind, member).offset
                         for member, _ in kind._fields_})
    same(declared, pins, "(header, library.pins)")
    compile_with_the_header("cc", "-xc", source="".join(
        f'_Static_assert({name} == {value}, "{name}");\n' for name, value in pins.items()))


def test_the_manual_shows_the_example():
    manual = product.documents() / "Documentation"
    contains((manual / "library.md").read_text(),
             f"```c\n{(manual / 'examples/default-route.c').read_text()}```")


ksft.main(on_a_router=False)
