"""Reductions of single rows and of pairs: redundant, singleton and parallel rows, and coefficient tightening."""

from collections.abc import Mapping
from operator import mul

from gmpy2 import mpq

from scipcert_checker.model import Number
from scipcert_checker.rows import Row, negated, variable_of

from .core import Core, sign

Equation = tuple[int, int]
"""The identifiers of two exactly opposite rows."""


def review(core: Core) -> None:
    """Delete, round or tighten each row that has changed, or whose lowest activity has."""
    pending, core.unreviewed = sorted(core.unreviewed), set()
    for identifier in pending:
        core.tick()
        row = core.rows[identifier]
        core.work += len(row.terms)
        gap, infinite = core.gap(row)
        if not infinite and gap <= 0:
            core.counts["singleton rows" if len(row.terms) == 1 else "redundant rows"] += 1
            core.delete(identifier)
        elif not row.terms:
            core.refute(identifier)
        elif len(row.terms) > 1 and (infinite or not _tighten(core, identifier, gap)):
            _normalise(core, identifier)


def _normalise(core: Core, identifier: int) -> None:
    row = core.rows[identifier]
    if identifier in core.stale or type(row.side) is not int:
        normal, scale = core.scaled(row.terms, row.side)
        if scale != 1 or normal.side != row.side:
            core.restate(identifier)


def _tighten(core: Core, identifier: int, gap: Number) -> bool:
    """One step of an integer variable need not do more than close the row's gap."""
    terms, integer = core.rows[identifier].terms, core.integer
    if max(map(abs, terms.values())) <= gap:
        return False
    excess = {j if a > 0 else ~j: abs(a) - gap for j, a in terms.items() if abs(a) > gap and integer[j]}
    if not excess:
        return False
    row, scale = reduced(core, identifier, excess)
    new = core.assume_violated(row)
    core.proof.propagate(new, excess)
    core.proof.refute({identifier: scale, new: 1})
    core.delete(identifier, {core.adopt(new, row): 1 / mpq(scale)})
    core.counts["coefficients"] += len(excess)
    return True


def reduced(core: Core, identifier: int, excess: Mapping[int, Number]) -> tuple[Row, Number]:
    """Lower some literals' coefficients, keeping the row as it is where they are at their lower bounds."""
    row = core.rows[identifier]
    terms: dict[int, Number] = dict(row.terms)
    side = row.side
    for literal, amount in excess.items():
        terms[variable_of(literal)] -= sign(literal) * amount
        side += amount * core.finite(~literal)
    return core.scaled({j: a for j, a in terms.items() if a}, side)


def merge_parallel(core: Core, salts: list[int]) -> list[Equation]:
    """Keep the strongest of the rows with equal terms, and return the equations."""
    rows, fingerprints = core.rows, core.fingerprints
    strongest: dict[int, int] = {}
    for identifier, row in list(rows.items()):
        key = fingerprints.get(identifier)
        if key is None:
            core.tick()
            key = fingerprints[identifier] = sum(map(mul, row.terms.values(), map(salts.__getitem__, row.terms)))
        other = strongest.setdefault(key, identifier)
        if other != identifier and rows[other].terms == row.terms:
            kept, lost = (identifier, other) if row.side > rows[other].side else (other, identifier)
            strongest[key] = kept
            core.delete(lost, {kept: 1})
            core.counts["parallel rows"] += 1
    equations = []
    for key, first in strongest.items():
        if key > 0 and -key in strongest:
            second = strongest[-key]
            overlap = rows[first].side + rows[second].side
            if overlap >= 0 and rows[first].terms == negated(rows[second].terms):
                if overlap:
                    core.refute({first: 1, second: 1})
                equations.append((first, second))
    return equations
