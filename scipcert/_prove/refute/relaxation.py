"""The LP that the lines form within the box, in floating point and exactly."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scipcert._prove import exactlp
from scipcert_checker.model import Constraint, Number
from scipcert_checker.rows import Row
from scipcert_plugins.clock import Clock
from scipcert_plugins.lines import Line, problem_lines, root_bounds, variables_of
from scipcert_plugins.native.lp import BASIC, FloatLP, Floats, Multipliers, Statuses
from scipcert_plugins.problem import Problem

from .box import Box, Fixings
from .reasons import Combination, LongSide, Side, exact_side
from .table import LineTable


class Relaxation(LineTable):
    """The active lines make up the LP."""

    def __init__(self, lines: Sequence[Line], box: Box, integer: list[bool], clock: Clock) -> None:
        self.clock = clock
        self._sides: dict[int, Side] = {}
        self._constraints: dict[int, Constraint] = {}
        self._lp: FloatLP | None = None
        self._in_lp: list[int] = []
        self._lp_lines, self._lp_columns = np.zeros((2, 0), np.intp)
        self._lp_objective: Line | None = None
        self._stale = False
        self._fixings: Fixings | None = None  # variables that are left out of the LP
        self._offset = 0.0  # their part of the objective
        self._columns: defaultdict[int, list[int]] = defaultdict(list)
        self._start: tuple[Statuses, Statuses] | None = None
        self._indexed = 1
        super().__init__(lines, box, integer)

    def switch(self, i: int, active: bool) -> None:
        super().switch(i, active)
        self._stale |= i > 0
        if i and active:
            self._in_lp.append(i)
        elif self._in_lp[-1:] == [i]:
            self._in_lp.pop()

    def rewind(self, count: int) -> None:
        """Return to the root after an interruption, with the first so many lines."""
        self.box.undo(0)
        while self._in_lp and self._in_lp[-1] >= count:
            self.switch(self._in_lp[-1], False)

    def subset(self, objective: Line, lines: Sequence[int]) -> "Relaxation":
        """Return a relaxation with another objective and some active lines, numbered from 1, on the same box."""
        made = Relaxation([objective], self.box, self.integer, self.clock)
        made.copy_lines(self, lines)
        made._in_lp, made._stale = list(range(1, len(lines) + 1)), True
        return made

    def set_objective(self, line: Line) -> None:
        """Replace line 0, or take note that its cutoff has changed."""
        self.lines[0] = line
        self._sides.pop(1, None)
        self.switch(0, True)
        self._size_up(range(1))

    def replace(self, i: int, line: Line) -> None:
        """Give a line that is switched off a weaker side."""
        self.lines[i] = line
        self._sides.pop(2 * i, None)

    def side(self, i: int, upper: bool) -> Side | None:
        found = self._sides.get(2 * i + upper)
        if found is None and (chosen := self.lines[i].upper if upper else self.lines[i].lower):
            kind = LongSide if LongSide.suits(self, i) else Side
            found = self._sides[2 * i + upper] = kind(self, chosen[1], chosen[0], (i,))
        return found

    def bounding_side(self, i: int, literal: int) -> Side | None:
        """Return the side of a line that bounds the literal from above."""
        a = self.lines[i].terms.get(literal if literal >= 0 else ~literal)
        return None if a is None else self.side(i, (a > 0) == (literal >= 0))

    def column(self, j: int) -> list[int]:
        """Return the active lines that contain a variable, the objective aside."""
        for i in range(self._indexed, len(self.lines)):
            for k in self.lines[i].terms:
                self._columns[k].append(i)
        self._indexed = len(self.lines)
        every = len(self._in_lp) == len(self.lines) - 1
        return self._columns[j] if every else [i for i in self._columns[j] if self.active(i)]

    def active_lines(self) -> list[int]:
        return self._in_lp

    def combine(self, duals: Multipliers) -> Combination:
        """Add up the duals with the cutoff, or Farkas multipliers alone."""
        if duals.value == math.inf:
            return Combination(self, duals.rows, duals.weights)
        return Combination(self, np.concatenate((duals.rows, (0,))), np.concatenate((duals.weights, (-1.0,))))

    def solve(self) -> Multipliers | None:
        """Solve the floating-point LP within the box."""
        self.clock.tick()
        if self._fixings and not self._fixings.hold():
            self.narrow(None)
        lp, columns = self._current_lp(), self._lp_columns
        if self._lp_objective is not self.lines[0]:
            self._lp_objective, cost = self.lines[0], np.zeros(len(self.integer))
            cost[self.lines[0].columns] = self.lines[0].values
            lp.set_cost(cost[columns])
            self._offset = float(cost @ self._fixings.values) if self._fixings else 0.0
        if self._start:
            lines = np.append(self._start[1], np.full(len(self.lines), BASIC, np.intc))
            lp.start_from(self._start[0][columns], lines[self._lp_lines])
            self._start = None
        bounds = -self.box.approximate[~columns], self.box.approximate[columns]
        duals = lp.solve(*bounds, self.limit - self._offset + 1e-6 * max(1, abs(self.limit)), self.clock.left())
        return duals and Multipliers(duals.value + self._offset, self._lp_lines[duals.rows], duals.weights)

    @property
    def work(self) -> int:
        """What the floating-point solves have cost so far."""
        return self._lp.work if self._lp else 0

    def narrow(self, fixings: Fixings | None) -> None:
        """Leave fixed variables out of the LP, for as long as they stay fixed."""
        self._fixings, self._lp, self._lp_objective, self._lp_lines = fixings, None, None, np.zeros(0, np.intp)

    def start_from(self, variables: Statuses, lines: Statuses) -> None:
        """Have the next solve start from a basis, given for all variables and for the lines so far."""
        self._start = variables, lines

    def point(self) -> Floats | None:
        """Return the optimal point of the last solve, if it reached one."""
        values = self._current_lp().point()
        if values is None:
            return None
        point = self._fixings.values.copy() if self._fixings else np.zeros(len(self.integer))
        point[self._lp_columns] = values
        return point

    def _current_lp(self) -> FloatLP:
        if self._lp is None:
            self._lp_columns = variables_of(self.lines)
            if self._fixings:
                self._lp_columns = self._lp_columns[~self._fixings.fixed[self._lp_columns]]
            self._lp = FloatLP(len(self._lp_columns))
        if self._stale or not self._lp.rows:
            loaded, self._stale = self._lp_lines.tolist(), False
            common = common_prefix(loaded, self._in_lp)
            new = self._in_lp[common:]
            self._lp.truncate(common)
            rows, limits = [(self.lines[i].columns, self.lines[i].values) for i in new], self.limits[new]
            if fixings := self._fixings:
                limits -= np.array([values @ fixings.values[columns] for columns, values in rows]).reshape(-1, 1)
                rows = [(c[~fixings.fixed[c]], values[~fixings.fixed[c]]) for c, values in rows]
            self._lp.add_rows(rows, self._lp_columns, limits)
            self._lp_lines = np.array(self._in_lp, np.intp)
        return self._lp

    def solve_exactly(self) -> exactlp.Result:
        """Solve the LP exactly, from the last floating-point basis."""
        half, cutoff = len(self.integer), self.lines[0].upper
        return exactlp.solve(
            [self.constraint(i) for i in self._in_lp],
            [None if value is None else -value for value in self.box.bound[: half - 1 : -1]] if half else [],
            self.box.bound[:half],
            self.lines[0].terms,
            self._basis(),
            cutoff=_least_violating(cutoff[1]) if cutoff else None,
            tick=self.clock.tick,
        )

    def _basis(self) -> exactlp.Basis | None:
        found = self._current_lp().basis()
        if found is None:
            return None
        columns = np.zeros(len(self.integer), np.intc)
        columns[self._lp_columns] = found[0]
        return columns.tolist(), found[1].tolist()

    def combine_exactly(self, result: exactlp.Result) -> Side:
        multipliers = {self._in_lp[k]: multiplier for k, multiplier in result.duals.items()}
        if result.status != "infeasible":
            multipliers[0] = -1
        return exact_side(self, multipliers)

    def constraint(self, i: int) -> Constraint:
        if i not in self._constraints:
            line = self.lines[i]
            lower, upper = line.lower[1].side if line.lower else None, -line.upper[1].side if line.upper else None
            self._constraints[i] = Constraint("", line.terms, lower, upper)
        return self._constraints[i]


def relax(problem: Problem, clock: Clock) -> Relaxation:
    """Return the problem's own relaxation."""
    lines = problem_lines(problem)
    return Relaxation(lines, Box(root_bounds(problem, lines)), problem.integer, clock)


def common_prefix(first: list[int], second: list[int]) -> int:
    """Return the length up to which two stacks of lines agree. They part near their ends."""
    length = min(len(first), len(second))
    while length and first[length - 1] != second[length - 1]:
        length -= 1
    return length if first[:length] == second[:length] else 0


def _least_violating(cutoff: Row) -> Number:
    return -cutoff.side if cutoff.strict else 1 - cutoff.side
