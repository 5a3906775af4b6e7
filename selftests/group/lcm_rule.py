#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lcm's table, row by row. The module's own file is built as a library."""
import ctypes
import functools
import random

from lib import ksft, product
from lib.ksft import between, each, equal

STAY, TO_SECONDARY, TO_PRIMARY = range(3)


class LcmPath(ctypes.Structure):
    _fields_ = [(name, ctypes.c_uint64) for name in ("rate", "load", "congestion", "mean")]


class Move(ctypes.Structure):
    _fields_ = [("amount", ctypes.c_uint64), ("way", ctypes.c_int), ("evens", ctypes.c_bool)]


@functools.lru_cache
def library():
    loaded = ctypes.CDLL(str(product.generated("lcm_rule.so")))
    loaded.te_lcm_rule.restype = Move
    return loaded


def after(loads, rates=(100, 100), congestion=60, mean=40):
    """The two loads after one move."""
    move = library().te_lcm_rule(*(
        ctypes.byref(LcmPath(rate, load, rate * congestion // 100, rate * mean // 100))
        for rate, load in zip(rates, loads)))
    change = {STAY: 0, TO_SECONDARY: -1, TO_PRIMARY: 1}[move.way] * move.amount
    return loads[0] + change, loads[1] - change


ROWS = {
    "between-the-thresholds": {(40, 0): (40, 0), (50, 50): (50, 50), (60, 30): (60, 30)},
    "congested": {(61, 0): (60, 1), (80, 0): (60, 20), (90, 30): (60, 60)},
    "both-congested": {(140, 0): (70, 70), (92, 30): (61, 61), (70, 70): (70, 70)},
    "under-the-mean": {(39, 20): (40, 19), (30, 30): (40, 20), (30, 10): (40, 0)},
    "under-the-mean-with-little-to-take": {(30, 5): (35, 0), (10, 10): (20, 0), (0, 0): (0, 0)},
    "secondary-busier-and-all-fits": {(10, 20): (30, 0), (0, 59): (59, 0), (29, 30): (59, 0)},
    "secondary-busier": {(20, 40): (30, 30), (0, 100): (50, 50), (70, 90): (80, 80)},
}


@each(*ROWS)
def test_row(name):
    equal({loads: after(loads) for loads in ROWS[name]}, ROWS[name])


def test_the_operating_points():
    loads, points = (0, 0), []
    for offered in 40, 80, 100, 140:
        loads = after((offered - loads[1], loads[1]))
        points.append(100 * loads[0] // offered)
    equal(points, [100, 75, 60, 50])


def test_loads_compare_as_parts_of_their_rates():
    equal(after((400, 0), (300, 100)), (300, 100))
    equal(after((150, 40), (300, 100)), (150, 40))
    equal(after((120, 80), (300, 100)), (150, 50))


def test_no_load_goes_negative_and_moves_end():
    rng = random.Random(1)
    for _ in range(2000):
        rates = [rng.randint(1, 1 << rng.choice([3, 20, 44])) for _ in range(2)]
        loads = tuple(rng.choice([0, rng.randint(0, rate), rng.randint(0, 16 * rate)])
                      for rate in rates)
        mean, congestion = sorted(rng.randint(0, 100) for _ in range(2))
        case, total = f"{loads} of {rates}, {mean} to {congestion}", sum(loads)
        for _ in range(3):
            before, loads = loads, after(loads, rates, congestion, mean)
            between(loads[0], 0, total, case)
        between(loads[0], before[0] - 1, before[0] + 1, case)


ksft.main(on_a_router=False)
