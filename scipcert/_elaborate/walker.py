"""The walk through SCIP's tree: enter each node, close it, then justify those of its claims that were used."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from scipcert._prove.refute.propagation import ImpliedBounds
from scipcert._prove.refute.reasons import Combination
from scipcert._prove.refute.refuter import Batches, Refuter, Work
from scipcert._prove.symmetry.order import Order
from scipcert._prove.symmetry.stabilisers import Stabilisers
from scipcert_checker.model import Number
from scipcert_checker.rows import variable_of
from scipcert_plugins.trace import PRESOLVING, Cause, Claim, Conflict, Lemma, Node, PackedMultipliers, unpack

from .branchings import Branching, Branchings
from .concessions import Concessions
from .lemmas import Lemmas

PRESOLVED_BOUND = "tightened-bound"
_UNVISITED = Node()
_LONGEST_COLUMN = 20
_LONG_ROW = 100


class Duals:
    """The recorded multipliers of a node, added up when they are first needed."""

    __slots__ = ("_made", "_packed", "_refuter", "branches", "parent", "root")

    def __init__(self, refuter: Refuter, node: Node, parent: "Duals | None") -> None:
        self._refuter, self._packed = refuter, node.duals
        self.branches: dict[int, PackedMultipliers] = {}  # by the literal whose bound strong branching ruled out
        if node.notes and "branches" in node.notes:
            self.branches = {s: duals for literals, duals in node.notes["branches"] for s in literals[:-1]}
            self.branches |= {literals[-1]: duals for literals, duals in node.notes["branches"]}
        self._made: list[Combination] = []
        self.parent: Duals | None = parent if parent is None or parent._packed else parent.parent
        self.root: Duals = parent.root if parent else self

    def own(self, most: int = 200) -> Iterator[Combination]:
        """Yield the node's combinations, the latest first."""
        for k in range(min(most, len(self._packed))):
            if k == len(self._made):
                self._made.append(self._refuter.relaxation.combine(unpack(self._packed[-1 - k])))
            yield self._made[k]

    def against(self, literal: int, value: Number) -> Combination:
        """Return what strong branching had against the opposite of a bound."""
        return self._refuter.relaxation.combine(unpack(self.branches[~literal]))

    def for_leaf(self) -> Iterator[Combination]:
        yield from self.own(1)
        if self.parent:
            yield from self.parent.own(1)

    def for_claims(self) -> Iterator[Combination]:
        yield from self.own()
        if self.parent:
            yield from self.parent.own(1)
        if self.root is not self and self.root is not self.parent:
            yield from self.root.own(2)


Substitute = Callable[[int, Duals | None, bool], Work | None]
"""Is offered each node with the arguments of `Walker.close`, and may return work that closes it another way."""


@dataclass(frozen=True)
class Walker:
    """With an order, SCIP's branchings become the proof's tree."""

    refuter: Refuter
    nodes: Mapping[int, Node]
    branchings: Branchings
    order: Order | None = None
    stabilisers: Stabilisers | None = None
    lemmas: Lemmas | None = None
    advance: Callable[[], None] = lambda: None
    substitute: Substitute = lambda number, parent, in_tree: None
    concessions: Concessions | None = None
    justifies: bool = True  # a walk that is only on its way to subtrees does not

    def close(self, number: int, parent: Duals | None = None, in_tree: bool = True) -> Work:
        yield self.substitute(number, parent, in_tree) or self._close(number, parent, in_tree)

    def _close(self, number: int, parent: Duals | None, in_tree: bool) -> Work:
        refuter, node = self.refuter, self.nodes.get(number, _UNVISITED)
        refuter.relaxation.clock.tick()
        self.advance()
        base, duals, notes = len(refuter.box.trail), Duals(refuter, node, parent), node.notes or {}
        if self.stabilisers and "group" in notes:
            self.stabilisers.path.append(notes["group"])
        entered: list[tuple[int, Lemma]] = []
        crossed = self._enter(node, duals, entered)
        self._set_time(node.learned)
        if not crossed and not (self.is_pruned(node) and self._prune(node, duals)):
            if branching := self.branchings.of(node.children):
                if parent is None:
                    refuter.narrow()
                yield from self._branch(branching, duals, in_tree)
                self._set_time(node.learned)
            else:
                yield from self._close_leaf(duals, notes.get("cutoff"))
        self._leave(base, duals, entered)
        if self.stabilisers and "group" in notes:
            self.stabilisers.path.pop()

    def _close_leaf(self, duals: Duals, method: str | None) -> Work:
        """SCIP may have found by strong branching that neither value of a binary variable will do."""
        refuter, bound = self.refuter, self.refuter.box.bound

        def half(literal: int) -> Work:
            refuter.refute([duals.against(~literal, 0)], by_propagation=True)
            yield from ()

        for j in reversed(duals.branches):
            if ~j in duals.branches and (upper := bound[j]) is not None and bound[~j] == 1 - upper and not method:
                yield refuter.split(j, upper - 1, half(j), half(~j))
                return
        refuter.refute(duals.for_leaf(), method)

    def is_pruned(self, node: Node) -> bool:
        """Tell whether the final cutoff seems to close a node that SCIP, not knowing it yet, went on to split."""
        return bool(node.children and node.duals) and node.duals[-1][0] > self.refuter.relaxation.limit - 1e-9

    def _prune(self, node: Node, duals: Duals) -> bool:
        if any(map(self.refuter.refute_by, duals.own(1))):
            return True
        return self.concessions is not None and self.concessions.prune(self.refuter, unpack(node.duals[-1]))

    def _set_time(self, learned: int) -> None:
        if self.lemmas and learned:
            self.lemmas.learned.now = learned

    def _enter(self, node: Node, duals: Duals, entered: list[tuple[int, Lemma]]) -> bool:
        """Take on the node's claims and lemmas, and tell if that refuted it. List each lemma with the trail's size."""
        start = 0
        if self.refuter.follow_clauses():
            return True
        for position, lemma in node.lemmas:
            if position > start and self._claim(node.claims[start:position], duals):
                return True
            if self.lemmas and self.lemmas.enter(self.refuter, lemma):
                entered.append((len(self.refuter.box.trail), lemma))
            start = position
        return self._claim(node.claims[start:], duals) or self.refuter.follow_clauses()

    def _leave(self, base: int, duals: Duals, entered: list[tuple[int, Lemma]]) -> None:
        """Justify what was used of the node's claims and lemmas, the last first."""
        refuter, lemmas = self.refuter, self.lemmas
        batches: Batches = {}
        if not self.justifies:
            refuter.box.undo(base)
        for size, lemma in reversed(entered):
            if isinstance(lemma, Conflict):
                self._set_time(lemma.number + 1)
            if len(refuter.box.trail) > size:
                refuter.unwind(size, duals.for_claims, batches)
            if not isinstance(lemma, Conflict):
                batches.clear()
            if lemmas:
                lemmas.leave(lemma)
                if self.justifies:
                    lemmas.justify(refuter, lemma)
        refuter.unwind(base, duals.for_claims, batches)

    def _claim(self, claims: list[Claim], duals: Duals) -> bool:
        refuter, learned = self.refuter, self.lemmas.learned if self.lemmas else None
        box, integer, bounds = refuter.box, refuter.relaxation.integer, ImpliedBounds(_LONG_ROW)
        for literal, claimed, cause in claims:
            if not claimed < box.approximate[literal] or not math.isfinite(claimed):
                continue
            if integer[literal if literal >= 0 else ~literal]:
                if box.improves(literal, value := round(claimed)):
                    if type(cause) is tuple:
                        box.push(literal, value, learned and learned.cause(refuter, cause[0]))
                    elif cause is None and ~literal in duals.branches:
                        box.push(literal, value, duals.against)
                    else:
                        box.push(literal, value, self._count_presolving if cause == PRESOLVING else cause)
            elif type(cause) is not int and refuter.follow_clauses():
                return True
            elif not (type(cause) is tuple and learned and learned.claim(refuter, cause[0], literal)):
                self._enter_continuous(literal, claimed, cause, duals, bounds)
            if box.crosses(literal):
                refuter.clash(literal)
                return True
        return False

    def _count_presolving(self, literal: int, value: int) -> None:
        self.refuter.counts.update([(PRESOLVED_BOUND, "justified"), (PRESOLVED_BOUND, "used")])

    def _enter_continuous(
        self, literal: int, claimed: float, cause: Cause, duals: Duals, bounds: ImpliedBounds
    ) -> None:
        """SCIP's value may be off by a rounding error that no search could close, so take what a row gives exactly."""
        relaxation, box = self.refuter.relaxation, self.refuter.box
        for i in (
            (cause,)
            if type(cause) is int and cause >= 0
            else (*relaxation.column(variable_of(literal))[:_LONGEST_COLUMN], 0)
        ):
            side = relaxation.bounding_side(i, literal)
            if side and (value := bounds.of(side, literal)) is not None and box.improves(literal, value):
                box.push(literal, value, side)
        if cause is None and claimed < box.approximate[literal] - 1e-4 * (1 + abs(claimed)):
            for reason in duals.root.own(2):  # reduced-cost fixing with the root's duals
                if (value := reason.implied_bound(literal)) is not None and box.improves(literal, value):
                    box.push(literal, value, reason)

    def _branch(self, branching: Branching, duals: Duals, in_tree: bool) -> Work:
        ordered = self.order and in_tree and self.refuter.relaxation.integer[branching.variable]
        entries = self.order.entries(branching.variable) if self.order and ordered else None
        sigma = self.order.sigma if self.order else []
        sigma += entries or ()
        yield self._children(*branching, duals, entries)
        del sigma[len(sigma) - len(entries or ()) :]

    def _children(
        self, j: int, children: list[int], ends: list[Number], duals: Duals, entries: list[int] | None
    ) -> Work:
        first = self.close(children[0], duals, entries is not None)
        if not ends:
            return first
        rest = self._children(j, children[1:], ends[1:], duals, None if entries is None else [])
        return self.refuter.split(j, ends[0], first, rest, entries)
