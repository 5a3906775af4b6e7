# SPDX-License-Identifier: GPL-2.0
"""The values in uapi/, as the C compiler has them. Only the names are read from the text."""
import ctypes
import functools
import re
import subprocess
import tempfile
from typing import Iterator

from . import product
from .ksft import need


def _expressions(text: str) -> Iterator[tuple[str, str]]:
    """Each with the first character of its definition."""
    text = re.sub(r"/\*.*?\*/|//[^\n]*|\\\n", " ", text, flags=re.S)
    yield from re.findall(r"^#\s*define\s+(\w+)[ \t]+(\S)", text, re.M)
    for body in re.findall(r"\benum\b[\w\s]*\{(.*?)\}", text, re.S):
        yield from ((name, "") for name in re.findall(r"(?:^|,)\s*(\w+)", body))
    for kind, body in re.findall(r"^((?:struct|union) \w+) \{(.*?)^\}", text, re.M | re.S):
        yield f"sizeof({kind})", ""
        for member in re.findall(r"(\w+)\s*(?:\[.*?\])?\s*[,;]", body):
            yield f"offsetof({kind}, {member})", ""
            yield f"sizeof_field({kind}, {member})", ""


@functools.lru_cache
def values() -> dict[str, str]:
    """A number is in decimal, a string in quotes, and a list of bytes in hexadecimal."""
    need("cc")
    files = sorted(product.header("teplane.h").parent.glob("teplane*.h"))
    found = [one for file in files for one in _expressions(file.read_text())]
    source = ["#define offsetof __builtin_offsetof",
              "#define sizeof_field(type, member) sizeof(((type *)0)->member)",
              *(f'#include "{file}"' for file in files)]
    for i, (name, first) in enumerate(found):
        source.append(f"const unsigned char v{i}[] = {name}; const int n{i} = sizeof(v{i});"
                      if first in ('"', "{") else f"const long long v{i} = {name};")
    with tempfile.NamedTemporaryFile() as built:
        subprocess.run(["cc", "-shared", "-nostdlib", "-o", built.name, "-xc", "-"],
                       input="\n".join(source), text=True, check=True)
        library = ctypes.CDLL(built.name)

    def read(i: int, first: str) -> str:
        if first not in ('"', "{"):
            return str(ctypes.c_longlong.in_dll(library, f"v{i}").value)
        array = ctypes.c_ubyte * ctypes.c_int.in_dll(library, f"n{i}").value
        data = bytes(array.in_dll(library, f"v{i}"))
        return data.hex(":") if first == "{" else f'"{data[:-1].decode()}"'

    return {name: read(i, first) for i, (name, first) in enumerate(found)}
