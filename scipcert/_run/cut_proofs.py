"""Proving the cuts of a harvest, oldest first, as each may rest on older ones.

Only those that bind at the end are wanted. But if some of them fail, the usual cause is that SCIP made them from cuts
which it has given up since. These are then proved too, as helpers. That is done only under a time limit: on models
that get solved, it cost more than it saved.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scipcert._prove.cuts.branching import CutProver, Proved
from scipcert._prove.refute.relaxation import Relaxation
from scipcert._support.processes import Tickets, can_fork, in_parallel
from scipcert._values.record import ProvedLine
from scipcert_checker.rows import Row
from scipcert_plugins.cuts.harvest import Found, Harvest
from scipcert_plugins.rounding import guessed, rounded

_MOST_NODES = 80
_WAVE = 40
_FEWEST_FOR_PARALLEL = 16
_MOST_WASTE, _SHARE_OF_WASTE = 1500, 0.3  # the nodes that failures may take, and their share of all
_MOST_LOSS, _MOST_LOSS_OF_BOUND = 0.15, 0.01  # of what the cuts gained for SCIP


class _Claim(NamedTuple):
    age: int
    found: Found
    identifier: int
    row: Row
    split: tuple[int, Row] | None  # with an identifier of its own


class CutProofs:
    """`cuts` and `recorded` hold what has been done so far, also if time runs out."""

    def __init__(self, relaxation: Relaxation, identifiers: Iterator[int], jobs: int) -> None:
        self._relaxation, self._identifiers, self._jobs = relaxation, identifiers, jobs
        self._prover = CutProver(relaxation)
        self._known = {side[1].key() for line in relaxation.lines[1:] for side in (line.lower, line.upper) if side}
        self._nodes = self._wasted = 0
        self.cuts: list[ProvedLine] = []
        self.recorded = Counter[str]()  # by family, helpers aside

    def prove(self, harvest: Harvest, for_bound: bool) -> None:
        """Helpers are called in at the end, if the failures have cost the LP much.

        A run that is likely to be stopped needs the cuts `for_bound`. It calls sooner, also once failures get dear.
        """
        found, failed, done = harvest.cuts, list[_Claim](), 0
        claims = self._claims(found, binding=True)
        has_helpers = self._relaxation.clock.remaining() < math.inf and not all(cut.binding for cut in found)
        self.recorded.update(claim.found.family for claim in claims)
        for tried, failures in self._waves(claims):
            done, failed = done + tried, failed + failures
            if for_bound and has_helpers and self._wasted > max(_MOST_WASTE, _SHARE_OF_WASTE * self._nodes):
                break
        most_loss = _MOST_LOSS_OF_BOUND if for_bound else _MOST_LOSS
        if failed and has_helpers and (done < len(claims) or self._falls_short(harvest, most_loss)):
            for _ in self._waves(sorted([*failed, *claims[done:], *self._claims(found, binding=False)])):
                pass

    def _falls_short(self, harvest: Harvest, share: float) -> bool:
        duals, relaxation = self._relaxation.solve(), self._relaxation
        wanted = min(harvest.value, relaxation.limit)
        return duals is not None and wanted - duals.value > share * (wanted - harvest.first)

    def _claims(self, found: Sequence[Found], binding: bool) -> list[_Claim]:
        """Return the exact rows that are new."""
        integer, box, claims = self._relaxation.integer, self._relaxation.box, []
        for age, one in enumerate(found):
            if one.binding == binding:
                row = guessed(one.cut, integer) or rounded(one.cut, box.approximate_root, integer)
                if row is not None and row.terms and row.key() not in self._known:
                    self._known.add(row.key())
                    identifier = next(self._identifiers)
                    split = (next(self._identifiers), one.split) if one.split else None
                    claims.append(_Claim(age, one, identifier, row, split))
        return claims

    def _waves(self, claims: list[_Claim]) -> Iterator[tuple[int, list[_Claim]]]:
        """Several processes share what they have proved after each wave. Yield its size, and its failures."""
        relaxation = self._relaxation
        jobs = self._jobs if len(claims) >= _FEWEST_FOR_PARALLEL and can_fork() else 1
        size = _WAVE * jobs if jobs > 1 else 1
        for start in range(0, len(claims), size):
            wave = claims[start : start + size]
            proofs = self._prove_wave(wave, jobs)
            for k, proved in sorted(proofs.items()):
                proved.steps.pack(0, len(proved.steps) - 1, fewest=0)
                needs, found = relaxation.identifiers[proved.lines, 0].tolist(), wave[k].found
                frames = proved.steps.frames()
                self.cuts.append(ProvedLine(proved.line, frames, found.family, needs, helper=not found.binding))
                relaxation.extend([proved.line])
            yield len(wave), [claim for k, claim in enumerate(wave) if k not in proofs]

    def _prove_wave(self, wave: list[_Claim], jobs: int) -> dict[int, Proved]:
        tickets, prover = Tickets(len(wave)) if jobs > 1 else None, self._prover

        def attempt(claim: _Claim) -> tuple[Proved | None, int]:
            before = prover.nodes
            return prover.prove(claim.identifier, claim.row, _MOST_NODES, split=claim.split), prover.nodes - before

        def work() -> dict[int, tuple[Proved | None, int]]:
            return {k: attempt(claim) for k, claim in enumerate(wave) if tickets is None or tickets.take(k)}

        tried = {k: one for share in in_parallel(jobs, work, self._relaxation.clock.tick) for k, one in share.items()}
        self._nodes += sum(nodes for _, nodes in tried.values())
        self._wasted += sum(nodes for proved, nodes in tried.values() if not proved)
        return {k: proved for k, (proved, _) in tried.items() if proved}
