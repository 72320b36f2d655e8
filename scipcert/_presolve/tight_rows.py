"""Inequalities that may as well be equations, so that substitution can remove a variable.

A continuous literal that helps only one row, and not the objective, can fall until that row is tight.
"""

from collections import defaultdict

from gmpy2 import mpq

from scipcert_checker.model import simplest
from scipcert_checker.rows import negated, variable_of

from .core import Core, Hint
from .rows import Equation


def make_rows_tight(core: Core, equations: list[Equation], variables: set[int]) -> bool:
    """Run one simultaneous round, and tell whether it made an equation."""
    taken = {identifier for pair in equations for identifier in pair}
    falling: defaultdict[int, list[int]] = defaultdict(list)  # by the row that stops them
    for j in sorted(variables - core.irreplaceable()):
        core.tick()
        found = [] if core.integer[j] else [(i, s) for s in (j, ~j) if (i := _stop(core, s, taken)) is not None]
        if found:
            identifier, literal = min(found, key=lambda pair: core.length(pair[0]))
            falling[identifier].append(literal)
    # A literal helps the reverse of each row that locks it, so it cannot fall once such a row is tight.
    chosen = {i: s for i, literals in falling.items() for s in literals if falling.keys().isdisjoint(core.locks[s])}
    for identifier, literal in chosen.items():
        core.tick()
        _reverse(core, identifier, literal)
    core.counts["tight rows"] += len(chosen)
    return bool(chosen)


def _stop(core: Core, literal: int, taken: set[int]) -> int | None:
    """Return the row that the literal meets before its own bound, if substituting by that row brings no fill-in."""
    if len(core.locks[~literal]) != 1 or core.cost(literal) < 0:
        return None
    (identifier,) = core.locks[~literal]
    if identifier in taken or (core.length(identifier) != 2 and core.locks[literal]):
        return None
    return identifier if core.bound[~literal] is None or identifier in core.enforcing(~literal) else None


def _reverse(core: Core, identifier: int, literal: int) -> None:
    j, old = variable_of(literal), core.rows[identifier]
    row, _ = core.scaled(negated(old.terms), -old.side)
    own, slack = row.terms[j], core.assume_violated(row)
    hints: dict[tuple[str, int], Hint] = {("row", identifier): {}, ("bound", literal): {slack: mpq(1, abs(own))}}
    for other, weight in core.locks[literal].items():
        hints["row", other] = {other: 1, slack: mpq(weight, abs(own))}
    if cost := core.cost(literal):
        hints["objective", 0] = {slack: mpq(cost) / abs(own)}
    terms = {k: simplest(mpq(-a, own)) for k, a in row.terms.items() if k != j}
    core.proof.redundance({j: (terms, simplest(mpq(row.side) / own))}, hints)
    core.adopt(slack, row)
