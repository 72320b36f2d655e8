"""Bound propagation in simultaneous rounds, so that the order of the rows does not matter."""

from collections import defaultdict

from gmpy2 import mpq

from scipcert.proof import Inequality
from scipcert_checker.model import Number, simplest
from scipcert_checker.rows import bound_row, least_integer, variable_of

from .core import Core

LARGEST_BOUND = 10**9
_NARROW = 1000  # an integer domain that may shrink by single steps


def rounded_up(value: Number) -> Number:
    """Return the value if it is short, and else a short decimal above it."""
    if value.denominator <= 100 or 10**6 % value.denominator == 0:
        return value
    grid = 10**4 if abs(value) < 100 else 100 if abs(value) < 10**4 else 1
    return simplest(mpq(least_integer(value * grid, False), grid))


def worthwhile(core: Core, literal: int, value: Number) -> Number | None:
    """Return the bound to keep of `literal <= value`, or None if it gains too little."""
    old, own = core.bound[literal], core.bound[~literal]
    if old is not None and value >= old:
        return None
    if own is not None and value <= -own:
        return value
    if abs(value) > LARGEST_BOUND:
        return None
    value = rounded_up(value)
    if old is None:
        return value
    gain, width = old - value, abs(old) if own is None else old + own
    if own is not None and width <= _NARROW and core.integer[variable_of(literal)]:
        return value
    return value if 20 * gain >= width and 1000 * gain >= 1 else None


def propagate(core: Core, *, only_infinite: bool = False) -> None:
    """Run one round on the rows whose activity has changed."""
    pending, core.unpropagated = sorted(core.unpropagated), set()
    best: dict[int, tuple[Number, int]] = {}
    exact: set[int] = set()  # a singleton row can be deleted only once the box holds all of it
    for identifier in pending:
        core.tick()
        for literal in _squeezed(core, identifier):
            old, value = core.bound[literal], core.implied(identifier, literal)
            if value is None or (old is not None and (only_infinite or value >= old)):
                continue
            if core.length(identifier) == 1 and not only_infinite:
                exact.add(literal)
            if literal not in best or value < best[literal][0]:
                best[literal] = value, identifier
    by_row: defaultdict[int, dict[int, Number]] = defaultdict(dict)
    for literal, (value, identifier) in best.items():
        if (kept := value if literal in exact else worthwhile(core, literal, value)) is not None:
            by_row[identifier][literal] = kept
    for identifier, bounds in by_row.items():
        core.tick()
        _derive(core, identifier, bounds)


def _squeezed(core: Core, identifier: int) -> list[int]:
    """Return the literals that the row may bound more tightly than the box does."""
    terms, bound = core.rows[identifier].terms, core.bound
    core.work += len(terms)
    core.touched.update(terms)
    slack, infinite = core.slack(identifier)
    if not infinite and slack < 0:
        core.refute(identifier)
    if infinite > 1 or (identifier in core.peaks and core.peaks[identifier] <= slack):
        return []
    found = [
        ~j if a > 0 else j
        for j, a in terms.items()
        if (upper := bound[j]) is None or (lower := bound[~j]) is None or abs(a) * (upper + lower) > slack
    ]
    return [s for s in found if bound[~s] is None] if infinite else found


def _derive(core: Core, identifier: int, bounds: dict[int, Number]) -> None:
    """Give the literals exactly these bounds, though the row may by now imply tighter ones."""
    proof = core.proof
    proof.propagate(identifier, bounds)
    weaker = [literal for literal, value in bounds.items() if core.implied(identifier, literal) != value]
    if weaker:
        stated = [bound_row(literal, bounds[literal]) for literal in weaker]
        rows = [proof.imply(Inequality(row.terms, row.side)) for row in stated]
        proof.delete(literals=weaker)
        for row, literal in zip(rows, weaker):
            proof.propagate(row, [literal])
        proof.delete(rows)
    core.counts["bounds"] += len(bounds)
    core.tighten(bounds)
