"""The order on solutions at the current node, and refutation by dominance: some symmetry leads to a greater point."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from scipcert._encoding import ASSUME, DOMINATE
from scipcert_checker.model import Number
from scipcert_plugins.lines import to_float
from scipcert_plugins.native.lp import Floats, Indices
from scipcert_plugins.problem import Problem
from scipcert_plugins.symmetry.permutations import Permutation, identity, inverse, support
from scipcert_plugins.symmetry.plan import Plan

from .box import ASSUMED, Box
from .group import Names, Word
from .prover import Prover, Work, run

_MOST_IMAGES = 400
_MOST_IMAGE_ENTRIES = 4_000_000
_MOST_SPLITS = 200
_MOST_ROUNDS = 50
_CONTINUOUS_GAP = 1e-6


class _Stuck(Exception):
    """Splitting on sigma has not led to a refutation."""


class Order:
    """Holds sigma, and the permutations that are tried as witnesses: generators, inverses and conjugates."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self.names = Names(plan.centre)
        self.sigma: list[int] = list(plan.sigma)
        self.generators = [(self.names.name(p), p) for p in plan.generators]
        self._unit = identity(len(problem.integer))
        pool = self._closure()
        self._letters = [name for name, _ in pool]
        self._images = np.array([p for _, p in pool])
        self._moved = (self._images != self._unit).any(axis=0)
        self._integer = np.array(problem.integer + problem.integer[::-1], bool)
        self._centre = np.array([to_float(c) for c in plan.centre]) if plan.centre else np.zeros(len(self._unit))
        self._splits = 0
        self.by_stabiliser: Callable[[Prover, int | None], bool] | None = None

    def _closure(self) -> list[tuple[int, Permutation]]:
        pool = {p.tobytes(): (name, p) for name, p in self.generators}
        inverses = [inverse(p) for _, p in self.generators]
        for (name, _), back in zip(self.generators, inverses):
            if back.tobytes() not in pool:
                pool[back.tobytes()] = self.names.name((-name,)), back
        most = min(_MOST_IMAGES, _MOST_IMAGE_ENTRIES // len(self._unit))
        ordered = {*self._plan.blocks, *self._plan.sigma}
        swaps = [(name, p) for name, p in self.generators if not ordered.isdisjoint(support(p).tolist())]
        swaps = [(name, p) for name, p in swaps if (p[p] == self._unit).all()]
        for name, swap in swaps:
            for (letter, p), back in zip(self.generators, inverses):
                if len(pool) < most and (other := p[swap[back]]).tobytes() not in pool:
                    swaps.append((self.names.name((-letter, name, letter)), other))
                    pool[other.tobytes()] = swaps[-1]
        return list(pool.values())

    def entries(self, j: int) -> list[int] | None:
        """Return what a branching on the variable appends to sigma, or None if it cannot be part of the tree."""
        if j in self.sigma or ~j in self.sigma:
            return []
        bound = self._problem.bound
        if bound[j] is None:
            return None if bound[~j] is None else [~j]
        return [k for k in self._plan.blocks.get(j, (j,)) if k not in self.sigma]

    # Comparing a point with its images

    def _gaps(self, box: Box, images: Indices) -> tuple[Indices, Indices, Floats]:
        """Return sigma, its images, and by how much each image exceeds the point there, at the least."""
        sigma = np.array(self.sigma, np.intp)
        sigma = sigma[self._moved[sigma]]
        targets = images[..., sigma]
        highest = box.approximate - self._centre
        gaps = -highest[~targets] - highest[sigma]
        gaps[~self._integer[sigma] & (gaps < _CONTINUOUS_GAP)] = -np.inf
        gaps[targets == sigma] = 0
        return sigma, targets, gaps

    def dominate(self, prover: Prover, word: Word, permutation: Permutation) -> bool:
        """Refute the box if the permutation's image is greater on all of it."""
        box = prover.box
        sigma, targets, gaps = self._gaps(box, permutation)
        deciding = np.flatnonzero(gaps)
        if not len(deciding) or not gaps[deciding[0]] > 0:
            return False
        end = deciding[0] + 1
        moved = sigma[:end] != targets[:end]
        box.use_all(np.concatenate((sigma[:end][moved], ~targets[:end][moved])))
        self.names.used.update(word)
        prover.out.append((DOMINATE, word, ()))
        return True

    def _compare_all(self, prover: Prover) -> tuple[Indices, Indices, Floats] | None:
        """Refute the box with the first permutation that can. If none can, return the comparison."""
        sigma, targets, gaps = self._gaps(prover.box, self._images)
        if len(sigma):
            first = gaps[np.arange(len(gaps)), (gaps != 0).argmax(axis=1)]
            for k in np.flatnonzero(first > 0)[:1]:
                self.dominate(prover, (self._letters[k],), self._images[k])
                return None
        return sigma, targets, gaps

    # Refutation

    def refute(self, prover: Prover, literal: int | None, thorough: bool) -> bool:
        if not self.sigma or not (thorough or self._plan.lexicographic):
            return False
        if thorough and self.by_stabiliser and self.by_stabiliser(prover, literal):
            return True
        size, written = len(prover.box.trail), len(prover.out)
        self._splits = _MOST_SPLITS if thorough else 0
        try:
            run(self._refute(prover, thorough))
        except _Stuck:
            prover.box.undo(size)
            del prover.out[written:]
            return False
        return True

    def _refute(self, prover: Prover, thorough: bool) -> Work:
        base = len(prover.box.trail)
        for attempt in range(_MOST_ROUNDS):
            compared = self._compare_all(prover)
            if compared is None or (thorough and not attempt and self._by_orbit(prover, *compared)):
                break
            size = len(prover.box.trail)
            if self._propagate(prover, *compared):
                break
            if len(prover.box.trail) > size:
                continue
            if (thorough and self._by_orbit(prover, *compared)) or prover.propagate():
                break
            if len(prover.box.trail) == size:
                literal, value = self._split(prover.box, *compared)
                yield prover.split(literal, value, self._refute(prover, thorough), self._refute(prover, thorough))
                break
        else:
            raise _Stuck
        prover.unwind(base)

    def _propagate(self, prover: Prover, sigma: Indices, targets: Indices, gaps: Floats) -> bool:
        """Up to the first entry that is open, the image must not exceed the point. Tell whether bounds crossed."""
        box, centre = prover.box, self._centre
        reached = np.cumsum(gaps < 0, axis=1) - (gaps < 0) == 0
        highest = box.approximate - centre
        live = reached & (targets != sigma) & self._integer[sigma]
        for bounded, source in (targets, np.broadcast_to(sigma, targets.shape)), (~sigma, ~targets):
            bounded = np.broadcast_to(bounded, targets.shape)
            for k, position in zip(*np.nonzero(live & (highest[bounded] > highest[source]))):
                literal = int(bounded[k, position])
                value = round(highest[source[k, position]] + centre[literal])
                if box.improves(literal, value):
                    box.push(literal, value, partial(self._justify, prover, int(k)))
                    if box.crosses(literal):
                        prover.clash(literal)
                        return True
        return False

    def _justify(self, prover: Prover, k: int, literal: int, value: Any) -> None:
        prover.box.push(~literal, -value - 1, mark=ASSUMED)
        if not self.dominate(prover, (self._letters[k],), self._images[k]):
            prover.search()
        prover.box.pop()
        prover.out.append((ASSUME, ~literal, -value - 1))

    def _split(self, box: Box, sigma: Indices, targets: Indices, gaps: Floats) -> tuple[int, int]:
        """Split the first open entry of the permutation that is closest to showing a greater image."""
        ahead = np.cumsum(gaps > 0, axis=1) == 0
        distance = np.where((gaps > 0).any(axis=1), ((gaps < 0) & ahead).sum(axis=1), np.inf)
        self._splits -= 1
        if self._splits < 0 or not len(sigma) or distance.min() == np.inf:
            raise _Stuck
        k = int(distance.argmin())
        position = int((gaps[k] < 0).argmax())
        for literal in int(sigma[position]), ~int(targets[k, position]):
            high, low = box.bound[literal], box.bound[~literal]
            if self._integer[literal] and high is not None and low is not None and high + low > 0:
                return literal, int(high - low) // 2
        raise _Stuck

    def _by_orbit(self, prover: Prover, sigma: Indices, targets: Indices, gaps: Floats) -> bool:
        """Look for a product of permutations that lose nothing before some entry of sigma, and gain at it."""
        lowest = -(prover.box.approximate - self._centre)[::-1]
        safe = np.cumsum(gaps < 0, axis=1) - (gaps < 0) == 0
        for position in range(len(sigma) - 1, -1, -1):
            s = int(sigma[position])
            better = lowest > prover.box.approximate[s] - self._centre[s]
            if better.any():
                for path in paths(s, self._images[safe[:, position]], better):
                    chosen = np.flatnonzero(safe[:, position])[path]
                    if self.dominate(prover, *self._product(chosen)):
                        return True
        return False

    def _product(self, chosen: Sequence[int] | Indices) -> tuple[Word, Permutation]:
        permutation = self._unit
        for k in chosen:
            permutation = self._images[k][permutation]
        return tuple(self._letters[k] for k in chosen), permutation

    def witness(self, literal: int, target: int) -> tuple[Word, Number] | None:
        """Find a symmetry that puts the target at a literal of sigma and moves nothing before it; and its shift."""
        if literal not in self.sigma:
            return None
        before = self.sigma[: self.sigma.index(literal)]
        fixing = np.flatnonzero((self._images[:, before] == before).all(axis=1))
        for path in paths(literal, self._images[fixing], self._unit == target):
            centre = self._plan.centre
            return self._product(fixing[path])[0], centre[literal] - centre[target] if centre else 0
        return None


def paths(start: int, images: Indices, wanted: Any, most: int = 3) -> list[list[int]]:
    """Return shortest sequences of permutations that take a literal to one of the wanted ones."""
    found: list[list[int]] = []
    routes: dict[int, list[int]] = {start: []}
    queue = [start]
    for literal in queue:
        for k, image in enumerate(images[:, literal].tolist()):
            if image not in routes:
                routes[image] = [*routes[literal], k]
                queue.append(image)
                if wanted[image]:
                    found.append(routes[image])
                    if len(found) == most:
                        return found
    return found
