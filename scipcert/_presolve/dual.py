"""Dual fixing, and its weaker form: no literal need rise above the value at which it satisfies all its rows."""

from gmpy2 import mpq

from scipcert_checker.model import Number, simplest
from scipcert_checker.rows import least_integer, variable_of

from .core import Core, sign
from .limits import affordable
from .propagation import worthwhile


def fix_dually(core: Core, variables: set[int]) -> bool:
    """Run one simultaneous round, and tell whether it changed a bound."""
    locks, bound = core.locks, core.bound
    found: dict[int, Number] = {}
    for j in sorted(variables):
        core.tick()
        if locks[j] and locks[~j]:
            if core.integer[j] and bound[j] == 1 and bound[~j] == 0:
                continue
        elif not (locks[j] or locks[~j] or j in core.objective):
            continue
        for literal in j, ~j:
            if core.cost(literal) >= 0 and (value := _enough(core, literal)) is not None:
                found[literal] = value
    # Checking a step takes a pass over each row that the literal helps.
    capped = affordable({s: sum(map(core.length, locks[~s])) for s in found}, 50_000 + 5 * core.size)
    for literal in capped:
        core.tick()
        value = found[literal]
        own = core.bound[~literal]  # the opposite literal may just have been bounded
        _cap(core, literal, value if own is None else max(value, -own))
    return bool(capped)


def _enough(core: Core, literal: int) -> Number | None:
    """Return a worthwhile bound above which the literal helps no row."""
    old, own = core.bound[literal], core.bound[~literal]
    most = None if own is None else -own
    for identifier, weight in core.locks[~literal].items():
        gap, infinite = core.gap(identifier)
        if infinite != (own is None):
            return None
        need = gap if own is None else gap - weight * own
        if old is not None and need >= weight * old:
            return None
        if most is None or need > weight * most:
            most = simplest(mpq(need) / weight)
    if most is None:
        return None
    return worthwhile(core, literal, least_integer(most, False) if core.integer[variable_of(literal)] else most)


def _cap(core: Core, literal: int, value: Number) -> None:
    j = variable_of(literal)
    core.proof.assume(~literal, -value - core.integer[j])
    core.proof.redundance({j: ({}, sign(literal) * value)}, {("row", i): {} for i in core.locks[~literal]})
    core.tighten({literal: value})
    core.counts["dual bounds" if core.width(j) != 0 else "dual fixings"] += 1
