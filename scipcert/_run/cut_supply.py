"""When the root's cuts are looked for, and whether they are worth starting the tree again.

Every run gets one round. A run that a time limit is likely to stop gets further ones, for the sake of its bound.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack

from scipcert._support.processes import Background
from scipcert._values.options import Options
from scipcert._values.record import Record
from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock
from scipcert_plugins.instance import Instance

from .cut_rounds import find_further
from .root_cuts import RootCuts, find_root_cuts
from .scout import Scout

# Shares of the time: where the first round must end, and from when to when further ones may start and must end.
_FIRST_UNTIL, _FURTHER_FROM, _LATEST_START, _FURTHER_UNTIL = 0.75, 0.1, 0.55, 0.7
_LEAST_GAP_CLOSED = 0.1  # by cuts that are worth it
_GETTING_ON = 0.3  # the share of the gap that a tree must have closed to do without further rounds


class CutSupply(ExitStack):
    """Is asked as SCIP goes along, and stops it when there are better cuts to `take`.

    Without a scout there is no other process, and SCIP waits while cuts are found. With one, they take turns.
    """

    def __init__(self, blank: Record, options: Options, clock: Clock, scout: Scout | None) -> None:
        super().__init__()
        self._blank, self._options, self._clock, self._scout = blank, options, clock, scout
        self._limit = clock.remaining()
        self._worker: Background | None = None
        self._first: RootCuts | None = None
        self._better: RootCuts | None = None
        self._base: float | None = None  # the value of the LP with the cuts that the tree has
        self._due = math.inf  # of further rounds, as a share of the time
        self.failing: set[str] = set()
        self.point: list[Number] | None = None  # exactly feasible, which none of the tree's solutions need be

    @property
    def has_better(self) -> bool:
        return self._better is not None

    def is_waiting(self) -> bool:
        """Tell whether the first round is still to come."""
        return self._first is None

    def is_late(self) -> bool:
        return self._spent() > _FURTHER_FROM

    def begin(self) -> None:
        blank, options, clock = self._blank, self._options, self._clock.branch(_FIRST_UNTIL)
        given = blank.problem, options.settings, clock, blank.next_identifier
        if found := self._start(lambda jobs: find_root_cuts(*given, jobs, most_jobs=options.jobs)):
            self._note_first(found)
            self._better = found

    def take(self) -> RootCuts | None:
        found, self._better = self._better, None
        self._base = found.after if found else self._base
        return found

    def __call__(self, instance: Instance) -> bool:
        if self._better is None and (found := self._arrived() or self._go_further(instance)):
            self.point = found.point
            if self._first is None:
                self._note_first(found)
            self._better = found if self._pays(found, instance, found is not self._first) else None
        spare = self._worker is None or (self._first and not instance.model.getNSols())  # a solution matters most
        if self._scout and spare and self._better is None:
            self._scout.advise(instance)
        return self._better is not None

    def _spent(self) -> float:
        return 1 - self._clock.remaining() / self._limit if 0 < self._limit < math.inf else 0

    def _start(self, find: Callable[[int], RootCuts]) -> RootCuts | None:
        """Return the result, unless it is left to another process."""
        if self._scout is None:
            return find(self._options.jobs)
        self._worker = self.enter_context(Background(lambda: find(self._options.jobs - 1)))
        return None

    def _arrived(self) -> RootCuts | None:
        if not (self._worker and self._worker.ready()):
            return None
        found: RootCuts = self._worker.result()
        self._worker = None
        return found

    def _note_first(self, found: RootCuts) -> None:
        options, self._first, self._base = self._options, found, found.before
        self.failing |= found.failing
        if found.floor and not options.in_parts and not any(name.startswith("limits/") for name in options.settings):
            self._due = _FURTHER_FROM + (self._spent() if self._scout is None else 0)

    def _go_further(self, instance: Instance) -> RootCuts | None:
        first, spent = self._first, self._spent()
        if first is None or not self._due <= spent < _LATEST_START or self._clock.interrupted:
            return None
        self._due = math.inf
        progress, gap = self._measure(instance, first.after)
        if progress > _GETTING_ON * gap:
            return None
        if self._scout and instance.model.getNSols():
            self._scout.close()
        problem, settings = self._blank.problem, self._options.settings
        clock = self._clock.branch((_FURTHER_UNTIL - spent) / (1 - spent))
        return self._start(lambda jobs: find_further(problem, settings, clock, first, jobs))

    def _pays(self, found: RootCuts, instance: Instance, late: bool) -> bool:
        base = found.before if self._base is None else self._base
        gain, (progress, gap) = found.after - base, self._measure(instance, base)
        if gain <= 0 or gain <= progress / 2:
            return False
        if self._clock.remaining() < math.inf and gain > progress:  # a stop must not fall below the cuts' bound
            return True
        if self._clock.interrupted:
            return False
        return progress < _GETTING_ON * gap if late else gain > _LEAST_GAP_CLOSED * (gap if gap < 1e19 else progress)

    @staticmethod
    def _measure(instance: Instance, base: float) -> tuple[float, float]:
        """Return how far SCIP's bound and its best solution are above a value."""
        return instance.model.getDualbound() - base, instance.model.getPrimalbound() - base
