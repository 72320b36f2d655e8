"""Dominated columns.

Literal s dominates t if it is no worse in the objective and in any row, and better somewhere. If the box does not
keep s from rising, because s has no bound or a row implies it, then s can take over all that t has above its lower
bound. Interchangeable columns do not dominate each other, as choosing one would destroy their symmetry.
"""

from collections import Counter, defaultdict
from collections.abc import Collection

from gmpy2 import mpq

from scipcert_checker.rows import variable_of

from .core import Core, sign
from .rows import Equation

_COMPARISONS = 20_000  # and one more per nonzero


def fix_dominated(core: Core, equations: list[Equation]) -> bool:
    """Run one simultaneous round, and tell whether it fixed a variable."""
    rivals = _rivals(core, equations)
    longest = _longest_affordable(core, rivals)
    dominators: defaultdict[int, list[int]] = defaultdict(list)
    enforcer: dict[int, int | None] = {}
    for s, rows in rivals.items():
        core.tick()
        if sum(map(len, rows)) > longest:
            continue
        enforcer[s] = None if core.bound[s] is None else next(iter(core.enforcing(s)), None)
        if core.bound[s] is None or enforcer[s] is not None:
            for t in _dominated(core, s, rows):
                dominators[t].append(s)
    count = 0
    for t, found in dominators.items():
        core.tick()
        staying = [s for s in found if s not in dominators and ~s not in dominators]
        if staying and ~t not in dominators:
            _shift(core, t, staying[0], enforcer[staying[0]])
            count += 1
    core.counts["dominated columns"] += count
    return count > 0


def _rivals(core: Core, equations: list[Equation]) -> dict[int, list[Collection[int]]]:
    """Map literals to lists of the literals that they might dominate. Those agree with them in every equation."""
    signature: defaultdict[int, int] = defaultdict(int)
    for first, _ in equations:
        core.tick()
        salt = hash((first, first))
        for j, a in core.rows[first].terms.items():
            signature[j] += a * salt
    groups: defaultdict[int, list[int]] = defaultdict(list)
    for j, key in signature.items():
        groups[abs(key)].append(j if key > 0 else ~j)
    rivals: dict[int, list[Collection[int]]] = {}
    for group in groups.values():
        if len(group) > 1:
            for literals in group, [~s for s in group]:
                rivals |= {s: [literals] for s in literals}
    helpers: dict[int, list[int]] = {}
    lockers: dict[int, list[int]] = {}
    lengths = {identifier: len(row.terms) for identifier, row in core.rows.items()}
    for s in (s for j in range(len(core.integer)) if j not in signature for s in (j, ~j)):
        if core.locks[s]:
            core.tick()
            shortest = min(core.locks[s], key=lengths.__getitem__)
            rivals[s] = [_literals(core, shortest, lockers, -1)]
        elif core.bound[s] is None and core.locks[~s]:
            rivals[s] = [_literals(core, identifier, helpers, 1) for identifier in core.locks[~s]]
    return rivals


def _literals(core: Core, identifier: int, known: dict[int, list[int]], direction: int) -> list[int]:
    """Return the literals whose coefficient in the row has the given sign."""
    if identifier not in known:
        known[identifier] = [j if a * direction > 0 else ~j for j, a in core.rows[identifier].terms.items()]
    return known[identifier]


def _longest_affordable(core: Core, rivals: dict[int, list[Collection[int]]]) -> int:
    """Limit the work by the length of a literal's lists, which is the same throughout an orbit."""
    left = _COMPARISONS + core.size
    longest = 0
    for length, count in sorted(Counter(sum(map(len, rows)) for rows in rivals.values()).items()):
        left -= length * count
        if left < 0:
            break
        longest = length
    return longest


def _dominated(core: Core, s: int, rows: list[Collection[int]]) -> list[int]:
    locks, cost, whole = core.locks, core.cost(s), core.integer[variable_of(s)]
    hurts, helps = locks[s], locks[~s]
    hurt, helped = hurts.keys(), helps.keys()
    return [
        t
        for t in dict.fromkeys(t for row in rows for t in row if hurt <= locks[t].keys() and locks[~t].keys() <= helped)
        if t != s
        and cost <= core.cost(t)
        and core.bound[~t] is not None
        and (core.integer[variable_of(t)] or not whole)
        and all(weight <= locks[t][i] for i, weight in hurts.items())
        and all(weight <= helps[i] for i, weight in locks[~t].items())
        and (cost != core.cost(t) or hurts != locks[t] or helps != locks[~t])
    ]


def _shift(core: Core, t: int, s: int, enforcer: int | None) -> None:
    """Fix t at its lower bound: the witness moves the rest to s."""
    j, k = variable_of(t), variable_of(s)
    negated_lower = core.finite(~t)
    core.proof.assume(~t, negated_lower - core.integer[j])
    witness = {j: ({}, -sign(t) * negated_lower), k: ({k: 1, j: sign(s) * sign(t)}, sign(s) * negated_lower)}
    hint = None if enforcer is None else {enforcer: mpq(1, core.locks[s][enforcer])}
    core.proof.redundance(witness, {("bound", s): hint} if hint else None)
    core.tighten({t: -negated_lower})
