"""Closing the subtrees of a large tree in several processes.

Each process walks the top of the tree and closes the subtrees that it gets to first. A last walk then puts the
results in place, and justifies the claims at the top that they used.
"""

from array import array
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scipcert._prove.refute.box import ASSUMED, USED
from scipcert._prove.refute.incumbent import Incumbent
from scipcert._prove.refute.refuter import Refuter, Work, run
from scipcert._support.processes import Tickets, can_fork, in_parallel
from scipcert._values.encoding import Frame
from scipcert_checker.model import Number
from scipcert_plugins.native.lp import Floats, Indices
from scipcert_plugins.trace import ROOT

from .walker import Duals, Walker

_FEWEST_NODES = 40
_LARGEST_SUBTREE = 400
_SUBTREES_PER_JOB = 12


@dataclass
class _Closed:
    frames: list[Frame]
    bounds: list[tuple[int, Number]]  # those from outside the subtree that it used
    lines: Indices  # likewise, and perhaps more
    limits: Floats  # theirs. Another process may have dropped a line, or proved a weaker one.


@dataclass
class _Share:
    closed: dict[int, _Closed]
    used: list[Indices]
    symmetries: set[int]
    counts: Counter[Any]
    point: list[Number] | None
    cutoff: Number | None


def close_tree(walker: Walker, incumbent: Incumbent, symmetries: set[int], jobs: int) -> None:
    """`symmetries` is the set in which the refuter collects the symmetries that it uses."""
    roots = _subtrees(walker, jobs) if jobs > 1 and can_fork() else []
    if len(roots) > 1:
        refuter, tickets = walker.refuter, Tickets(len(roots))

        def work() -> _Share:
            closed, counts = _close_some(walker, {number: k for k, number in enumerate(roots)}, tickets)
            used = list(map(np.flatnonzero, _marks(walker)))
            return _Share(closed, used, symmetries, counts, incumbent.point, incumbent.cutoff)

        shares = in_parallel(jobs, work, refuter.relaxation.clock.tick)
        for share in shares[1:]:
            refuter.counts.update(share.counts)
        for share in shares:
            for marks, used in zip(_marks(walker), share.used):
                marks[used[used < len(marks)]] = True
            symmetries |= share.symmetries
            if share.point:
                incumbent.offer(share.point)
            if share.cutoff is not None:
                incumbent.lower_cutoff(share.cutoff)
        closed = {number: result for share in shares for number, result in share.closed.items()}
        usual = walker.substitute
        walker = replace(walker, substitute=lambda n, *rest: _reuse(refuter, closed.pop(n, None)) or usual(n, *rest))
    run(walker.close(ROOT))


def _marks(walker: Walker) -> list[NDArray[np.bool_]]:
    """Return the arrays that tell which lines, clauses and dual proofs have been used."""
    relaxation, learned = walker.refuter.relaxation, walker.lemmas and walker.lemmas.learned
    return [relaxation.used[: len(relaxation.lines)], *([learned.clauses.used, learned.proofs.used] if learned else [])]


def _subtrees(walker: Walker, jobs: int) -> list[int]:
    """Return the roots of small subtrees that hold all the leaves between them."""
    order, parents = array("q", [ROOT]), array("q", [0])
    for position, number in enumerate(order):
        if (node := walker.nodes.get(number)) and not walker.is_pruned(node):
            order.extend(child for child, _ in node.children)
            parents.extend([position] * len(node.children))
    if len(order) < _FEWEST_NODES:
        return []
    sizes = array("q", [1]) * len(order)
    for position in range(len(order) - 1, 0, -1):
        sizes[parents[position]] += sizes[position]
    most = min(_LARGEST_SUBTREE, max(1, len(order) // (_SUBTREES_PER_JOB * jobs)))
    return [number for number, size, parent in zip(order, sizes, parents) if size <= most < sizes[parent]]


def _close_some(walker: Walker, positions: dict[int, int], tickets: Tickets) -> tuple[dict[int, _Closed], Counter[Any]]:
    """The counts leave out the top of the tree, which every process walks."""
    refuter, box, relaxation = walker.refuter, walker.refuter.box, walker.refuter.relaxation
    closed: dict[int, _Closed] = {}
    counts: Counter[Any] = Counter()

    def visit(number: int, parent: Duals | None, in_tree: bool) -> Work:
        marks = box.marks[: len(box.trail)]
        if tickets.take(positions[number]):
            start, before = len(refuter.out), refuter.counts.copy()
            with box.watching() as used:
                yield walker.close(number, parent, in_tree)
            steps = refuter.out.take(start)
            steps.pack(0, len(steps))
            lines = np.array(relaxation.active_lines(), np.intp)
            lines = lines[relaxation.used[lines]]
            closed[number] = _Closed(steps.frames(), used, lines, relaxation.limits[lines])
            counts.update(refuter.counts - before)
        marks[marks == ASSUMED] = USED  # so that the walk skips no sibling

    start = len(refuter.out)
    top = replace(walker, substitute=lambda n, *rest: (visit if n in positions else walker.substitute)(n, *rest))
    run(replace(top, justifies=False).close(ROOT))
    refuter.out.take(start)
    return closed, counts


def _reuse(refuter: Refuter, closed: _Closed | None) -> Work | None:
    box = refuter.box
    if closed is None or any(box.improves(literal, value) for literal, value in closed.bounds):
        return None
    if (refuter.relaxation.limits[closed.lines] != closed.limits).any():
        return None
    for literal, _ in closed.bounds:
        box.use(literal)
    refuter.out.append(closed.frames)
    return _nothing()


def _nothing() -> Work:
    yield from ()
