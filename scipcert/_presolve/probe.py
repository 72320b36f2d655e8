"""One probe: the bounds that follow from fixing a binary variable, and the steps that replay a part of them."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from gmpy2 import mpq

from scipcert_checker.model import Number

from .core import Core

_DEPTH = 50
_LONG_ROW = 200


@dataclass(slots=True)
class Probe:
    """`literal` is assumed to be at its lower bound, `value`."""

    literal: int
    value: Number
    bounds: dict[int, Number] = field(default_factory=dict)
    trail: list[tuple[int, int]] = field(default_factory=list)  # (row, the literal that it bounded)
    conflict: int | None = None

    def surcharge(self, core: Core) -> int:
        """Estimate the work in a replay that probing did not see: the checker reads each long row in full."""
        rows = {identifier for identifier, _ in self.trail}.union(core.locks[self.literal])
        if self.conflict is not None:
            rows.add(self.conflict)
        return sum(length for length in map(core.length, rows) if length > _LONG_ROW) // 4

    def replay(self, core: Core, row: int, terms: dict[int, int], direction: int = 1) -> None:
        """Refute the row `direction * terms`, with just those propagations that lower its activity."""
        needed = {j if a * direction > 0 else ~j for j, a in terms.items()}
        steps, seen = [], set()
        for identifier, literal in reversed(self.trail):
            if literal in needed:
                steps.append((identifier, literal))
                if identifier not in seen:
                    seen.add(identifier)
                    needed.update([j if a > 0 else ~j for j, a in core.rows[identifier].terms.items()])
        for identifier, group in groupby(reversed(steps), key=lambda step: step[0]):
            core.proof.propagate(identifier, [literal for _, literal in group])
        core.proof.refute(row)


class Prober:
    """Propagates level by level, so that a probe's result does not depend on the order of the rows.

    It leaves out the rows whose activity is infinite, and is valid only while the core is unchanged.
    """

    def __init__(self, core: Core) -> None:
        self.core = core
        self.work = 0
        self._slack = {i: slack for i in core.rows for slack, infinite in [core.slack(i)] if not infinite}
        self._reach: dict[int, list[tuple[Any, int, int]]] = {}

    def _entries(self, identifier: int) -> list[tuple[Any, int, int]]:
        """List a row's (slack below which it bounds the literal, literal, weight), the most sensitive first."""
        core = self.core
        entries = self._reach[identifier] = [
            (float("inf") if (width := core.width(j)) is None else abs(a) * width, ~j if a > 0 else j, abs(a))
            for j, a in core.rows[identifier].terms.items()
        ]
        entries.sort(reverse=True)
        self.work += len(entries)
        return entries

    def probe(self, literal: int) -> Probe:
        box: list[Any] = self.core.bound
        locks, base = self.core.locks, self._slack
        probe = Probe(literal, -box[~literal])
        bounds = probe.bounds
        slacks: dict[int, Number] = {}
        level = {literal: probe.value}
        for _ in range(_DEPTH):
            touched = {}
            for s, value in level.items():
                old = bounds.get(s, box[s])
                bounds[s] = value
                self.work += 3 + len(locks[~s])
                for identifier, weight in locks[~s].items():
                    if identifier in base:
                        slack = slacks.get(identifier, base[identifier]) - weight * (old - value)
                        if slack < 0:
                            probe.conflict = identifier
                            return probe
                        touched[identifier] = slacks[identifier] = slack
            level = self._consequences(probe, touched)
            if not level:
                break
        return probe

    def _consequences(self, probe: Probe, touched: dict[int, Number]) -> dict[int, Number]:
        box: list[Any] = self.core.bound
        integer, peaks, bounds, reach = self.core.integer, self.core.peaks, probe.bounds, self._reach
        level: dict[int, Number] = {}
        work = 0
        for identifier, slack in touched.items():
            if identifier in peaks and peaks[identifier] <= slack:
                continue
            for threshold, s, weight in reach.get(identifier) or self._entries(identifier):
                if threshold <= slack:
                    break
                work += 1
                own, old = bounds.get(~s, box[~s]), bounds.get(s, box[s])
                if old is not None and weight * (old + own) <= slack:
                    continue
                if integer[s if s >= 0 else ~s]:
                    value = int(slack // weight) - own
                elif old is None or 20 * slack < 19 * weight * (old + own):
                    value = (slack if weight == 1 else mpq(slack) / weight) - own
                else:
                    continue
                if s not in level or value < level[s]:
                    level[s] = value
                    probe.trail.append((identifier, s))
        self.work += work
        return level
