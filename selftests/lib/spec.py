# SPDX-License-Identifier: GPL-2.0
"""The netlink family's YAML specification."""
import functools
from typing import Any, Iterable

from . import product
from .ksft import Skip

LIMITS = {f"u{bits}-max": 2 ** bits - 1 for bits in (8, 16, 32, 64)}


def by_name(items: Iterable[Any]) -> dict[str, Any]:
    return {item["name"]: item for item in items}


class Spec:
    def __init__(self) -> None:
        try:
            import yaml  # type: ignore
        except ImportError:
            raise Skip("python3-yaml is not installed")
        text = (product.documents() / "Documentation/netlink/teplane.yaml").read_text()
        self.top = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self.definitions = by_name(self.top["definitions"])
        self.sets = by_name(self.top["attribute-sets"])
        self.attrs = dict(enumerate(self.sets["teplane"]["attributes"], 1))
        self.ops = dict(enumerate(self.top["operations"]["list"], 1))
        self.groups = by_name(self.top["mcast-groups"]["list"])

    def nested(self, attribute: Any) -> set[str]:
        return set(by_name(self.sets[attribute["nested-attributes"]]["attributes"]))

    def sent(self, op: Any) -> Any:
        """The attributes of a reply or an event."""
        op = by_name(self.ops.values())[op.get("notify", op["name"])]
        message = op["event"] if "event" in op else op.get("dump", op.get("do"))["reply"]
        return message["attributes"]

    def range(self, attribute: Any) -> tuple[int, int]:
        checks = {name: self.definitions[value]["value"] if value in self.definitions else
                  LIMITS.get(value, value) for name, value in attribute.get("checks", {}).items()}
        if attribute["type"] == "binary":
            return (checks.get("min-len", checks.get("exact-len", 0)),
                    checks.get("max-len", checks.get("exact-len", 65535)))
        if "enum" in attribute:
            checks["max"] = len(self.definitions[attribute["enum"]]["entries"]) - 1
        return checks.get("min", 0), checks.get("max", LIMITS[attribute["type"] + "-max"])


load_spec = functools.lru_cache(Spec)
