"""Proving a cut whose derivation SCIP does not reveal: assume its opposite, and branch on its integer variables."""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from scipcert._prove.conflicts.clauses import Clauses
from scipcert._prove.refute.logic import Logic, Split
from scipcert._prove.refute.output import Output
from scipcert._prove.refute.refuter import Refuter, Work, run
from scipcert._prove.refute.relaxation import Relaxation
from scipcert._values.encoding import ASSUME_ROW, stated
from scipcert_checker.model import Number
from scipcert_checker.rows import Row, canonical, negation
from scipcert_plugins.lines import Line, make_line, row_line
from scipcert_plugins.native.lp import Floats

from .cliques import Cliques
from .neighbourhood import Neighbourhood

_MOST_WEAKENING = 1e-5
_WORK_PER_NODE = 15_000  # a node with a long LP solve counts as several


class Proved(NamedTuple):
    line: Line  # perhaps a little weaker than was asked for
    steps: Output  # last to first
    lines: list[int]  # that they name
    bounds: list[tuple[int, Number]]  # on the trail, that they need


class _Unproved(Exception):
    """The cut is false, or its proof is too long."""


def _give_up(refuter: Refuter) -> None:
    raise _Unproved


class CutProver:
    """Proves rows from the active lines and the box of a relaxation, and leaves both as they are."""

    def __init__(self, main: Relaxation, logic: Logic | None = None, clauses: Clauses | None = None) -> None:
        """`logic` and `clauses` are the model's clauses, if the cuts may rest on them."""
        self._logic = (logic, clauses) if logic and clauses else None
        self._main, self._neighbourhood, self._cliques = main, Neighbourhood(main), Cliques(main)
        self.nodes = 0  # that all attempts have taken

    def prove(
        self, identifier: int, row: Row, most: int, origin: int | None = None, split: tuple[int, Row] | None = None
    ) -> Proved | None:
        """Try to prove a cut within so many nodes. `origin` is a line that may be all that it takes.

        `split` is a row to branch on first, with an identifier for it.
        """
        main, size = self._main, len(self._main.box.trail)
        line = make_line(row.terms, main.integer)
        if proved := self._cliques.prove(identifier, row):
            return Proved(row_line(identifier, row, main.integer), *proved)
        first = [[origin]] if origin is not None and main.active(origin) else []
        for lines in chain(first, self._neighbourhood.around(line)):
            if len(lines) == len(main.active_lines()) and main.lines[0].upper and main.lines[0].terms:
                lines = [*lines, 0]  # SCIP may have used the cutoff
            attempt = _Attempt(main, lines, line, identifier, row, most, self._logic)
            try:
                with main.box.watching() as bounds:
                    run(attempt.across(*split) if split else attempt.node())
            except _Unproved:
                main.box.undo(size)
                if (most := attempt.left) <= 0:
                    break
            else:
                steps, used = attempt.refuter.out, np.flatnonzero(attempt.relaxation.used[1 : len(lines) + 1]).tolist()
                steps.append((ASSUME_ROW, identifier, stated(negation(attempt.row, main.integer))))
                return Proved(row_line(identifier, attempt.row, main.integer), steps, [lines[k] for k in used], bounds)
            finally:
                self.nodes += attempt.taken
        return None


class _Attempt:
    """Has a relaxation of its own, in which the opposite of the cut takes the place of the cutoff."""

    def __init__(
        self,
        main: Relaxation,
        lines: list[int],
        cut: Line,
        identifier: int,
        row: Row,
        most: int,
        logic: tuple[Logic, Clauses] | None,
    ) -> None:
        self._logic = logic
        self._integer, self._identifier, self.row, self.left = main.integer, identifier, row, most
        self.taken = 0
        cut.upper = identifier, negation(row, main.integer)
        self.relaxation = main.subset(cut, lines)
        self.refuter = Refuter(self.relaxation, _give_up, clauses=logic[1].exhaust if logic else None)

    def across(self, identifier: int, split: Row) -> Work:
        above = canonical(split.terms, split.side, False, self._integer)
        below = negation(above, self._integer)
        for side in above, below:
            self.relaxation.extend([row_line(identifier, side, self._integer)])
            yield self.node()
            self.relaxation.switch(len(self.relaxation.lines) - 1, False)
        self.refuter.out.append((ASSUME_ROW, identifier, stated(below)))

    def node(self) -> Work:
        base = len(self.refuter.box.trail)
        if not self.refuter.follow_clauses():
            yield self._bound()
        self.refuter.unwind(base)

    def _bound(self) -> Work:
        refuter, relaxation = self.refuter, self.relaxation
        before = relaxation.work
        duals = relaxation.solve() if self.left > 0 else None
        cost = 1 + (relaxation.work - before) // _WORK_PER_NODE
        self.left, self.taken = self.left - cost, self.taken + cost
        if duals is None:
            raise _Unproved
        reason = relaxation.combine(duals)
        if refuter.refute_by(reason):
            return
        line, point = relaxation.lines[0], relaxation.point()
        if point is None:
            raise _Unproved
        size = max(1.0, abs(relaxation.limit), float(np.abs(line.values * point[line.columns]).max()))
        short = relaxation.limit - duals.value
        split = None if short < 1e-8 * size else self._choose(point)
        if split is None:
            if short > _MOST_WEAKENING * size:
                raise _Unproved
            side = self.row.side - mpq(math.ceil((max(short, 0) + 1e-8 * size) * line.scale * 1024), 1024)
            self.row = canonical(self.row.terms, side, False, self._integer)
            line.upper = self._identifier, negation(self.row, self._integer)
            relaxation.set_objective(line)
            if not refuter.refute_by(reason):
                raise _Unproved
            return
        reason.tighten()
        yield refuter.split(*split, self.node(), self.node())

    def _choose(self, point: Floats) -> Split | None:
        """Prefer the cut's own variables, and among them those with large coefficients."""
        line = self.relaxation.lines[0]
        distance = np.where(self.relaxation.is_integer, np.abs(point - np.rint(point)), 0)
        distance[distance < 1e-7] = 0
        own = (distance[line.columns] > 0) * np.abs(line.values) * (distance[line.columns] + 1)
        if not own.any() and self._logic:
            near = np.full(len(point), np.nan)  # a variable that is not in this LP breaks no clause
            near[line.columns] = point[line.columns]
            if split := self._logic[0].split(near, self.refuter.box.bound, 1e-7):
                return split
        j = int(line.columns[own.argmax()] if own.any() else distance.argmax())
        return (j, math.floor(point[j])) if distance[j] else None
