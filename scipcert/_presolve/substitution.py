"""Substitution by equations. The pivots of one batch are in no equation of the batch but their own."""

from collections.abc import Mapping

from gmpy2 import mpq

from scipcert_checker.model import Number, simplest
from scipcert_checker.rows import add_to

from .core import Core, Hint, sign
from .rows import Equation


def substitute(core: Core, pivots: Mapping[int, Equation], *, keep_bounds: bool = False) -> None:
    """Take the pivots out of the objective and the rows, then delete their equations by redundance.

    A pivot's bound becomes a row if no other row implies it, or with `keep_bounds` even then.
    """
    # From here on, each pivot's coefficient is positive in the first row of its equation.
    pivots = {j: pair if core.rows[pair[0]].terms[j] > 0 else pair[::-1] for j, pair in pivots.items()}
    own = {identifier for pair in pivots.values() for identifier in pair}
    affected: dict[int, list[int]] = {}
    for j in pivots:
        for identifier in (*core.locks[j], *core.locks[~j]):
            if identifier not in own:
                affected.setdefault(identifier, []).append(j)
    usable = set() if keep_bounds else {identifier for identifier, found in affected.items() if len(found) == 1}
    reasons = {s: _bound_reason(core, s, pivots[j], usable) for j in pivots for s in (j, ~j)}
    successors = {i: _rewrite(core, i, {j: pivots[j] for j in found}) for i, found in affected.items()}
    for j, pair in pivots.items():
        core.tick()
        hints: dict[tuple[str, int], Hint] = {}
        for literal in j, ~j:
            for identifier, multiplier in reasons[literal].items():
                new, scale = successors.get(identifier, (identifier, 1))
                hints["bound", literal] = {new: multiplier / scale}
        _eliminate(core, j, pair, hints)
    core.counts["substitutions"] += len(pivots)


def _bound_reason(core: Core, literal: int, pair: Equation, usable: set[int]) -> Hint:
    """Return the multiple of a row that keeps a pivot's literal within its bound. Add that row if there is none."""
    core.tick()
    bound = core.bound[literal]
    if bound is None:
        return {}
    enforcing = list(core.enforcing(literal))
    if pair[0] in enforcing or pair[1] in enforcing:
        return {}
    for identifier in enforcing:
        if identifier in usable:
            return {identifier: mpq(1, core.locks[literal][identifier])}
    source = pair[literal < 0]
    terms = dict(core.rows[source].terms)
    weight = sign(literal) * terms.pop(literal if literal >= 0 else ~literal)
    row, scale = core.scaled(terms, core.rows[source].side - weight * bound)
    return {core.imply(row, {source: scale}): 1 / mpq(scale * weight)}


def _rewrite(core: Core, identifier: int, pivots: Mapping[int, Equation]) -> tuple[int, Number]:
    """Replace a row by one without the pivots. Return its identifier, and the factor that made it canonical."""
    core.tick()
    old = core.rows[identifier]
    terms: dict[int, Number] = dict(old.terms)
    side = old.side
    forth: Hint = {identifier: 1}
    back: Hint = {}
    for j, pair in pivots.items():
        added, opposite = pair if old.terms[j] < 0 else pair[::-1]
        row = core.rows[added]
        forth[added] = back[opposite] = factor = simplest(mpq(-old.terms[j], row.terms[j]))
        add_to(terms, row.terms, factor)
        side += factor * row.side
    row, scale = core.scaled({j: a for j, a in terms.items() if a}, side)
    new = core.imply(row, {i: scale * factor for i, factor in forth.items()})
    core.delete(identifier, {new: 1 / mpq(scale), **back})
    return new, scale


def _eliminate(core: Core, pivot: int, pair: Equation, hints: dict[tuple[str, int], Hint]) -> None:
    row = core.rows[pair[0]]
    weight = row.terms[pivot]
    if cost := core.objective.get(pivot):
        factor = simplest(mpq(-cost) / weight)
        above, below = pair if factor > 0 else pair[::-1]
        change = {j: factor * a for j, a in row.terms.items()}
        core.update_objective(change, -factor * row.side, {above: abs(factor)}, {below: abs(factor)})
    terms = {j: simplest(mpq(-a, weight)) for j, a in row.terms.items() if j != pivot}
    constant = simplest(mpq(row.side) / weight)
    core.begin_deletion(pair[0])
    core.proof.redundance({pivot: (terms, constant)}, {**hints, ("row", pair[1]): {}})
    core.begin_deletion(pair[1])
    core.proof.redundance({pivot: (terms, constant)}, hints)
    core.definitions.append((pivot, terms, constant))
