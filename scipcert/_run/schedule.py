"""The order in which SCIP is run: with the root's cuts, or without them if it gets on well enough.

Many models are solved before their cuts could be proved. Given a second process, the tree therefore starts at once,
and starts again whenever cuts arrive that are worth it.
"""

import math
from collections import Counter
from dataclasses import replace

from scipcert._support.processes import Background, WorkerDied, can_fork
from scipcert._support.progress import Progress
from scipcert._values.options import Options
from scipcert._values.record import Record
from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock
from scipcert_plugins.lines import problem_lines, root_bounds
from scipcert_plugins.problem import Problem
from scipcert_plugins.symmetry.builtin import WITHOUT_MATRICES

from .cut_supply import CutSupply
from .live import Live, Watch
from .root_cuts import RootCuts
from .scout import Scout
from .tree import TreeRun

_STALL_NODES = 2000


def blank_record(problem: Problem, first_identifier: int, cutoff: Number | None = None) -> Record:
    """Identifiers from `first_identifier` on are free for use."""
    lines = problem_lines(problem)
    return Record(problem, lines, root_bounds(problem, lines), first_identifier, cutoff=cutoff)


def run_scip(record: Record, run: TreeRun, progress: Progress) -> Record:
    """Solve the problem of a blank record."""
    run = replace(run, options=with_reflections(record, run.options))
    blank, stall = _copy(record), _Stall(run.watch)
    first = _race(record, replace(run, watch=stall) if run.options.cuts else run, progress)
    if not stall.seen or first.outcome.status != "userinterrupt":
        return first
    blank.seconds = first.seconds
    return replace(run, options=replace(run.options, cuts=False)).solve(blank, progress)


def _copy(blank: Record) -> Record:
    return replace(blank, lemmas=[], counts=Counter(), warnings=list(blank.warnings), failing=set())


class _Stall:
    """Stops a run that gets nowhere: cuts can ruin a search for infeasibility, which is then better done without."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._live: Live | None = None
        self._root: float | None = None  # the bound at the first branching, until it has been judged
        self.seen = False

    def __call__(self, live: Live) -> bool | None:
        if live is not self._live and live.is_branching:
            self._live, self._root = live, live.bounds()[0]
        if live.nodes > _STALL_NODES and self._root is not None:
            lower, upper = live.bounds()
            with_cuts = bool(live.record.lemmas) and live.record.cutoff is None
            self.seen, self._root = with_cuts and upper == math.inf and lower <= self._root + 1e-9, None
        return self.seen or self._watch(live)


def with_reflections(record: Record, options: Options) -> Options:
    """Only SCIP's own handling knows reflections. It can crash on their matrices, so another process tries it first."""
    if not options.settings.get("propagating/symmetry/symtype") or options.symmetry not in ("auto", "scip"):
        return options
    options = replace(options, symmetry="scip")

    try:
        if can_fork():
            with Background(lambda: TreeRun(options, Clock()).try_out(record)) as worker:
                worker.result()
    except WorkerDied:
        record.warnings.append("SCIP crashes on this model's matrices with reflections, so it does not look for them")
        return replace(options, settings={**options.settings, **WITHOUT_MATRICES})
    return options


def _race(record: Record, run: TreeRun, progress: Progress) -> Record:
    options, clock = run.options, run.clock
    problem, alone = record.problem, options.jobs == 1 or not can_fork()
    has_integers = any(problem.integer[j] for line in record.lines for j in line.terms)
    if not has_integers or clock.interrupted or (alone and not options.cuts):
        return run.solve(record, progress)
    blank = _copy(record)
    with Scout(problem, clock) as scout, CutSupply(blank, options, clock, None if alone else scout) as supply:
        if not options.cuts:
            return replace(run, stop=scout.advise).solve(record, progress)
        if alone:
            progress.stage("separating")
        supply.begin()
        run, seconds = replace(run, stop=supply, provisional=supply.is_waiting), 0.0
        while True:
            if cuts := supply.take():
                record = _with_cuts(blank, cuts)
            record.failing, record.seconds = supply.failing, seconds or record.seconds
            outcome = run.solve(record, progress).outcome
            if not supply.has_better or outcome.status != "userinterrupt":
                return replace(record, point=supply.point or record.point)
            pseudocosts = outcome.pseudocosts if supply.is_late() else {}
            run = replace(run, hints=[*outcome.solutions[:1], *run.hints], pseudocosts=pseudocosts)
            seconds = record.seconds


def _with_cuts(blank: Record, found: RootCuts) -> Record:
    return replace(
        _copy(blank),
        bound=found.bounds or blank.bound,
        next_identifier=found.next_identifier,
        steps=found.steps,
        point=found.point,
        lemmas=list(found.cuts),
        floor=found.floor,
        counts=Counter({(family, "recorded"): number for family, number in found.recorded.items()}),
        seconds=found.seconds,
    )
