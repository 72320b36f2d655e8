"""Further rounds of the root's cuts, for a run that a time limit is likely to stop.

SCIP separates afresh on the problem with the cuts so far, and with more patience. That makes up for cuts that could
not be proved, and gives much of what SCIP gains by restarting.
"""

from dataclasses import replace

from scipcert._values.options import Settings
from scipcert._values.record import ProvedLine
from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock
from scipcert_plugins.lines import problem_lines
from scipcert_plugins.problem import Problem

from .root_cuts import RootCuts, find_root_cuts

_LEAST_GAIN = 0.005  # of all that the rounds have gained
_LEAST_TIME = 0.15  # for one more round, as a share of that for all
# SCIP's Gomory cuts can be proved only if they are short. That is worth a try where its other cuts are.
_GOMORY: Settings = {"separating/gomory/freq": 0, "separating/gomorymi/freq": 0}
_SHORT = 10


def find_further(problem: Problem, settings: Settings, clock: Clock, found: RootCuts, jobs: int) -> RootCuts:
    """Return the given cuts together with new ones."""
    limit, lengths = clock.left(), [len(cut.line.terms) for cut in found.cuts]
    with_gomory = sum(lengths) <= _SHORT * len(lengths)
    while clock.left() > _LEAST_TIME * limit:
        rows = problem.rows | dict(cut.line.lower for cut in found.cuts if cut.line.lower and not cut.helper)
        wider = replace(problem, rows=rows, bound=found.bounds)
        chosen = {**_GOMORY, **settings} if with_gomory else settings
        last = find_root_cuts(wider, chosen, clock, found.next_identifier, jobs, patient=True)
        point = min(filter(None, (found.point, last.point)), key=lambda x: _value(problem, x), default=None)
        found = replace(found, point=point)
        if last.steps or not last.cuts:  # new bounds would have to come before the cuts that they rest on
            break
        gain, with_gomory = last.after - found.after, with_gomory and "gomory" not in last.failing
        found = replace(
            found,
            next_identifier=last.next_identifier,
            cuts=found.cuts + _with_both_sides(last.cuts, wider),
            recorded=found.recorded + last.recorded,
            after=last.after,
            floor=last.floor or found.floor,
        )
        if gain <= _LEAST_GAIN * (found.after - found.before):
            break
    return found


def _with_both_sides(cuts: list[ProvedLine], problem: Problem) -> list[ProvedLine]:
    """A cut names the lines that it needs by their lower sides, and an earlier cut may be the upper side of one."""
    uppers = {line.lower[0]: line.upper[0] for line in problem_lines(problem) if line.lower and line.upper}
    return [cut._replace(needs=[*cut.needs, *(uppers[i] for i in cut.needs if i in uppers)]) for cut in cuts]


def _value(problem: Problem, point: list[Number]) -> Number:
    return sum(cost * point[j] for j, cost in problem.objective.items())
