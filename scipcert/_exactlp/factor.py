"""An exact sparse LU factorisation that also finds a largest regular part of a singular or oblong matrix."""

from collections.abc import Callable
from heapq import nsmallest

from gmpy2 import mpq

from scipcert._exactlp.program import Vector
from scipcert_checker.model import Number

_Pivot = tuple[int, int, Number, Vector]
"""A row, a column, the entry where they meet, and the rest of the row."""

_CANDIDATES = 3
"""How many of the shortest rows, and of the shortest columns, are searched for a pivot."""


def _quotient(value: Number, divisor: Number) -> Number:
    if divisor == 1:
        return value
    return -value if divisor == -1 else mpq(value) / divisor


class Factor:
    """Singleton rows and columns are only put in order, with no arithmetic. What is left is eliminated by Markowitz.

    `rows` and `columns` are the regular part. The matrix that is passed in is used up.
    """

    def __init__(self, matrix: dict[int, Vector], tick: Callable[[], None]) -> None:
        self._first: list[_Pivot] = []
        self._last: list[_Pivot] = []
        self._eliminations: list[tuple[int, Vector]] = []
        self._known: dict[int, Vector] = {}
        self.work = len(matrix)
        """About how many operations on single words it took."""
        holders: dict[int, set[int]] = {}
        for row, terms in matrix.items():
            self.work += len(terms)
            for column in terms:
                if column in holders:
                    holders[column].add(row)
                else:
                    holders[column] = {row}
        self._take_singleton_columns(matrix, holders)
        self._take_singleton_rows(matrix, holders)
        self._eliminate(matrix, holders, tick)
        self.rows = {pivot[0] for pivot in self._first + self._last}
        self.columns = {pivot[1] for pivot in self._first + self._last}

    def _take_singleton_columns(self, matrix: dict[int, Vector], holders: dict[int, set[int]]) -> None:
        queue = [column for column, rows in holders.items() if len(rows) == 1]
        for column in queue:
            for row in holders.pop(column):
                terms = matrix.pop(row)
                self._last.append((row, column, terms.pop(column), terms))
                for other in terms:
                    rows = holders[other]
                    rows.remove(row)
                    if len(rows) == 1:
                        queue.append(other)

    def _take_singleton_rows(self, matrix: dict[int, Vector], holders: dict[int, set[int]]) -> None:
        """The entries in these pivots' columns move to `_known`, as their values are solved for first."""
        queue = [row for row, terms in matrix.items() if len(terms) == 1]
        for row in queue:
            for column, entry in matrix.pop(row).items():
                self._first.append((row, column, entry, self._known.pop(row, {})))
                for other in holders.pop(column):
                    if other != row:
                        terms = matrix[other]
                        self._known.setdefault(other, {})[column] = terms.pop(column)
                        if len(terms) == 1:
                            queue.append(other)

    def _eliminate(self, matrix: dict[int, Vector], holders: dict[int, set[int]], tick: Callable[[], None]) -> None:
        matrix = {row: terms for row, terms in matrix.items() if terms}
        holders = {column: rows for column, rows in holders.items() if rows}
        while matrix:
            row, column = _markowitz(matrix, holders)
            terms = matrix.pop(row)
            entry = terms.pop(column)
            multipliers: Vector = {}
            for other in holders.pop(column) - {row}:
                target = matrix[other]
                multiplier = multipliers[other] = _quotient(target.pop(column), entry)
                for index, value in terms.items():
                    if index not in target:
                        target[index] = -multiplier * value
                        holders[index].add(other)
                    elif remainder := target[index] - multiplier * value:
                        target[index] = remainder
                    else:
                        del target[index]
                        holders[index].remove(other)
                if not target:
                    del matrix[other]
            for index in terms:
                holders[index].remove(row)
                if not holders[index]:
                    del holders[index]
            self._eliminations.append((row, multipliers))
            self._last.append((row, column, entry, terms))
            work = (1 + len(terms)) * (1 + len(multipliers)) * (1 + entry.denominator.bit_length() // 64)
            self.work += work
            if work > 1000:
                tick()

    def solve(self, right: Vector) -> Vector:
        """Return the nonzeros of x, by column, such that `matrix * x = right`. The argument is used up."""
        x: Vector = {}
        _substitute(self._first, right, x)
        if x:
            for row, terms in self._known.items():
                right[row] = right.get(row, 0) - dot(terms, x)
        for row, multipliers in self._eliminations:
            if value := right.get(row):
                subtract(right, value, multipliers)
        _substitute(self._last[::-1], right, x)
        return x

    def solve_transposed(self, right: Vector) -> Vector:
        """Return the nonzeros of y, by row, such that `y * matrix = right`. The argument is used up."""
        y: Vector = {}
        _substitute_transposed(self._last, right, y)
        for row, multipliers in reversed(self._eliminations):
            if value := y.pop(row, 0) - dot(multipliers, y):
                y[row] = value
        for row, terms in self._known.items():
            if row in y:
                subtract(right, y[row], terms)
        _substitute_transposed(self._first[::-1], right, y)
        return y


def dot(left: Vector, right: Vector) -> Number:
    """Return the scalar product, in time that follows the shorter vector."""
    total: Number = 0
    if len(left) > len(right):
        left, right = right, left
    for index in left:
        if index in right:
            total += left[index] * right[index]
    return total


def subtract(target: Vector, multiplier: Number, terms: Vector) -> None:
    """Take a multiple of the terms from the target. Entries that cancel stay, as zeros."""
    get = target.get
    for index, value in terms.items():
        target[index] = get(index, 0) - multiplier * value


def _substitute(pivots: list[_Pivot], right: Vector, x: Vector) -> None:
    for row, column, entry, terms in pivots:
        if value := right.get(row, 0) - dot(terms, x):
            x[column] = _quotient(value, entry)


def _substitute_transposed(pivots: list[_Pivot], right: Vector, y: Vector) -> None:
    for row, column, entry, terms in pivots:
        if value := right.get(column):
            y[row] = value = _quotient(value, entry)
            subtract(right, value, terms)


def _markowitz(matrix: dict[int, Vector], holders: dict[int, set[int]]) -> tuple[int, int]:
    """Return the row and column of an entry whose elimination can fill in little."""
    columns = nsmallest(_CANDIDATES, zip(map(len, holders.values()), holders))
    if columns[0][0] == 1:
        return min(holders[columns[0][1]]), columns[0][1]
    options = [
        ((count - 1) * (len(matrix[row]) - 1), row, column) for count, column in columns for row in holders[column]
    ]
    for count, row in nsmallest(_CANDIDATES, zip(map(len, matrix.values()), matrix)):
        options += [((count - 1) * (len(holders[column]) - 1), row, column) for column in matrix[row]]
    return min(options)[1:]
