"""Gomory mixed-integer cuts, each recorded with its split and with the multipliers that prove it on either side.

With t the distances of the nonbasic columns and rows from their bounds, a tableau row reads `x + sum(a t) = b`.
Taking an integer p from each a that belongs to an integer t leaves `P + sum(d t) = b`, where P is an integer. So
`sum(d t)` is at least f, the fractional part of b, or at most f - 1. Either way, `sum(max(d/f, d/(f-1)) t) >= 1`.
"""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from scipcert_checker.rows import Row

from ..lines import Line, add_up, row_line
from ..native.library import lib
from ..native.lp import Floats, Multipliers
from ..native.tableau import Tableau, add_cut
from ..recorder import Recorder
from ..trace import SplitCut, pack
from .rounding import FloatCut, guessed, rounded

_ROOT_ROUNDS, _ROOT_CUTS, _NODE_CUTS = 10, 10, 3
_DEPTH_STEP = 10
_NODE_SPACING = 2
_AWAY = 0.02
_LEAST_EFFICACY = 1e-4
_MOST_PARALLEL = 0.9
_WIDEST_RANGE = 1e6
_LEAST_GAIN = 1e-4


class Gomory(pyscipopt.Sepa):  # type: ignore[misc]
    """`lines` are those in SCIP's LP, by index. `root` is a box that holds wherever the proof will use a cut."""

    def __init__(self, recorder: Recorder, lines: list[Line], root: Floats) -> None:
        self._recorder, self._instance = recorder, recorder.instance
        self._lines, self._root = lines, root
        self._size = size = len(root) // 2
        self._reach = np.maximum(np.abs(root[:size]), np.abs(root[::-1][:size]))
        self._integer = np.array(self._instance.integer, bool)
        self._known: list[Line] = []
        self._whole: list[bool] = []
        self._node, self._rounds, self._value = 0, 0, -math.inf
        self._next_node = 0
        self._longest = 30 + len(self._instance.live) // 4
        self.sepaexeclp = self._instance.guarded(self._separate, {"result": SCIP_RESULT.DIDNOTRUN})
        model = self._instance.model
        model.includeSepa(self, "scipcert-gomory", "recorded Gomory cuts", freq=_DEPTH_STEP, maxbounddist=0.0)

    def _separate(self) -> dict[str, Any]:
        scip = self._instance.scip
        node = lib.getCurrentNode(scip)
        if not self._is_worthwhile(node) or not self.model.isLPSolBasic() or lib.inProbing(scip):
            return {"result": SCIP_RESULT.DIDNOTRUN}
        self._known += self._lines[len(self._known) :]
        self._whole += [
            line.scale == 1 and bool(self._integer[line.columns].all()) for line in self._known[len(self._whole) :]
        ]
        tableau = Tableau(scip, self._instance.index, self._recorder.lines_of_rows(), self._size)
        most, local = (_NODE_CUTS, True) if lib.nodeGetDepth(node) else (_ROOT_CUTS, False)
        part = tableau.point % 1
        basic = [(k, j) for k, j in tableau.basic() if self._integer[j] and _AWAY < part[j] < 1 - _AWAY]
        basic.sort(key=lambda item: abs(part[item[1]] - 0.5))
        found = filter(None, (self._derive(tableau, k, j) for k, j in basic[: 3 * most]))
        chosen: list[Floats] = []
        for _, direction, cut, finish in sorted(found, key=lambda item: -item[0]):
            if len(chosen) < most and all(direction @ other < _MOST_PARALLEL for other in chosen):
                chosen += [direction] * self._add(tableau, cut, finish, local)
        return {"result": SCIP_RESULT.SEPARATED if chosen else SCIP_RESULT.DIDNOTFIND}

    def _is_worthwhile(self, node: int) -> bool:
        """The root gets rounds while they raise the bound. Single rounds below it become ever rarer."""
        number, value, before = lib.nodeGetNumber(node), self.model.getLPObjVal(), self._value
        self._rounds = self._rounds + 1 if number == self._node else 0
        self._node, self._value = number, value
        if not lib.nodeGetDepth(node):
            return not self._rounds or (self._rounds < _ROOT_ROUNDS and value - before > _LEAST_GAIN * abs(value))
        due = bool(number >= self._next_node)
        if due:
            self._next_node = _NODE_SPACING * number
        return due

    def _derive(self, tableau: Tableau, position: int, j: int) -> tuple[float, Floats, FloatCut, Any] | None:
        """Return the cut's efficacy and direction, the cut, and a function that returns its derivation."""
        rows, weights = tableau.inverse_row(position)
        lines, signs = tableau.lines[rows], tableau.row_signs[rows]
        if (lines < 0).any():
            return None
        row = add_up(self._known, lines, weights, self._size)
        touched = add_up(self._known, lines, np.abs(weights), self._size, absolute=True)
        f, columns = tableau.point[j] % 1, tableau.column_signs
        error = np.abs(np.where(columns == 0, row, 0))
        error[j] = abs(row[j] - 1)
        used = touched > 0
        safety = float((error + 1e-13 * touched)[used] @ self._reach[used]) * 10 / min(f, 1 - f)
        column_parts, column_cut = _strengthen(row * columns, self._integer, tableau.column_fixed, f)
        whole = np.array([self._whole[i] for i in lines.tolist()], bool)
        row_parts, row_cut = _strengthen(-weights * signs, whole, tableau.row_fixed[rows], f)
        values = column_cut * columns + add_up(self._known, lines, row_cut * signs, self._size)
        cut = self._tidy(values, float(values @ tableau.point) + 1 - safety, tableau.bounds) if safety < 1e-3 else None
        if cut is None:
            return None
        norm = float(np.linalg.norm(values))
        efficacy = (cut.side - float(cut.values @ tableau.point[cut.columns])) / norm

        def finish() -> tuple[Row, list[Multipliers]]:
            split = np.rint(column_parts * columns + add_up(self._known, lines, row_parts * signs, self._size))
            split[j] += 1
            (variables,) = split.nonzero()
            terms = dict(zip(variables.tolist(), map(int, split[variables].tolist())))
            rest = -weights * signs - row_parts
            sides = [Multipliers(1 / abs(g), lines, signs * (row_cut - rest / g)) for g in (f, f - 1)]
            return Row(terms, round(float(split @ tableau.point) - f) + 1), sides

        return (efficacy, values / norm, cut, finish) if efficacy > _LEAST_EFFICACY else None

    def _tidy(self, values: Floats, side: float, bounds: Floats) -> FloatCut | None:
        """Trade tiny coefficients for their variables' bounds, and give up on a cut that stays dense."""
        (columns,) = values.nonzero()
        values = values[columns]
        tiny = np.abs(values) < np.abs(values).max(initial=0) / _WIDEST_RANGE
        literals = np.where(values > 0, columns, ~columns)[tiny]
        side -= float(np.abs(values[tiny]) @ bounds[literals])
        usable = 0 < len(values) - len(literals) <= self._longest and math.isfinite(side)
        return FloatCut(columns[~tiny], values[~tiny], side) if usable else None

    def _add(self, tableau: Tableau, cut: FloatCut, finish: Any, local: bool) -> bool:
        integer = self._instance.integer
        row = guessed(cut, integer) if self._integer[cut.columns].all() else None
        row = row or rounded(cut, np.minimum(tableau.bounds, self._root), integer)
        split, (below, above) = finish()
        if (
            row is None
            or not row.terms
            or max(map(abs, [*row.terms.values(), *split.terms.values(), row.side])) > 2**62
        ):
            return False
        largest = int(np.abs(cut.values).argmax())
        unit = row.terms.get(int(cut.columns[largest]), 0) / float(cut.values[largest])
        if unit <= 0 or row.side.denominator != 1:
            return False
        index, line = len(self._known), row_line(0, row, integer)
        self._known.append(line)
        derivation = SplitCut(index, _fields(row), unit, _fields(split), pack(below), pack(above))
        self._recorder.cut(derivation, add_cut(self._instance.scip, index, self._instance.variables, line, local))
        return True


def _strengthen(values: Floats, integer: Any, fixed: Any, f: float) -> tuple[Floats, Floats]:
    """Return the integers that go into the split, and the cut's coefficients. A fixed distance is zero anyway."""
    parts = np.where(integer & ~fixed, np.ceil(values - f), 0)
    rest = values - parts
    return parts, np.where(fixed, 0, np.maximum(rest / f, rest / (f - 1)))


def _fields(row: Row) -> tuple[list[int], list[int], int]:
    return list(row.terms), list(row.terms.values()), int(row.side)
