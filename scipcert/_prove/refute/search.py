"""The last rungs: an LP solve, exact duals, and branching where SCIP's tree does not reach."""

from collections.abc import Callable

import numpy as np

from scipcert_checker.rows import floor
from scipcert_plugins.native.lp import Floats, Multipliers

from .incumbent import Incumbent, Unbounded
from .logic import Split
from .refuter import Refuter, Work, run
from .relaxation import Relaxation

_FIRST_BUDGET, _GROWTH = 40, 4


class _TooLarge(Exception):
    """The region needs more nodes than are worth searching in place."""


class Search:
    """Refutes the box in place if that takes few nodes. A larger region goes to `delegate`, which may decline it."""

    def __init__(
        self,
        incumbent: Incumbent,
        delegate: Callable[[Refuter], bool],
        concede: Callable[[Refuter, Multipliers], bool] | None = None,
    ) -> None:
        """`concede` is offered each LP that falls short, and may refute the box under a lower cutoff."""
        self._incumbent, self._delegate, self._concede = incumbent, delegate, concede
        self._budget, self._left = _FIRST_BUDGET, 0.0

    def __call__(self, refuter: Refuter) -> None:
        size, written, outer = len(refuter.box.trail), len(refuter.out), (self._budget, self._left)
        try:
            self._left = self._budget
            run(self._node(refuter, True))
        except _TooLarge:
            refuter.box.undo(size)
            del refuter.out[written:]
            self._budget *= _GROWTH  # within SCIP's new tree, so that a region it misjudges does not go back for ever
            if not self._delegate(refuter):
                self._left = np.inf
                run(self._node(refuter, True))
        finally:
            self._budget, self._left = outer

    def _node(self, refuter: Refuter, first: bool = False) -> Work:
        base = len(refuter.box.trail)
        if not first:
            refuter.counts["repair"] += 1
            self._left -= 1
        if first or not refuter.propagate():
            choice = self._bound(refuter)
            if choice is not None:
                if self._left <= 0:
                    raise _TooLarge
                yield refuter.split(*choice, self._node(refuter), self._node(refuter))
        refuter.unwind(base)

    def _bound(self, refuter: Refuter) -> Split | None:
        """Refute the box by its LP, or return a split, whose opposite side is looked at first."""
        relaxation, logic = refuter.relaxation, self._incumbent.logic
        duals = relaxation.solve()
        reason = relaxation.combine(duals) if duals else None
        if refuter.refute_by(reason) or (duals and self._concede and self._concede(refuter, duals)):
            return None
        point = relaxation.point()
        if duals and reason and point is not None and (relaxation.is_integer.any() or logic):
            point = point.clip(refuter.box.lower, refuter.box.upper)
            tight = duals.value > relaxation.limit - 1e-10 * max(1, abs(duals.value))
            if not tight and (choice := _fractional(relaxation, point) or logic.split(point, refuter.box.bound, 1e-7)):
                reason.tighten()
                return choice
            if not tight and self._incumbent.complete(point) and refuter.refute_by(relaxation.combine(duals)):
                return None
        return self._bound_exactly(refuter)

    def _bound_exactly(self, refuter: Refuter) -> Split | None:
        relaxation, logic = refuter.relaxation, self._incumbent.logic
        refuter.counts["exact"] += 1
        result = relaxation.solve_exactly()
        unbounded = result.status == "unbounded"
        if unbounded and not logic:
            raise Unbounded(result.ray)
        if not unbounded and refuter.refute_by(relaxation.combine_exactly(result)):
            return None
        parts = [(value % 1, j) for j, value in enumerate(result.x) if relaxation.integer[j] and value.denominator != 1]
        if parts:
            part, j = max(parts, key=lambda item: min(item[0], 1 - item[0]))
            return _around(j, floor(result.x[j]), 2 * part > 1)
        point, ray = list(result.x), result.ray if unbounded else {}
        if split := logic.split(point, refuter.box.bound, ray=ray):
            return split
        logic.place(point, [abs(value) + abs(ray.get(j, 0)) for j, value in enumerate(point)])
        if unbounded:
            raise Unbounded(ray, point)
        self._incumbent.offer(point)
        if not refuter.refute_by(relaxation.combine_exactly(result)):
            raise RuntimeError("the exact duals of an optimal point do not prove it optimal")
        return None


def _fractional(relaxation: Relaxation, point: Floats) -> Split | None:
    box = relaxation.box
    inside = relaxation.is_integer & (point > box.lower) & (point < box.upper) & (np.abs(point) < 1e9)
    distance = np.where(inside, np.abs(point - np.rint(point)), 0)
    if distance.max(initial=0) < 1e-9:
        return None
    j = int(distance.argmax())
    return _around(j, int(np.floor(point[j])), point[j] % 1 > 0.5)


def _around(j: int, below: int, up_first: bool) -> Split:
    return (j, below) if up_first else (~j, -below - 1)
