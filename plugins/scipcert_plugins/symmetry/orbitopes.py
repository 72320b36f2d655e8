"""Finding matrices of variables whose columns can be permuted at will, also inside a larger group."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from .permutations import Permutation, from_images, identity, inverse, support

Matrix = NDArray[np.intp]
_MOST_CANDIDATES = 12


def find_orbitopes(generators: Sequence[Permutation]) -> list[Matrix]:
    """Return matrices that share no variable, the widest first. Each has at least two columns."""
    found: list[Matrix] = []
    for swap in islice(_involutions(generators, found), _MOST_CANDIDATES):
        found.append(_grow(swap, generators))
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


def _grow(swap: Permutation, generators: Sequence[Permutation]) -> Matrix:
    """Conjugates of a column swap are column swaps. One that moves a known column to new variables adds a column."""
    moved = support(swap)
    height = len(moved) // 2
    conjugators = [(p, inverse(p)) for p in generators]
    columns: list[NDArray[np.intp]] = []
    placed = np.zeros(len(swap), bool)
    placed[moved] = True
    queue, seen = [swap], {swap[moved].tobytes() + moved.tobytes()}
    for current in queue:
        for p, back in conjugators:
            other = p[current[back]]
            cells = support(other)
            if (key := other[cells].tobytes() + cells.tobytes()) in seen:
                continue
            seen.add(key)
            old = cells[placed[cells]]
            if len(old) == height and not placed[other[old]].any():
                if not columns and not np.isin(swap[old], old).any():
                    columns = [old, swap[old]]
                for column in [c for c in columns if c[0] in old and np.isin(c, old).all()]:
                    columns.append(other[column])
                    placed[columns[-1]] = True
                    queue.append(other)
            elif len(queue) < 4 * len(columns) + 8:
                queue.append(other)
    if not columns:
        first = moved[moved < swap[moved]]
        columns = [first, swap[first]]
    matrix = np.column_stack(sorted(columns, key=lambda column: int(column.min())))
    return matrix[np.argsort(matrix[:, 0])]
