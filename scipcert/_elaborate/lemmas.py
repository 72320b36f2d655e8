"""The lemmas of the trace, as the walk meets them: switched on going down, and proved going up if they were used.

A row without a derivation is the exception. It is proved going down, so that one which fails is never relied on.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from scipcert._prove.conflicts.learned import Learned
from scipcert._prove.cuts.branching import CutProver, Proved
from scipcert._prove.cuts.splits import can_prove, prove_split
from scipcert._prove.refute.logic import Logic
from scipcert._prove.refute.refuter import Refuter
from scipcert._prove.refute.relaxation import Relaxation
from scipcert_plugins.families import TIGHTENED_ROW
from scipcert_plugins.lines import row_line
from scipcert_plugins.problem import Problem
from scipcert_plugins.trace import ClaimedRow, Conflict, DualProof, Lemma, Node, SplitCut, unpack_row

DUAL_PROOF = "dual-proof"
_MOST_NODES = 60


class Lemmas:
    """Appends the lemmas' lines to the relaxation, switched off. They get the indices that the trace uses."""

    def __init__(
        self,
        relaxation: Relaxation,
        nodes: Mapping[int, Node],
        proofs: Sequence[DualProof],
        problem: Problem,
        identifiers: Iterator[int],
    ) -> None:
        every = [lemma for node in nodes.values() for _, lemma in node.lemmas]
        rows = {lemma.line: lemma for lemma in every if not isinstance(lemma, Conflict)}
        self._relaxation, self._split = relaxation, next(identifiers)
        self._proved: dict[int, Proved | None] = {}
        self._weakened: set[int] = set()
        self.is_wanted: Callable[[int], bool] = lambda line: True  # a row without a derivation is else dropped
        self.seconds = 0.0  # spent on SCIP's cuts in the tree
        lines = [relaxation.lines[0]] * (max(rows, default=0) + 1 - len(relaxation.lines))  # stands in for gaps
        for index, lemma in rows.items():
            lines[index - len(relaxation.lines)] = row_line(
                next(identifiers), unpack_row(lemma.row), relaxation.integer
            )
        relaxation.extend(lines, active=False)
        conflicts = [lemma for lemma in every if isinstance(lemma, Conflict)]
        self.learned = Learned(relaxation, problem.clauses, conflicts, proofs, identifiers)
        self._prover = CutProver(relaxation, Logic(problem), self.learned.given)
        self.recorded: list[Any] = [(lemma.family, "recorded") for lemma in every]
        self.recorded += [(DUAL_PROOF, "recorded")] * len(proofs)

    def enter(self, refuter: Refuter, lemma: Lemma) -> bool:
        """Switch a lemma on, unless it has to be dropped."""
        if isinstance(lemma, Conflict):
            self.learned.switch(lemma, True)
            return True
        if isinstance(lemma, SplitCut):
            usable = can_prove(self._relaxation, lemma, self._weakened)
        else:
            usable = self._prove(refuter, lemma) is not None
        if usable:
            self._relaxation.switch(lemma.line, True)
        return usable

    def leave(self, lemma: Lemma) -> None:
        if isinstance(lemma, Conflict):
            self.learned.switch(lemma, False)
        else:
            self._relaxation.switch(lemma.line, False)

    def justify(self, refuter: Refuter, lemma: Lemma) -> None:
        """Write the proof of a lemma that the walk has left, if it was used."""
        if isinstance(lemma, Conflict):
            if self.learned.is_used(lemma):
                self.learned.prove(refuter, lemma)
                refuter.counts.update([(lemma.family, "justified"), (lemma.family, "used")])
        elif self._relaxation.used[lemma.line]:
            refuter.counts[lemma.family, "used"] += 1
            if isinstance(lemma, SplitCut):
                prove_split(refuter, lemma, self._split)
                refuter.counts[lemma.family, "justified"] += 1
            elif proved := self._proved[lemma.line]:
                refuter.out += proved.steps
                self._relaxation.used[proved.lines] = True
                for literal, _ in proved.bounds:
                    refuter.box.use(literal)

    def _prove(self, refuter: Refuter, claimed: ClaimedRow) -> Proved | None:
        if claimed.line not in self._proved and self.is_wanted(claimed.line):
            relaxation, row, start = self._relaxation, unpack_row(claimed.row), time.perf_counter()
            identifier = int(relaxation.identifiers[claimed.line, 0])
            proved = self._proved[claimed.line] = self._prover.prove(identifier, row, _MOST_NODES, claimed.origin)
            refuter.counts[claimed.family, "justified" if proved else "dropped"] += 1
            if proved and proved.line.limits != relaxation.lines[claimed.line].limits:
                self._weakened.add(claimed.line)
                relaxation.replace(claimed.line, proved.line)
            self.seconds += 0 if claimed.family == TIGHTENED_ROW else time.perf_counter() - start
        return self._proved.get(claimed.line)
