"""Closing a whole run: as far as SCIP got, or as far as the time allows.

A lower cutoff prunes the tree. So a stopped run aims at the bound that a chosen number of SCIP's branchings gives:
first a small one, and then as many as the measured pace allows.
"""

import time
from array import array
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from scipcert._prove.refute.incumbent import Unbounded
from scipcert._prove.refute.relaxation import Relaxation
from scipcert._support.progress import Progress
from scipcert._values.record import Closure, Floor, Outcome, Rates, Record, Repair
from scipcert_plugins.clock import Clock, OutOfTime
from scipcert_plugins.lines import objective_value
from scipcert_plugins.native.lp import Floats, Multipliers
from scipcert_plugins.trace import ROOT, Node, pack

from .closing import FINISHED, Closing
from .concessions import Concessions, margin_at
from .walker import Walker

_SHARE = 0.85  # of the time, for one attempt; the rest is for a smaller one, or for the check
_AIM = 0.55  # of the time, which an attempt is planned to take
_PATIENCE = 0.6  # of the time, after which it settles for less
_GRACE = 2.0  # seconds that the solution and the floor may each take, even beyond the limit
_FEW_BRANCHINGS, _TRIAL = 32, 16
_LEAST_PACE, _USUAL_PACE = 1e-4, 5e-3  # seconds per branching; the second serves if none has been walked


def elaborate(
    record: Record, jobs: int, clock: Clock, progress: Progress, *, repair: Repair, in_hand: Closure | None = None
) -> Closure:
    """`in_hand` closes an earlier stage of the same run, and serves if nothing better is reached.

    If the LP relaxation turns out to be unbounded, the closure has nothing but the ray, and perhaps a point.
    """
    attempts = _Attempts(record, jobs, clock, progress, repair)
    try:
        found = attempts.finished() or attempts.stopped(in_hand)
    except Unbounded as unbounded:
        return Closure(None, point=unbounded.point, ray=unbounded.ray)
    return _with_better_point(replace(found or Closure(None), point=attempts.point, value=attempts.value), in_hand)


class _Attempts:
    def __init__(self, record: Record, jobs: int, clock: Clock, progress: Progress, repair: Repair) -> None:
        self._record, self._jobs, self._clock, self._progress, self._repair = record, jobs, clock, progress, repair
        clock.begin(_SHARE)
        self._unused: Closing | None = Closing(record, clock.branch(_SHARE, _GRACE))
        self._unused.take_solutions()
        self._unused.relaxation.clock = clock
        self._starts: list[float] = []  # of the first two nodes of an attempt
        self.point, self.value = self._unused.incumbent.point, self._unused.incumbent.value

    def finished(self) -> Closure | None:
        outcome = self._record.outcome
        return self._attempt(outcome.nodes, None) if outcome.status in FINISHED else None

    def stopped(self, best: Closure | None) -> Closure | None:
        outcome = self._record.outcome
        levels = np.append(_levels(outcome), np.inf if outcome.status in FINISHED else outcome.bound)
        most = len(levels) - 1
        if best and best.pace:
            count = self._affordable(best.pace, levels)
        else:
            count = most if most <= _FEW_BRANCHINGS and outcome.status not in FINISHED else most // _TRIAL
        has_lp = len(outcome.nodes) > 1 or any(node.duals for node in outcome.nodes.values())
        while has_lp and outcome.bound > -1e19:
            found = self._timed(levels, count)
            if found is None:
                if best or not count:
                    break
                count = 0
                continue
            best = better(best, found)
            done, count = count, self._affordable(found.pace, levels)
            if count <= done or count <= min(2 * _below(levels, done), most - 1):
                break
        return better(self._by_root(has_lp), best) if best is None or self._is_below_floor(best) else best

    def _is_below_floor(self, closure: Closure) -> bool:
        record = self._record
        if record.floor is None or closure.cutoff is None:
            return False
        return closure.cutoff < objective_value(record.problem, record.lines[0], record.floor.value)

    def _timed(self, levels: Floats, count: int) -> Closure | None:
        """Aim at one of the levels, and measure the pace. The root's cuts and set-up cost the same at any level."""
        start, self._starts = time.perf_counter(), []
        self._clock.begin(_SHARE)
        found = self._attempt(self._record.outcome.nodes, levels[: count + 1])
        if found:
            end, walked = time.perf_counter(), _below(levels, count)
            below_root = end - self._starts[1] if len(self._starts) > 1 else 0
            each = max(below_root / max(walked, 1), _LEAST_PACE) if walked else _USUAL_PACE
            found.pace = Rates(end - start - below_root, each, len(levels) - 1, levels[count])
        return found

    def _affordable(self, pace: Rates | None, levels: Floats) -> int:
        """Return the position of the level to aim at. Only one above that in hand is worth the time, even if risky."""
        if pace is None:
            return 0
        planned = min((_AIM * self._clock.remaining() - pace.root) / pace.branching, len(levels))
        higher = int(np.searchsorted(levels, pace.level + _tolerance(pace.level, levels), "right"))
        return min(int(max(planned, higher)), len(levels) - 1)

    def _by_root(self, has_lp: bool) -> Closure | None:
        """The last resort needs nothing of SCIP's run: the LP with the root's cuts.

        It is worth a try beyond the limit if its duals are known, or if SCIP has been able to solve it.
        """
        floor = self._record.floor
        clock = self._clock.branch(1, _GRACE if floor or has_lp else 0)
        closing = Closing(replace(self._record, point=self.point), clock)
        try:
            duals = _multipliers(floor, closing.relaxation) if floor else closing.relaxation.solve()
        except OutOfTime:
            return None
        if duals is None:
            return None
        return self._attempt({ROOT: Node(duals=(pack(duals),))}, np.array([duals.value]), closing)

    def _attempt(
        self, nodes: Mapping[int, Node], levels: Floats | None, closing: Closing | None = None
    ) -> Closure | None:
        """Refute the problem below the last level, or settle for less. With no levels, the incumbent is the cutoff.

        Return None if time runs out.
        """
        if closing is None:
            closing = self._unused or Closing(replace(self._record, point=self.point), self._clock)
        incumbent, self._unused, concessions = closing.incumbent, None, None
        if levels is not None:
            concessions = Concessions(incumbent, closing.below, levels, closing.relaxation.clock.branch(_PATIENCE))
        try:
            walker = closing.walker(nodes, self._repair, self._progress, concessions)
            closing.walk(replace(walker, advance=partial(self._advance, walker)), self._jobs)
        except OutOfTime:
            return None
        finally:
            self.point, self.value = incumbent.point, incumbent.value
        return Closure(closing.whole(walker), incumbent.cutoff, counts=closing.counts)

    def _advance(self, walker: Walker) -> None:
        """Cuts of the tree are proved at the root, but their cost grows with the tree."""
        if len(self._starts) < 2:
            self._starts.append(time.perf_counter() - (walker.lemmas.seconds if walker.lemmas else 0))
        if walker.concessions:
            walker.concessions.retreat(walker.refuter.relaxation.clock.left())
        walker.advance()


def better(first: Closure | None, second: Closure | None) -> Closure | None:
    """Of two closures with steps, return the one with the higher bound or else the second, with the better point."""
    if first is None or second is None:
        return first or second
    if second.cutoff is None or (first.cutoff is not None and second.cutoff >= first.cutoff):
        return _with_better_point(second, first)
    return _with_better_point(first, second)


def _with_better_point(closure: Closure, other: Closure | None) -> Closure:
    if other and other.value is not None and (closure.value is None or other.value < closure.value):
        return replace(closure, point=other.point, value=other.value)
    return closure


def _multipliers(floor: Floor, relaxation: Relaxation) -> Multipliers:
    identifiers = relaxation.identifiers[: len(relaxation.lines)]
    lines, upper = np.isin(identifiers, list(floor.weights)).nonzero()
    weights = np.array([floor.weights[i] for i in identifiers[lines, upper].tolist()])
    return Multipliers(floor.value, lines, np.where(upper, -weights, weights))


def _below(levels: Floats, position: int) -> int:
    """Count the branchings that a level needs. Many may share one LP value."""
    return int(np.searchsorted(levels, levels[position] - _tolerance(levels[position], levels)))


def _tolerance(level: float, levels: Floats) -> float:
    return margin_at(level, levels) * max(1, min(abs(level), 1e19))


def _levels(outcome: Outcome) -> Floats:
    """Return the LP values of the branched nodes that SCIP's bound rests on, in ascending order."""
    inner = (node for node in outcome.nodes.values() if len(node.children) > 1 and node.duals)
    values = np.array(array("d", (node.duals[-1][0] for node in inner)))
    values = np.sort(values[values > -1e19])
    return values[values < outcome.bound - _tolerance(outcome.bound, values)] if len(values) else values
