"""Settling for less where the bound that a stopped run aims at would cost too much.

Lowering the cutoff keeps every step so far valid. So any box can be closed at once, at the price of its LP's value.
"""

from collections.abc import Callable, Mapping

from scipcert._prove.refute.incumbent import Incumbent
from scipcert._prove.refute.refuter import Refuter
from scipcert._values.record import Outcome, Region, Repair
from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock
from scipcert_plugins.native.lp import Floats, Multipliers
from scipcert_plugins.trace import ROOT, Node, SplitCut, unpack

MARGINS = 1e-9, 1e-8, 1e-7, 1e-6
"""How far below a floating-point bound a cutoff may have to be, relative to its size."""
_MOST_LOSS = 1e-3  # of what the tree has gained, which such a margin may cost
_STEP = 0.8


class Concessions:
    """Until the stage of `patience` ends, only rounding errors are conceded."""

    def __init__(
        self, incumbent: Incumbent, below: Callable[[float, float], Number], levels: Floats, patience: Clock
    ) -> None:
        """`levels` are the LP values of the branchings, in ascending order, and last the value to aim at."""
        self._incumbent, self._below, self._levels, self._patience = incumbent, below, levels, patience
        self._nearly = levels[-1] - MARGINS[-1] * max(1, min(abs(levels[-1]), 1e19))
        self._position = len(levels) - 1
        self._aim()

    def _aim(self) -> None:
        if (level := float(self._levels[self._position])) < 1e19:
            self._incumbent.lower_cutoff(self._below(level, margin_at(level, self._levels)))

    def is_due(self) -> bool:
        return self._patience.left() <= 0

    def retreat(self, left: float) -> None:
        """Once patience has ended, aim at ever fewer branchings as the seconds that are left run out."""
        if (overdue := -self._patience.left()) > 0 and left > 0:
            position = int((len(self._levels) - 1) * (left / (left + overdue)) ** 3)
            if position < _STEP * self._position:
                self._position = position
                self._aim()

    def __call__(self, refuter: Refuter, duals: Multipliers) -> bool:
        """Refute the box by its LP under a lower cutoff, or return False."""
        if abs(duals.value) < 1e19 and (self.is_due() or duals.value >= self._nearly):
            for margin in MARGINS:
                self._incumbent.lower_cutoff(self._below(duals.value, margin))
                if refuter.refute_by(refuter.relaxation.combine(duals)):
                    return True
        return False

    def prune(self, refuter: Refuter, recorded: Multipliers) -> bool:
        """Close a node whose LP value was above the cutoff for SCIP, so as to spare its subtree."""
        if self(refuter, recorded):
            return True
        fresh = refuter.relaxation.solve()
        return bool(fresh and (refuter.refute_by(refuter.relaxation.combine(fresh)) or self(refuter, fresh)))

    def limited(self, repair: Repair) -> Repair:
        """What SCIP leaves open when patience ends is conceded."""

        def run(region: Region, clock: Clock) -> Outcome:
            return repair(region, self._patience)

        return run


def margin_at(level: float, levels: Floats) -> float:
    """Return the relative margin with which a level is aimed at."""
    wanted = _MOST_LOSS * (level - float(levels[0])) / max(1, abs(level)) if level < 1e19 else 0
    return min(max(wanted, MARGINS[0]), MARGINS[-1])


def lines_in_use(nodes: Mapping[int, Node], limit: float) -> set[int]:
    """Return the lines that the tree rests on, as far as its LP values are below the limit.

    SCIP's global cuts all hang at the root, though most serve only nodes that a low cutoff prunes.
    """
    used, waiting = set[int](), [ROOT]
    while waiting:
        if node := nodes.get(waiting.pop()):
            branches = [duals for _, duals in (node.notes or {}).get("branches", ())]
            splits = [lemma.above for _, lemma in node.lemmas if isinstance(lemma, SplitCut)]
            used.update(*(unpack(packed).rows.tolist() for packed in (*node.duals, *branches, *splits)))
            if not (node.duals and node.duals[-1][0] > limit):
                waiting += [child for child, _ in node.children]
    return used
