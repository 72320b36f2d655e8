"""The simplex tableau of SCIP's current LP, in terms of our variables and lines, and the way to add a cut to it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .library import INFINITY, Cell, at, lib, read
from .lp import Floats, Indices

if TYPE_CHECKING:
    from ..lines import Line

_SIGN_OF_STATUS = np.array([1.0, 0.0, -1.0, 0.0])  # at the lower bound, basic, at the upper bound, free


class Tableau:
    """A sign is that of the direction in which a nonbasic column or row can leave its bound, and else zero."""

    def __init__(self, scip: int, index: Mapping[int, int], lines: Indices, size: int) -> None:
        self._scip, self.lines = scip, lines
        self._variables = [index[lib.colGetVar(c)] for c in read(lib.getLPCols(scip), lib.getNLPCols(scip))]
        handle, width, height = Cell("p"), len(self._variables), len(lines)
        lib.getLPI(scip, handle.at)
        lpi, variables = handle.value, np.array(self._variables, np.intp)
        values, lower, upper = np.zeros((3, width))
        left, right = np.zeros((2, height))
        columns, rows = np.ones(width, np.intc), np.ones(height, np.intc)
        lib.lpiGetSol(lpi, None, at(values), None, None, None)
        lib.lpiGetBase(lpi, at(columns), at(rows))
        lib.lpiGetBounds(lpi, 0, width - 1, at(lower), at(upper))
        lib.lpiGetSides(lpi, 0, height - 1, at(left), at(right))
        self.point, self.column_signs, self.bounds = np.zeros(size), np.zeros(size), np.zeros(2 * size)
        self.point[variables], self.column_signs[variables] = values, _SIGN_OF_STATUS[columns]
        self.bounds[variables], self.bounds[~variables] = upper, -lower
        self.bounds[self.bounds >= INFINITY] = np.inf
        self.column_fixed = self.bounds[:size] == -self.bounds[::-1][:size]
        self.row_signs, self.row_fixed = _SIGN_OF_STATUS[rows], left == right

    def basic(self) -> list[tuple[int, int]]:
        """Return the position and the variable of each basic column."""
        members = np.zeros(len(self.lines), np.intc)
        lib.getLPBasisInd(self._scip, at(members))
        return [(k, self._variables[column]) for k, column in enumerate(members.tolist()) if column >= 0]

    def inverse_row(self, position: int) -> tuple[Indices, Floats]:
        """Return the nonbasic rows, and their multipliers, that add up to a row of the tableau."""
        weights = np.zeros(len(self.lines))
        lib.getLPBInvRow(self._scip, position, at(weights), None, None)
        (rows,) = (np.abs(weights * self.row_signs) > 1e-12).nonzero()
        return rows, weights[rows]


def add_cut(scip: int, index: int, variables: NDArray[np.uintp], line: "Line", local: bool) -> int:
    """Put a line in SCIP's LP, from where it may age out. Return the address of its row."""
    made, infeasible, chosen = Cell("p"), Cell("i"), variables[line.columns]
    lib.createEmptyRowUnspec(scip, made.at, b"L%d" % index, line.limits[0], INFINITY, local, False, True)
    row: int = made.value
    lib.addVarsToRow(scip, row, len(chosen), at(chosen), at(line.values))
    lib.addRow(scip, row, True, infeasible.at)
    lib.releaseRow(scip, made.at)
    return row
