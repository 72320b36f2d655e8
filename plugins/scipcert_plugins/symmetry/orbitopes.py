"""Finding matrices of variables whose columns can be permuted at will, also inside a larger group."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from .permutations import Permutation, from_images, identity, support

Matrix = NDArray[np.intp]
_MOST_CANDIDATES = 12


def find_orbitopes(generators: Sequence[Permutation]) -> list[Matrix]:
    """Return matrices that share no variable, the widest first. Each has at least two columns."""
    found: list[Matrix] = []
    images = np.array([p[: len(p) // 2] for p in generators])
    for swap in islice(_involutions(generators, found), _MOST_CANDIDATES):
        found.append(_grow(swap, images))
    chosen: list[Matrix] = []
    for matrix in sorted(found, key=lambda m: (-m.shape[1], m.shape[0])):
        if not any(np.isin(matrix, other).any() for other in chosen):
            chosen.append(matrix)
    return chosen


def column_swaps(matrix: Matrix, size: int) -> list[Permutation]:
    """Return the swaps of adjacent columns."""
    pairs = (matrix[:, k : k + 2] for k in range(matrix.shape[1] - 1))
    return [from_images(size, pair.ravel(), pair[:, ::-1].ravel()) for pair in pairs]


def _involutions(generators: Sequence[Permutation], known: list[Matrix]) -> Iterator[Permutation]:
    """Yield the generators' powers of order two, smallest first, but not the column swaps of the known matrices."""
    candidates = [swap for swap in map(_power_of_order_two, generators) if swap is not None]
    for swap in sorted(candidates, key=lambda p: len(support(p))):
        if not any(_swaps_columns(swap, matrix) for matrix in known):
            yield swap


def _power_of_order_two(permutation: Permutation) -> Permutation | None:
    unit, power, powers = identity(len(permutation) // 2), permutation, [permutation]
    while (power != unit).any() and len(powers) <= math.factorial(4):
        power = permutation[power]
        powers.append(power)
    return powers[len(powers) // 2 - 1] if (power == unit).all() and len(powers) % 2 == 0 else None


def _swaps_columns(swap: Permutation, matrix: Matrix) -> bool:
    moved = (swap[matrix] != matrix).all(axis=0)
    return bool(moved.sum() == 2 and len(support(swap)) == 2 * len(matrix))


def _grow(swap: Permutation, images: Matrix) -> Matrix:
    """Conjugates of a column swap are column swaps. One that moves a known column to new variables adds a column.

    A swap is kept as two rows of variables that trade places. `images` has a row per generator.
    """
    moved = support(swap)
    first = moved[moved < swap[moved]]
    columns: dict[frozenset[int], list[int]] = {}
    placed = set(moved.tolist())
    queue, seen = [np.array([first, swap[first]])], set()
    for current in queue:
        conjugates = images[:, current]
        for other in conjugates[(conjugates != current).any(axis=(1, 2))]:
            partner = dict(zip(other.ravel().tolist(), other[::-1].ravel().tolist()))
            if (key := frozenset(partner.items())) in seen:
                continue
            seen.add(key)
            old = sorted(placed & partner.keys())
            if len(old) == len(first) and placed.isdisjoint(map(partner.__getitem__, old)):
                if not columns and set(old).isdisjoint(opposite := swap[old].tolist()):
                    columns = {frozenset(old): old, frozenset(opposite): opposite}
                if column := columns.get(frozenset(old)):
                    new = [partner[j] for j in column]
                    columns[frozenset(new)] = new
                    placed.update(new)
                    queue.append(other)
            elif len(queue) < 4 * len(columns) + 8:
                queue.append(other)
    matrix = np.array(sorted(columns.values() or queue[0].tolist(), key=min), np.intp).T
    return matrix[np.argsort(matrix[:, 0])]
