"""Stage 2, presolve. In: the `Model`. Out: a smaller `Problem`, with the steps that lead to it (`Presolved`).

Each kind of reduction runs in simultaneous rounds and breaks no tie by index, which keeps the model's symmetries.
"""

from collections.abc import Callable
from itertools import repeat
from random import Random

from scipcert._values.presolved import Presolved
from scipcert.proof import Proof
from scipcert_checker.logic import lower
from scipcert_checker.model import Model
from scipcert_plugins.clock import Clock, OutOfTime
from scipcert_plugins.problem import Problem

from .bands import bands_of, split_bands
from .congruences import Congruences
from .core import Core, Infeasible
from .domination import fix_dominated
from .dual import fix_dually
from .equations import derive_integrality, eliminate_pivots, merge_equal
from .integral_objective import make_objective_integral
from .lattice import Lattices
from .logic import check_clauses, drop_idle, indicators_of, load_clauses
from .probing import Probing
from .propagation import propagate
from .rows import disaggregate, merge_parallel, review
from .tight_rows import make_rows_tight

_SEALING = (
    "dual fixings",
    "dual bounds",
    "dominated columns",
    "tight rows",
    "substitutions",
    "lattices",
    "indicator slacks",
    "integral objectives",
)
"""The reductions by redundance, after which the tree must be exchanged."""


def presolve(model: Model, reduce: bool, clock: Clock) -> Presolved:
    """Reductions that outlast their share of the time are given up."""
    clock.begin(0.25)
    proof = Proof.for_model(model)
    try:
        return reduce_model(model, proof, reduce=reduce, tick=clock.tick if reduce else lambda: None)
    except OutOfTime:
        return presolve(model, False, clock)


def reduce_model(
    model: Model, proof: Proof, *, reduce: bool = True, tick: Callable[[], None] = lambda: None
) -> Presolved:
    """Append the reductions to a new proof. Without `reduce`, only give bounds to variables that lack them.

    `tick` is called often, and may raise to stop. The proof is then of no further use.
    """
    lowered = lower(model)
    core = Core(model, lowered.positions, proof, tick)
    load_clauses(core, model, lowered)
    infeasible = False
    try:
        for j in range(len(core.integer)):
            core.check_domain(j)
        if reduce:
            _reduce(core)
            _remove_fixed(core)
        else:
            _bound_variables(core)
        _remove_empty(core)
        drop_idle(core)
    except Infeasible:
        infeasible = True
    core.transfer_bounds()
    if any(core.counts[name] for name in _SEALING):
        proof.exchange()
    locks, clauses = core.locks, core.clauses
    problem = Problem(
        core.rows | core.stale,
        core.bound,
        core.integer,
        core.objective,
        core.constant,
        clauses.bounds,
        indicators_of(core),
        list(clauses.sets.values()),
    )
    removed = (
        frozenset(j for j in range(len(core.integer)) if not (locks[j] or locks[~j] or j in core.objective))
        - clauses.held
    )
    return Presolved(
        problem, infeasible, dict(+core.counts), *proof._draft(), len(model.names), removed, core.definitions
    )


class _Changes:
    """Remembers for each reduction which variables have changed since it last ran."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._unseen: dict[str, set[int]] = {}

    def since(self, reduction: str) -> set[int]:
        for variables in self._unseen.values():
            variables |= self._core.touched
        self._core.touched.clear()
        found = self._unseen.get(reduction)
        self._unseen[reduction] = set()
        return set(range(len(self._core.integer))) if found is None else found


def _within_limit(core: Core) -> bool:
    return core.work < 500_000 + 30 * core.size


def _bound_variables(core: Core) -> None:
    core.unpropagated = {i for bound, rows in zip(core.bound, core.locks) if bound is None for i in rows}
    while core.unpropagated and _within_limit(core):
        propagate(core, only_infinite=True)


def _reduce(core: Core) -> None:
    """Go back to the cheapest reductions whenever a dearer one has changed the core."""
    random = Random(0)
    salts: list[int] = []
    probing, congruences, lattices = Probing(core), Congruences(core), Lattices(core)
    changes = _Changes(core)
    comparisons = repeat(True, 2)  # later rounds of column comparison seldom pay
    while _settle(core):
        drop_idle(core)
        core.work += core.size // 3 + 5_000
        salts += [random.getrandbits(60) for _ in core.integer[len(salts) :]]
        equations, ranges = merge_parallel(core, salts)
        if not (
            fix_dually(core, changes.since("dual"))
            or merge_equal(core, equations)
            or eliminate_pivots(core, equations, changes.since("pivots"))
            or (next(comparisons, False) and fix_dominated(core, equations, changes.since("domination")))
            or make_rows_tight(core, equations, changes.since("tight"))
            or derive_integrality(core, equations)
            or make_objective_integral(core)
            or split_bands(core, bands := bands_of(core, equations + ranges))
            or congruences.run(bands)
            or lattices.run(bands)
            or probing.run(changes.since("probing"))
            or disaggregate(core)
        ):
            return


def _settle(core: Core) -> bool:
    """Propagate and review rows until nothing changes. Return False at the work limit."""
    while _within_limit(core):
        core.drop_fixed()
        if core.unpropagated:
            propagate(core)
        elif core.unreviewed:
            review(core)
        elif core.clauses.unchecked:
            check_clauses(core)
        else:
            return True
    return False


def _remove_fixed(core: Core) -> None:
    """Take the fixed variables out of the proof's rows and objective."""
    core.drop_fixed()
    for identifier in list(core.stale):
        core.tick()
        if core.rows[identifier].terms:
            core.restate(identifier)
    fixed = {j: c for j, c in core.objective.items() if core.width(j) == 0}
    if fixed:
        constant = sum(c * core.finite(j) for j, c in fixed.items())
        core.update_objective({j: -c for j, c in fixed.items()}, constant, {}, {})


def _remove_empty(core: Core) -> None:
    for identifier in [i for i, row in core.rows.items() if not row.terms]:
        if core.rows[identifier].side > 0:
            core.refute(identifier)
        core.delete(identifier)
