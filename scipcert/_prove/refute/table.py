"""The lines that a proof may combine at the current place, with their sizes over the root's box."""

import math
from collections.abc import Sequence

import numpy as np

from scipcert_plugins.lines import Line, to_float

from .box import Box

_BY_LINE = "limits", "identifiers", "scales", "magnitudes", "loose_lines", "used"


class LineTable:
    """Line 0 is the objective, and its upper side the cutoff. A line that is switched off has no sides."""

    def __init__(self, lines: Sequence[Line], box: Box, integer: list[bool]) -> None:
        self.box, self.integer = box, integer
        self.is_integer = np.array(integer, bool)
        self.lines: list[Line] = []
        self.limits = np.zeros((0, 2))
        self.identifiers = np.zeros((0, 2), np.int64)
        self.scales, self.magnitudes = np.zeros((2, 0))
        self.loose_lines, self.used = np.zeros((2, 0), bool)
        self.version = 0  # changes whenever a side does
        self.measure()
        self.extend(lines)

    def measure(self) -> None:
        """Size up the lines over the root's box. A loose variable lacks a bound, so no error on it can be absorbed."""
        root, half = np.abs(self.box.approximate_root), len(self.integer)
        reach = np.maximum(root[:half], root[::-1][:half])
        self.loose = np.isinf(reach)
        self.has_loose = bool(self.loose.any())
        self._reach = np.where(self.loose, 1, np.maximum(reach, 1))
        self._size_up(range(len(self.lines)))

    def extend(self, lines: Sequence[Line], active: bool = True) -> None:
        start = len(self.lines)
        self.lines += lines
        if len(self.lines) > len(self.scales):
            for name in _BY_LINE:
                old = getattr(self, name)
                setattr(self, name, np.concatenate([old, np.zeros((len(self.lines), *old.shape[1:]), old.dtype)]))
        for i in range(start, len(self.lines)):
            self.switch(i, active)
        self._size_up(range(start, len(self.lines)))

    def copy_lines(self, other: "LineTable", indices: Sequence[int]) -> None:
        """Append active lines of a table on the same box, which has sized them up already."""
        start, chosen = len(self.lines), np.array(indices, np.intp)
        self.lines += [other.lines[i] for i in indices]
        for name in _BY_LINE:
            setattr(self, name, np.concatenate((getattr(self, name)[:start], getattr(other, name)[chosen])))
        self.used[start:] = False
        self.version += 1

    def switch(self, i: int, active: bool) -> None:
        line = self.lines[i]
        self.limits[i] = line.limits if active else (-math.inf, math.inf)
        self.identifiers[i] = line.lower[0] if line.lower else -1, line.upper[0] if line.upper else -1
        self.scales[i] = to_float(line.scale)
        self.version += 1

    def _size_up(self, indices: range) -> None:
        if not indices:
            return
        lines = self.lines[indices.start : indices.stop]
        owners = np.repeat(np.arange(len(lines)), [len(line.columns) for line in lines])
        columns = np.concatenate([line.columns for line in lines])
        sizes = np.abs(np.concatenate([line.values for line in lines])) * self._reach[columns]
        sides = np.abs([line.limits for line in lines])
        where = slice(indices.start, indices.stop)
        self.magnitudes[where] = np.bincount(owners, sizes, len(lines)) + np.where(np.isinf(sides), 0, sides).max(1)
        self.loose_lines[where] = np.bincount(owners, self.loose[columns], len(lines)) > 0

    def active(self, i: int) -> bool:
        return not i or self.limits[i, 0] != -math.inf or self.limits[i, 1] != math.inf

    @property
    def limit(self) -> float:
        """The LP value from which the cutoff is violated."""
        return float(self.limits[0, 1])
