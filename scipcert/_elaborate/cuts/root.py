"""The root's cuts: SCIP separates them, and those that get proved become lines of the relaxation."""

from collections.abc import Iterator, Sequence

from scipcert._processes import Tickets, can_fork, in_parallel
from scipcert_checker.rows import Row
from scipcert_plugins.cuts.rounding import FloatCut, guessed, rounded

from ..lemmas import Lemmas
from ..relaxation import Relaxation
from .proving import CutProver, Proved

import os

_MOST_NODES = int(os.environ.get("MN", 60))
_WAVE = 40
_FEWEST_FOR_PARALLEL = 16


def prove_cuts(
    relaxation: Relaxation,
    cuts: Sequence[tuple[str, FloatCut]],
    lemmas: Lemmas,
    identifiers: Iterator[int],
    jobs: int,
) -> None:
    """A cut may rest on older ones, so the processes share what they have proved after each wave of cuts."""
    integer, known = (
        relaxation.integer,
        {side[1].key() for line in relaxation.lines[1:] for side in (line.lower, line.upper) if side},
    )
    pending: list[tuple[str, int, Row]] = []
    for family, cut in cuts:
        row = guessed(cut, integer) or rounded(cut, relaxation.box.approximate_root, integer)
        if row is not None and row.terms and row.key() not in known:
            known.add(row.key())
            pending.append((family, next(identifiers), row))
            lemmas.counts[family, "recorded"] += 1
    prover = CutProver(relaxation)
    jobs = jobs if len(pending) >= _FEWEST_FOR_PARALLEL and can_fork() else 1
    size = _WAVE * jobs if jobs > 1 else len(pending) or 1
    for start in range(0, len(pending), size):
        wave = pending[start : start + size]
        for k, proved in sorted(_prove_wave(prover, wave, jobs).items()):
            lemmas.add(len(relaxation.lines), proved.line, proved.frames, wave[k][0], proved.needs)
            relaxation.extend([proved.line])
            prover.learn(proved.line)


def _prove_wave(prover: CutProver, wave: list[tuple[str, int, Row]], jobs: int) -> dict[int, Proved]:
    tickets = Tickets(len(wave)) if jobs > 1 else None

    def work() -> dict[int, Proved]:
        mine = (k for k in range(len(wave)) if tickets is None or tickets.take(k))
        return {k: proved for k in mine if (proved := prover.prove(*wave[k][1:], _MOST_NODES))}

    return {k: proved for share in in_parallel(jobs, work, prover.relaxation.clock.tick) for k, proved in share.items()}
