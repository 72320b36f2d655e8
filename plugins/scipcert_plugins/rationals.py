"""Integers in the same ratio as given floating-point numbers."""

import math

_LARGEST_DENOMINATOR = 10**9


def as_small_integers(values: list[float]) -> list[int] | None:
    """Guess the exact ratios of the values, on the chance that they have a small common denominator."""
    largest = max(map(abs, values))
    scale = 1 / min(abs(v) for v in values if abs(v) > 1e-9 * largest)
    denominator = 1
    for value in values:
        scaled = value * scale * denominator
        if abs(scaled - round(scaled)) > 1e-11 * abs(scaled) + 1e-9:
            denominator *= _denominator(abs(scaled))
            if denominator > _LARGEST_DENOMINATOR:
                return None
    return [round(value * scale * denominator) for value in values]


def _denominator(value: float) -> int:
    """Return the least denominator among the continued fractions that match the value closely."""
    rest, divisor = (value % 1).as_integer_ratio()
    previous, current = 0, 1
    while rest and abs(value * current - round(value * current)) > 1e-11 * value * current:
        (whole, rest), divisor = divmod(divisor, rest), rest
        previous, current = current, whole * current + previous
    return current


def as_long_integers(values: list[float]) -> list[int]:
    """Keep every digit."""
    shift = 50 - math.frexp(max(min(abs(v) for v in values if v), 1e-100 * max(map(abs, values))))[1]
    return [round(math.ldexp(value, shift)) for value in values]
