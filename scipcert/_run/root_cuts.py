"""The root's cuts: SCIP separates them in a run of their own, and as many as possible are proved."""

import math
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

from scipcert._prove.refute.bounding import bound_root
from scipcert._prove.refute.incumbent import Incumbent, Unbounded
from scipcert._prove.refute.relaxation import Relaxation, relax
from scipcert._values.encoding import Step
from scipcert._values.options import Settings
from scipcert._values.record import Floor, ProvedLine
from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock, OutOfTime
from scipcert_plugins.cuts.harvest import harvest
from scipcert_plugins.instance import instance_of
from scipcert_plugins.problem import Problem

from .cut_proofs import CutProofs

_LEAST_GAIN = 1e-7
_RELIABLE = 0.95
_SHARE_OF_LP = 0.3


@dataclass
class RootCuts:
    """The proofs rest on bounds of the root, and these may rest on the cutoff that the point gives."""

    next_identifier: int
    cuts: list[ProvedLine] = field(default_factory=list)
    recorded: Counter[str] = field(default_factory=Counter)
    point: list[Number] | None = None
    bounds: list[Number | None] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    before: float = 0  # the LP's value without the cuts
    after: float = 0  # and with them, which is an estimate unless there is a floor
    floor: Floor | None = None
    failing: set[str] = field(default_factory=set)  # the families of which more than a few could not be proved
    seconds: float = 0  # SCIP's share


def find_root_cuts(
    problem: Problem,
    settings: Settings,
    clock: Clock,
    first_identifier: int,
    jobs: int,
    patient: bool = False,
    most_jobs: int = 0,
) -> RootCuts:
    """Return what has been proved when the work or the clock's stage ends. Only a time limit calls for a floor.

    If SCIP had no time to finish, the proofs may run out of it too, and so they take `most_jobs` processes.
    """
    relaxation, start = relax(problem, clock), time.perf_counter()
    instance = instance_of(dict(enumerate(relaxation.lines)), relaxation.box.root, problem.integer)
    found = harvest(instance, relaxation.box.approximate_root, settings, clock, patient)
    result = RootCuts(first_identifier, before=found.first, after=found.first, seconds=time.perf_counter() - start)
    if not (found.cuts and found.value - found.first > _LEAST_GAIN * max(1, abs(found.first))):
        return result
    identifiers = count(first_identifier)
    with suppress(OutOfTime, Unbounded):
        incumbent = Incumbent(problem, relaxation)
        any(map(incumbent.complete, found.solutions))
        result.steps, result.point, result.bounds = bound_root(relaxation), incumbent.point, relaxation.box.root
        proofs = CutProofs(relaxation, identifiers, max(jobs, most_jobs) if found.timed_out else jobs)
        result.cuts, result.recorded = proofs.cuts, proofs.recorded
        proofs.prove(found, patient or found.timed_out)
    result.next_identifier = next(identifiers)
    proved = Counter(cut.family for cut in result.cuts if not cut.helper)
    result.failing = {family for family, number in result.recorded.items() if proved[family] < _RELIABLE * number}
    if result.cuts:
        result.after += proved.total() / result.recorded.total() * (found.value - found.first)
        result.recorded.update(cut.family for cut in result.cuts if cut.helper)
        if clock.remaining() < math.inf:
            _solve(relaxation, result)
    return result


def _solve(relaxation: Relaxation, result: RootCuts) -> None:
    """Find the floor. A helper that it rests on makes up for cuts that were not proved, so SCIP gets that too."""
    relaxation.box.undo(0)  # time may have run out within a proof
    relaxation.clock = relaxation.clock.branch(_SHARE_OF_LP)
    with suppress(OutOfTime):
        if (duals := relaxation.solve()) and duals.value < math.inf:
            sides = relaxation.identifiers[duals.rows, (duals.weights < 0).astype(int)]
            weights = {i: abs(weight) for i, weight in zip(sides.tolist(), duals.weights.tolist()) if i >= 0}
            result.after, result.floor = duals.value, Floor(duals.value, weights)
            result.cuts = [
                cut._replace(helper=False) if cut.line.lower and cut.line.lower[0] in weights else cut
                for cut in result.cuts
            ]
