"""An exact row that stands for a floating-point cut."""

import math

import numpy as np
from gmpy2 import mpq

from scipcert._elaborate.box import Box
from scipcert._elaborate.reasons import as_small_fractions
from scipcert_checker.rows import Row, canonical
from scipcert_plugins.native.lp import Floats, Indices

_LARGEST_GUESS = 10**9
_PRECISION = 1e-8


def exact_cut(columns: Indices, values: Floats, side: float, box: Box, integer: list[bool]) -> Row | None:
    """Guess the small rationals behind the cut. Failing that, round it, and weaken it by what rounding can cost."""
    if not np.isfinite(values).all() or not values.all() or not math.isfinite(side):
        return None
    variables = columns.tolist()
    pure = all(integer[j] for j in variables)
    numbers = values.tolist() + ([] if pure or abs(side) < 1e-9 else [side])
    whole = as_small_fractions(numbers)
    if whole and max(map(abs, whole[: len(variables)])) < _LARGEST_GUESS and all(whole):
        scaled = side * whole[0] / numbers[0]
        exact = math.ceil(scaled - 1e-6 - 1e-11 * abs(scaled)) if pure else sum(whole[len(variables) :])
        return canonical(dict(zip(variables, whole)), exact, False, integer)
    return rounded_cut(columns, values, side, box, integer)


def rounded_cut(columns: Indices, values: Floats, side: float, box: Box, integer: list[bool]) -> Row | None:
    lower, upper = -box.approximate_root[~columns], box.approximate_root[columns]
    # Each coefficient is rounded so that the change cannot hurt when measured from one of the variable's bounds.
    from_lower = np.abs(lower) <= np.abs(upper)
    anchor = np.where(from_lower, lower, upper)
    if not np.isfinite(anchor).all():
        return None
    reach = np.minimum(np.maximum(upper - lower, 1), np.abs(values).max() / np.abs(values) * 10)
    size = max(abs(side), float(np.abs(values).max()))
    scale = 2.0 ** math.ceil(math.log2(float(reach.sum()) / (size * _PRECISION)))
    whole = np.where(from_lower, np.ceil(values * scale + 1e-3), np.floor(values * scale - 1e-3))
    shifted = side * scale + float((whole - values * scale) @ anchor) - size * scale * _PRECISION
    terms = dict(zip(columns.tolist(), map(int, whole.tolist())))
    return canonical(terms, mpq(math.floor(shifted)), False, integer)
