"""Deciding, while SCIP runs, when it should stop."""

import math
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

from scipcert._elaborate import better, elaborate, exact_value
from scipcert._run import Live, solve_region
from scipcert._support.processes import Background, WorkerDied, can_fork
from scipcert._support.progress import Progress
from scipcert._values.record import Closure, Rates
from scipcert_plugins.clock import Clock
from scipcert_plugins.lines import to_float

from .goal import Goal
from .job import Job

_SET_UPS = 3  # a slice lasts at least so many times as long as its first node took
_BEST_FIRST_FROM, _TRIAL_AT, _TRIAL_SHARE = 0.15, 0.45, 0.3
_MARGIN, _UNKNOWN_PACE_AT, _CHECK_OF_CUTS = 1.8, 0.75, 0.06


class Counterexample:
    """Stops SCIP at a solution that refutes the user's claim, if it does so exactly."""

    def __init__(self, goal: Goal, clock: Clock) -> None:
        self._goal, self._clock = goal, clock
        self._tried = -math.inf if goal.claim is None else to_float(goal.claim)

    def __call__(self, live: Live) -> bool:
        if self._goal.claim is None or (value := live.bounds()[1]) >= self._tried:
            return False
        self._tried = value
        return self._goal.is_refuted_by(exact_value(live.record, live.solution(), self._clock))


@dataclass
class Slice:
    """Halts SCIP after so many seconds or nodes, but not before `fewest` nodes.

    From a share of that on, SCIP takes the deepest node first. That closes the small open nodes, which would each cost
    more to set up afresh than to solve. As long as it closes them that fast, it gets up to `stretch` times as much.
    """

    seconds: float
    nodes: float
    fewest: int = 0
    deep_from: float = 0.5
    stretch: float = 2
    halted: bool = False
    _set_up: float = 0
    _mark: tuple[float, int] | None = None  # a recent time, and the number of open nodes then
    _draining: bool = True  # until measured

    def __call__(self, live: Live) -> None:
        if not live.is_branching:
            self._set_up = live.seconds
        elif not live.provisional():
            by_time = live.seconds / max(self.seconds, _SET_UPS * self._set_up)
            done = max(live.nodes / self.nodes, min(by_time, live.nodes / max(1, self.fewest)))
            if done >= self.deep_from:
                live.select_by("dfs")
                self._measure(live)
            if live.nodes >= self.nodes or done >= (self.stretch if self._draining else 1):
                live.halt()
                self.halted = True

    def _measure(self, live: Live) -> None:
        self._mark = self._mark or (live.seconds, live.open_nodes)
        seconds, closed = live.seconds - self._mark[0], self._mark[1] - live.open_nodes
        if seconds > self.seconds / 6:
            self._mark, self._draining = (live.seconds, live.open_nodes), closed * self._set_up > seconds / 2


class Pace(ExitStack):
    """Under a time limit, stops SCIP just early enough for its bound to be certified.

    About half way, the run so far is elaborated on trial, in another process if there is one. That measures what a
    second of SCIP's run costs, and leaves a closure in hand.
    """

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._limit = job.clock.remaining()
        self._live: Live | None = None
        self._time = self._tried_at = 0.0
        self._trial: Background | None = None
        self._rates: Rates | None = None  # of the present tree
        self._best: Closure | None = None

    @property
    def in_hand(self) -> Closure | None:
        """The best closure of any trial, also one of a tree that has been given up."""
        return self._best and replace(self._best, pace=self._rates)

    def __call__(self, live: Live) -> bool:
        left = self._job.clock.remaining()
        if self._limit == math.inf:
            return False
        if live is not self._live:
            if self._trial and self._trial.ready():
                self._end_trial(self._trial)
            self.close()
            self._live, self._time, self._tried_at, self._trial, self._rates = live, left + live.seconds, 0, None, None
        spent = 1 - left / self._time
        if spent > _BEST_FIRST_FROM and self._may_choose() and live.bounds()[1] < math.inf:
            live.select_by("bfs")  # the bound is what a stopped run can prove
        if live.provisional():
            return False
        if spent > _TRIAL_AT and not self._tried_at and live.is_branching:
            self._start_trial(live, left)
        if self._trial and self._trial.ready():
            self._end_trial(self._trial)
        if not self._rates:
            return spent > _UNKNOWN_PACE_AT and live.is_branching
        cost = self._rates.effort * live.seconds / self._tried_at / min(self._job.options.jobs, 4) ** 0.5
        return bool(left < _MARGIN * cost + _CHECK_OF_CUTS * (self._limit - self._time))

    def _may_choose(self) -> bool:
        return not any(name.startswith("nodeselection/") for name in self._job.options.settings)

    def _start_trial(self, live: Live, left: float) -> None:
        self._tried_at, snapshot = live.seconds, live.snapshot()
        if self._job.options.jobs > 1 and can_fork():
            clock = Clock(_TRIAL_SHARE * left)
            trial = Background(lambda: elaborate(snapshot(), 1, clock, Progress(), repair=solve_region))
            self._trial = self.enter_context(trial)
        else:
            start = time.perf_counter()
            self._keep(elaborate(snapshot(), 1, Clock(_TRIAL_SHARE / 3 * left), Progress(), repair=solve_region))
            self._tried_at += time.perf_counter() - start

    def _end_trial(self, trial: Background) -> None:
        self._trial = None
        with suppress(WorkerDied):
            self._keep(trial.result())

    def _keep(self, closure: Closure) -> None:
        if closure.frames is not None:
            self._best, self._rates = better(self._best, closure), closure.pace
