"""From the presolved problem to its closure: in one run of SCIP if that is short, and else node by node."""

import math
from dataclasses import replace

from scipcert._elaborate import FINISHED, elaborate
from scipcert._run import Live, TreeRun, blank_record, run_scip, solve_region
from scipcert._support.processes import can_fork
from scipcert._support.progress import Progress
from scipcert._values.presolved import Presolved
from scipcert._values.record import Closure, Outcome, Record, Region
from scipcert_plugins.clock import Clock, OutOfTime
from scipcert_plugins.problem import Problem

from .job import Job
from .spreading import MOST_NODES, go_on, split
from .state import State
from .watches import Counterexample, Pace, Slice

_FIRST_SECONDS_SAVED, _FIRST_SECONDS_SHARED = 3.0, 1.0
_FIRST_SHARE = 0.2  # of the time; the slice may take twice that, and elaborating it as much again
_SECONDS_ALONE, _NODES_ALONE = 20.0, 20_000  # after both, further cores pay for the split
_COMPONENT_NODES = 10_000
_TOLERANCE, _STRICT = "numerics/feastol", 1e-9


class _OnlyWithinTolerance(Exception):
    """The root's cuts close the gap for SCIP, but not exactly.

    The whole tree is then still to be found, which a stricter run at full strength does far better than a repair.
    """


def close(presolved: Presolved, job: Job, state: State) -> tuple[Record | None, Closure]:
    """The record is None if SCIP was not run."""
    if presolved.infeasible or job.goal.is_refuted_by(job.goal.start and job.goal.start.value):
        return None, Closure(None)
    try:
        record, closure = _close(presolved, job, state)
        if (ray := closure.ray) is not None and closure.point is None:  # is there any solution at all?
            problem = replace(presolved.problem, objective={}, constant=0)
            options = replace(job.options, symmetry="off", cuts=False)
            found = run_scip(
                blank_record(problem, presolved.next_identifier), TreeRun(options, job.clock), job.progress
            )
            closure = elaborate(found, options.jobs, job.clock, job.progress, repair=solve_region)
            closure = replace(closure, ray=ray, frames=closure.frames if closure.cutoff is None else None)
    except OutOfTime:
        return None, Closure(None)
    return record, closure


def close_component(problem: Problem, first_identifier: int, job: Job) -> Closure | None:
    """Return None unless SCIP finishes soon."""
    own = {name: value for name, value in job.options.settings.items() if not name.startswith("limits/")}
    options = replace(job.options, symmetry="off", jobs=1, settings=own | {"limits/nodes": _COMPONENT_NODES})
    try:
        record = run_scip(blank_record(problem, first_identifier), TreeRun(options, job.clock), Progress())
        job.aside.nodes += record.outcome.node_count
        job.aside.seconds += record.seconds
        if record.outcome.status in ("optimal", "infeasible"):
            return elaborate(record, 1, job.clock, Progress(), repair=solve_region)
    except OutOfTime:
        pass
    return None


def _close(presolved: Presolved, job: Job, state: State) -> tuple[Record, Closure]:
    record = blank_record(presolved.problem, presolved.next_identifier, job.goal.cutoff())
    if saved := state.load(presolved, record):
        return go_on(saved, job, state)
    first, found = _first_slice(job), Counterexample(job.goal, job.clock)
    with Pace(job) as pace:

        def watch(live: Live) -> bool:
            job.show(live.nodes, *live.bounds())
            if job.options.in_parts or first.halted or job.clock.remaining() > 6 * live.seconds:
                first(live)
            return found(live) or (not (job.options.in_parts or first.halted) and pace(live))

        record = run_scip(record, TreeRun(job.options, job.clock, watch, job.goal.hints(record)), job.progress)
    unfinished = record.outcome.status not in FINISHED
    if job.options.state is not None or (unfinished and (first.halted or job.options.in_parts)):
        return split(record, first.halted, job, state)
    closed_by_cuts = record.lemmas and len(record.outcome.nodes) == 1 and not unfinished
    repair = _split_region if closed_by_cuts and _TOLERANCE not in job.options.settings else solve_region
    try:
        return record, elaborate(record, job.options.jobs, job.clock, job.progress, repair=repair, in_hand=pace.in_hand)
    except _OnlyWithinTolerance:
        options = replace(job.options, settings={**job.options.settings, _TOLERANCE: _STRICT})
        again, closure = _close(presolved, replace(job, options=options), state)
        again.seconds += record.seconds
        return again, closure


def _split_region(region: Region, clock: Clock) -> Outcome:
    outcome = solve_region(region, clock)
    if len(outcome.nodes) < 2 and clock.left() > 0:
        raise _OnlyWithinTolerance
    return outcome


def _first_slice(job: Job) -> Slice:
    options = job.options
    if options.in_parts:
        seconds = _FIRST_SECONDS_SAVED if options.scheduler is None else _FIRST_SECONDS_SHARED
        return Slice(min(seconds, _FIRST_SHARE * job.clock.remaining()), MOST_NODES)
    if not can_fork() or any(name.startswith("limits/") for name in options.settings):
        return Slice(math.inf, math.inf)
    shared = options.jobs > 1 and job.clock.remaining() == math.inf  # one tree gives a stopped run a better bound
    return Slice(_SECONDS_ALONE if shared else math.inf, MOST_NODES, _NODES_ALONE, deep_from=0.8, stretch=math.inf)
