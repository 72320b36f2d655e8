"""From the record of a run to the steps that close its problem: the incumbent, the lemmas and the tree."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from gmpy2 import mpq

from scipcert._prove.refute.bounding import bound_root, bound_root_by_lp
from scipcert._prove.refute.box import USED, Box
from scipcert._prove.refute.incumbent import Incumbent, Unbounded
from scipcert._prove.refute.refuter import Refuter
from scipcert._prove.refute.relaxation import Relaxation
from scipcert._prove.refute.search import Search
from scipcert._prove.symmetry.breaking import EPSILON
from scipcert._prove.symmetry.dominance import Dominance
from scipcert._prove.symmetry.order import Order
from scipcert._support.progress import Progress
from scipcert._values.encoding import REFUTE, SIGMA, Frame, Step, code, encode
from scipcert._values.record import Outcome, ProvedLine, Record, Repair
from scipcert_checker.model import Number, simplest
from scipcert_checker.rows import floor
from scipcert_plugins.clock import Clock, OutOfTime
from scipcert_plugins.native.lp import Floats
from scipcert_plugins.symmetry.plan import Plan
from scipcert_plugins.trace import PRESOLVING, ROOT, Node, unpack_basis

from .branchings import Branchings
from .concessions import MARGINS, Concessions, lines_in_use
from .delegation import delegate
from .lemmas import DUAL_PROOF, Lemmas
from .minimax import cutoff_rows
from .proved_lines import needed_lemmas
from .subtrees import close_tree
from .walker import PRESOLVED_BOUND, Walker

FINISHED = "optimal", "infeasible", "objlimit", "unbounded", "inforunbd", "error"
_FEW_NODES = 20  # which are closed sooner with exact duals than the root's bounds could be improved


class Closing:
    """One attempt at refuting a record's node under one cutoff. The record is left as it is."""

    def __init__(self, record: Record, clock: Clock) -> None:
        self.record = record
        self.identifiers = count(record.next_identifier)
        lines = [copy(record.lines[0]), *record.lines[1:]]  # the cutoff is a side of the first
        self.relaxation = relaxation = Relaxation(lines, Box(record.bound), record.problem.integer, clock)
        self.incumbent = Incumbent(record.problem, relaxation)
        if record.point:
            self.incumbent.offer(record.point)
        if record.cutoff is not None:
            self.incumbent.lower_cutoff(record.cutoff)
        relaxation.extend([lemma.line for lemma in record.lemmas])
        self._order = Order(record.problem, record.plan) if record.plan.generators else None
        self._late_bounds: list[Step] = []
        self._late_lines: dict[int, ProvedLine] = {}
        self.counts: Counter[Any] = Counter()

    def take_solutions(self) -> None:
        outcome = self.record.outcome
        if not (self.relaxation.is_integer.any() or self.incumbent.logic) and outcome.status == "optimal":
            return  # the exact solve that closes the root gives the solution too
        with suppress(OutOfTime, Unbounded):  # a ray turns up again when the root is closed
            any(map(self.incumbent.complete, outcome.solutions))

    def below(self, bound: float, margin: float = MARGINS[-1]) -> Number:
        """Return a cutoff just below a value of line 0 that floating point claims as a bound."""
        line, integer = self.relaxation.lines[0], self.relaxation.integer
        value: Number = mpq(bound - margin * max(1, abs(bound)))
        if all(integer[j] for j in line.terms):
            return simplest(self.incumbent.objective_at(mpq(-floor(-value * line.scale), line.scale)))
        return simplest(mpq(floor(self.incumbent.objective_at(value) * 10**6), 10**6))

    def walker(
        self, nodes: Mapping[int, Node], repair: Repair, progress: Progress, concessions: Concessions | None = None
    ) -> Walker:
        """Set up the walk through the given tree, which starts below the record's path."""
        record, relaxation, order = self.record, self.relaxation, self._order
        self._late_bounds += bound_root(relaxation) if any(relaxation.integer) else []
        proofs = record.outcome.dual_proofs if nodes else []
        lemmas = Lemmas(relaxation, nodes, proofs, record.problem, self.identifiers)
        if concessions:
            in_use, repair = lines_in_use(nodes, relaxation.limit), concessions.limited(repair)
            lemmas.is_wanted = lambda line: line in in_use and not concessions.is_due()
        self.counts.update(lemmas.recorded)
        self.counts.update(
            (method, "reductions") for node in (nodes if order else {}).values() for method in _methods(node)
        )
        root = nodes.get(ROOT, Node())
        if basis := (root.notes or {}).get("basis"):
            relaxation.start_from(*unpack_basis(basis, len(relaxation.integer), len(relaxation.lines)))
        self.counts[PRESOLVED_BOUND, "recorded"] += sum(claim[2] == PRESOLVING for claim in root.claims)
        if len(nodes) > _FEW_NODES and not record.plan.folded:
            self._late_bounds += bound_root_by_lp(relaxation)
        for line, step, source in list(cutoff_rows(relaxation, len(record.lines), self.identifiers)):
            self._late_lines[len(relaxation.lines)] = ProvedLine(line, encode([step]), "", [source], propagated=True)
            relaxation.extend([line])
        propagated = [*range(1, len(record.lines)), *(i for i, lemma in self._lines().items() if lemma.propagated)]
        for literal, value, _ in record.path:
            if relaxation.box.improves(literal, value):
                relaxation.box.push(literal, value, mark=USED)
        dominance = None
        if order:
            order.sigma += [entry for turn in record.path for entry in turn.entries or ()]
            dominance = Dominance(relaxation.box, order)
        refuter = Refuter(
            relaxation,
            Search(self.incumbent, partial(delegate, repair, self.incumbent, len(record.lines)), concessions),
            dominance.refute if dominance else None,
            propagated,
            lemmas.learned.step,
            lemmas.learned.given.exhaust if record.problem.clauses else None,
        )
        advance = progress.stage("elaborating", "nodes", len(nodes))
        stabilisers = dominance.stabilisers if dominance else None
        return Walker(
            refuter, nodes, Branchings(record.problem), order, stabilisers, lemmas, advance, concessions=concessions
        )

    def walk(self, walker: Walker, jobs: int) -> None:
        refuter = walker.refuter
        if crossed := [turn.literal for turn in self.record.path if refuter.box.crosses(turn.literal)]:
            refuter.clash(crossed[0])  # with a bound that the cutoff has given
            return
        close_tree(walker, self.incumbent, self._order.names.used if self._order else set(), jobs)
        self.counts += refuter.counts
        if walker.lemmas:
            used = int(walker.lemmas.learned.proofs.used.sum())
            self.counts[DUAL_PROOF, "used"] = self.counts[DUAL_PROOF, "justified"] = used

    def whole(self, walker: Walker) -> list[Frame]:
        """Return all steps after the walk of a root, with the lines and the symmetries that it used."""
        needed = needed_lemmas(self._lines(), self.relaxation.used)
        self.counts.update((lemma.family, "justified") for lemma in self.record.lemmas)
        self.counts.update((lemma.family, "used") for lemma in needed)
        opening, ending = enclosing(self.record, self._order, needed, next(self.identifiers))
        return [*opening, *encode(self._late_bounds), *walker.refuter.out.frames(), *ending]

    def inner(self, walker: Walker) -> list[Any]:
        """Return the steps of the walk for a place where all the record's lines and symmetries are at hand."""
        out = walker.refuter.out
        out += reversed(self._late_bounds)
        out += [line.frames for line in reversed(needed_lemmas(self._late_lines, self.relaxation.used))]
        out.pack(0, len(out))
        return out.frames()

    def _lines(self) -> dict[int, ProvedLine]:
        return dict(enumerate(self.record.lemmas, len(self.record.lines))) | self._late_lines


def enclosing(
    record: Record, order: Order | None, lines: Sequence[ProvedLine], identifier: int
) -> tuple[list[Frame], list[Frame]]:
    """Return the steps before a tree and those after it.

    Parts need a scope around them, so the tree hangs below a branching that leaves nothing out.
    """
    steps: list[Step] = []
    if order:
        order.names.used.update(record.symmetries)
        steps = [(code("shrink_epsilon"), EPSILON), *order.names.steps(), (SIGMA, record.plan.sigma)]
    opening = [*encode(steps + record.steps), *(frame for line in lines for frame in line.frames)]
    return opening + encode([(code("branch_row" if order else "assume_row"), identifier, ((), (), 0, False))]), encode(
        [(REFUTE, identifier)]
    )


def exact_value(record: Record, approximate: Floats, clock: Clock) -> Number | None:
    """Return the value of the exact solution that one of SCIP's stands for, or of the record's if that is better."""
    closing = Closing(replace(record, plan=Plan(), outcome=Outcome(solutions=[approximate])), clock)
    closing.take_solutions()
    return closing.incumbent.value


def _methods(node: Node) -> Iterator[str]:
    yield from (cause for _, _, cause in node.claims if type(cause) is str)
    if node.notes and "cutoff" in node.notes:
        yield node.notes["cutoff"]
