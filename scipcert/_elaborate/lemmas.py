"""Lines that were proved before the tree. Their proofs are written only if the tree's proof comes to use them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scipcert._encoding import Frame, Step


class _Lemma(NamedTuple):
    frames: list[Frame]
    family: str
    needs: Sequence[int]


class Lemmas:
    def __init__(self) -> None:
        self._lemmas: dict[int, _Lemma] = {}
        self.bounds: list[Step] = []
        self.written: Counter[str] = Counter()

    def add(self, line: int, frames: list[Frame], family: str, needs: Sequence[int] = ()) -> None:
        """A lemma may need the lines before its own."""
        self._lemmas[line] = _Lemma(frames, family, needs)

    def frames(self, used: NDArray[np.bool_]) -> list[Frame]:
        for line, lemma in reversed(self._lemmas.items()):
            if used[line]:
                used[list(lemma.needs)] = True
        needed = [lemma for line, lemma in self._lemmas.items() if used[line]]
        self.written = Counter(lemma.family for lemma in needed)
        return [frame for lemma in needed for frame in lemma.frames]
