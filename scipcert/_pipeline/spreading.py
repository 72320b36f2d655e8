"""Closing a tree node by node: handing the open nodes to workers, here or on a cluster, and keeping their parts."""

import contextlib
import gc
import math
import pickle
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

from scipcert._elaborate import FINISHED, bound_by_lp, elaborate, elaborate_part, enclosure
from scipcert._run import solve_region, with_reflections
from scipcert._support import batch
from scipcert._values.figures import gap
from scipcert._values.parts import Part
from scipcert._values.record import Closure, Outcome, Record, fingerprint
from scipcert_checker.errors import Error
from scipcert_checker.model import Number
from scipcert_plugins.clock import OutOfTime
from scipcert_plugins.lines import to_float
from scipcert_plugins.pseudocosts import Pseudocosts
from scipcert_plugins.symmetry.plan import Plan

from .goal import least
from .job import Job
from .ledger import Ledger, Waiting
from .packing import Root
from .state import State
from .tasks import Budget, Done, Known, Shared, work

MOST_NODES = 120_000  # of one run, which bounds the memory that its trace and its steps take
_SHORTEST, _LONGEST_SAVED, _LONGEST = 1.0, 3.0, 30.0  # seconds in SCIP, per task
_MOST_PER_TASK = 64
_CHECK_RATIO = 0.4  # the time of checking a part, over that of elaborating it
_MOST_FOR_CHECK, _LEAST_FOR_TASK = 0.2, 0.15


def split(record: Record, halted: bool, job: Job, state: State) -> tuple[Record, Closure]:
    """Turn the root's run into the first part. Go on with its open nodes if it was `halted` for just that."""
    opening, ending = enclosure(record)
    first = replace(record, next_identifier=record.next_identifier + 1)
    part, found = elaborate_part(first, job.options.jobs, job.clock, job.progress, repair=solve_region)
    if found.ray is not None:
        return record, found
    lemmas = [lemma._replace(frames=[]) for lemma in record.lemmas if not lemma.helper]
    plan = Plan(log10_order=record.plan.log10_order, components=record.plan.components)
    kept = replace(first, steps=[], point=found.point, lemmas=lemmas, plan=plan, outcome=Outcome(), counts=Counter())
    root = Root(kept, fingerprint(record.plan), opening, ending)
    state.keep_root(root)
    if part is None:
        return record, elaborate(record, job.options.jobs, job.clock, job.progress, repair=solve_region)
    record.outcome = replace(record.outcome, nodes={}, dual_proofs=[], open=())
    del first
    gc.collect()  # frees SCIP before the workers are forked
    spread = _Spread(root, job, state)
    spread.begin(part, record.outcome)
    if halted:
        spread.run()
    closure = spread.closure()
    closure.counts += found.counts
    closure.counts.update((lemma.family, fate) for lemma in record.lemmas for fate in ("justified", "used"))
    return spread.summary(record) if halted and record.outcome.status not in FINISHED else record, closure


def go_on(root: Root, job: Job, state: State) -> tuple[Record, Closure]:
    spread = _Spread(root, job, state)
    spread.ledger.recover(root.record.problem.integer)
    spread.run()
    return spread.summary(root.record), spread.closure()


class _Spread(Iterator[batch.Task]):
    """As an iterator it gives a task whenever there is one to do."""

    def __init__(self, root: Root, job: Job, state: State) -> None:
        self._root, self._job, self._state, record = root, job, state, root.record
        self._best = Closure(None, point=record.point)
        if point := record.point:
            self._best.value = sum(a * point[j] for j, a in record.problem.objective.items()) + record.problem.constant
        self.ledger = Ledger(state, record.next_identifier, least(job.goal.cutoff(), self._best.value))
        self._running: dict[int, tuple[list[Waiting], bool]] = {}
        self._suspect: set[int] = set()  # nodes whose task has failed once
        self._given = self._nodes = 0
        self._counts: Counter[Any] = Counter()
        self._solving = self._elaborating = self._seconds = 0.0
        self._shared, self._start, self._limit = b"", time.monotonic(), job.clock.remaining()
        self._reserve = 0.0
        self._pseudocosts: Pseudocosts = {}

    def begin(self, part: Part, outcome: Outcome) -> None:
        self.ledger.settle(self.ledger.take(1), [part])
        self._nodes, self._pseudocosts = outcome.node_count, outcome.pseudocosts

    def run(self) -> None:
        job, start = self._job, time.monotonic()
        if self._is_over():
            return
        own = {name: value for name, value in job.options.settings.items() if not name.startswith("limits/")}
        record = replace(self._root.record, point=None)
        options = with_reflections(replace(record), replace(job.options, settings=own, jobs=1, state=None, start=None))
        self._shared = pickle.dumps(Shared(record, self._root.symmetry, options, job.goal.claim))
        self._plan_reserve()
        self._show()
        advance = job.progress.stage("solving", "nodes")

        def tick() -> None:
            advance(0)
            if job.clock.interrupted or job.clock.remaining() <= self._reserve:
                raise OutOfTime

        where: dict[str, Any] = {"jobs": job.options.jobs, "scheduler": job.options.scheduler}
        with contextlib.suppress(OutOfTime), batch.run_batch(self, **where, tick=tick, patient=True) as finished:
            for number, outcome in finished:
                self._collect(*self._running.pop(number), outcome)
                self._show()
                if self._is_over():
                    break
        self._seconds = time.monotonic() - start

    def __next__(self) -> batch.Task:
        job, ledger, busy = self._job, self.ledger, len(self._running)
        left = job.clock.remaining() - self._reserve
        if not len(ledger) or left < _LEAST_FOR_TASK:
            raise StopIteration
        hands = 1 if job.options.scheduler is None and job.options.jobs == 1 else 2 * (busy + 1)
        longest = _LONGEST if job.options.state is None else _LONGEST_SAVED
        seconds = min(longest, max(_LONGEST_SAVED, (time.monotonic() - self._start) / 20))
        seconds = _SHORTEST if len(ledger) < hands else seconds  # so that idle workers soon get nodes
        nodes = ledger.take(max(1, min(_MOST_PER_TASK, len(ledger) // hands)))
        if plain := any(node.turn in self._suspect for node in nodes):
            self._suspect.update(node.turn for node in nodes)
        budget = Budget(min(seconds, 0.3 * left), min(MOST_NODES, self._most_nodes() - self._nodes), 0.95 * left)
        self._running[self._given], self._given = (nodes, plain), self._given + 1
        known = Known(ledger.cutoff, self._pseudocosts)
        return batch.Task(work, (self._shared, [(n.path, n.identifier) for n in nodes], known, budget, plain))

    def closure(self) -> Closure:
        """A stopped run proves no more than can be checked in the time that is left."""
        job, ledger, root = self._job, self.ledger, self._root
        best = replace(self._best, counts=self._counts)
        if best.ray is not None:
            return best
        affordable = max(job.clock.remaining(), 1) * job.options.jobs / _CHECK_RATIO
        bound = ledger.bound() if ledger.is_complete() else ledger.bound_within(affordable)
        if bound == -math.inf:  # the root is not done, or its part was lost
            found = bound_by_lp(replace(root.record, cutoff=ledger.cutoff), job.clock, repair=solve_region)
            return replace(best, frames=[*root.opening, *found[1], *root.ending], cutoff=found[0]) if found else best
        self._state.note_origins(lambda: chain(repeat(None, len(root.opening)), (s for _, s in ledger.frames(bound))))
        frames = chain(root.opening, (frame for frame, _ in ledger.frames(bound)), root.ending)
        return replace(best, frames=frames, cutoff=None if bound == math.inf else bound)

    def summary(self, record: Record) -> Record:
        """Return a record that stands for all runs of SCIP in this command. None of them has an answer of its own."""
        share = self._solving / (self._solving + self._elaborating or 1)
        status = "userinterrupt" if self._job.clock.interrupted else "split"
        outcome = Outcome(status, node_count=self._nodes)
        return replace(record, outcome=outcome, seconds=record.seconds + share * self._seconds)

    def _collect(self, nodes: list[Waiting], plain: bool, outcome: batch.Outcome) -> None:
        if outcome.kind != "result":
            if plain:
                raise outcome.value or Error(f"solving an open node failed twice: {outcome.detail}")
            self._suspect.update(node.turn for node in nodes)
            self.ledger.settle(nodes, [])
            return
        done: Done = outcome.value
        if done.best.ray is not None:
            self._best = done.best
        elif done.best.point is not None and least(done.best.value, self._best.value) != self._best.value:
            self._best = done.best
            self._state.keep_solution(done.best.point)  # first, as the parts rest on it
            self.ledger.lower_cutoff(done.best.value)
        self.ledger.settle(nodes, done.parts)
        self._pseudocosts = self._pseudocosts | done.pseudocosts
        self._counts += done.counts
        self._nodes += done.nodes
        self._solving += done.solving
        self._elaborating += done.elaborating
        self._plan_reserve()

    def _plan_reserve(self) -> None:
        """Keep time for the final check, or for the root's LP if no part gives a bound yet."""
        most = _MOST_FOR_CHECK * self._limit
        if self.ledger.bound() == -math.inf and most < math.inf:
            self._reserve = most / 2
        elif self._job.clock.remaining() < 2 * most:
            self._reserve = min(most, _CHECK_RATIO * self.ledger.effort() / self._job.options.jobs)

    def _is_over(self) -> bool:
        job, (lower, upper) = self._job, self._bounds()
        if self.ledger.is_complete() or self._best.ray is not None or job.goal.is_refuted_by(self._best.value):
            return True
        share, distance = (float(job.options.settings.get(f"limits/{name}", 0)) for name in ("gap", "absgap"))
        near = (share and gap(lower, upper) <= share) or (distance and upper - lower <= distance)
        return bool(near or self._nodes >= self._most_nodes() or job.clock.interrupted)

    def _most_nodes(self) -> float:
        limits = (int(self._job.options.settings.get(f"limits/{name}", -1)) for name in ("nodes", "totalnodes"))
        return min((limit for limit in limits if limit >= 0), default=math.inf)

    def _bounds(self) -> tuple[float, float]:
        start = self._job.goal.start
        best: Number | None = least(self._best.value, start and start.value)
        return to_float(self.ledger.bound()), math.inf if best is None else to_float(best)

    def _show(self) -> None:
        waiting = len(self.ledger) + sum(len(nodes) for nodes, _ in self._running.values())
        self._job.show(self._nodes, *self._bounds(), f", {waiting:,} open")
