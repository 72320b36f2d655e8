"""Cuts are proved, written only if used, and never block the verdict."""

from fractions import Fraction

import numpy as np
import pytest

import instances
from scipcert._elaborate import solving
from scipcert._elaborate.cuts import root, splits
from scipcert._options import SYMMETRY_MODES
from scipcert_plugins.cuts import gomory
from scipcert_plugins.cuts.rounding import FloatCut
from tests.scipcert.enumeration import certified

LOT_SIZING = instances.lot_sizing(2, 8)


@pytest.fixture(scope="module")
def without_cuts(tmp_path_factory):
    return certified(LOT_SIZING, tmp_path_factory.mktemp("plain"), cuts=False)


def test_scips_cuts_shrink_the_tree(without_cuts, tmp_path):
    result = certified(LOT_SIZING, tmp_path)
    assert result.objective == without_cuts.objective
    assert without_cuts.cuts == {}
    assert 3 * result.scip.nodes < without_cuts.scip.nodes
    assert result.cuts["c-mir"]["recorded"] >= result.cuts["c-mir"]["justified"] >= result.cuts["c-mir"]["used"] > 0


def test_the_tree_restarts_when_the_cuts_arrive(without_cuts, tmp_path, monkeypatch):
    monkeypatch.setattr(solving.Background, "ready", lambda self: True)
    result = certified(LOT_SIZING, tmp_path, jobs=3)
    assert result.objective == without_cuts.objective
    assert result.cuts["c-mir"]["used"] > 0


@pytest.mark.parametrize("excess", [1e-7, 0.5])
def test_invalid_cuts_are_weakened_or_left_out(excess, without_cuts, tmp_path, monkeypatch):
    harvest = root.harvest

    def too_strong(*arguments):
        found = harvest(*arguments)
        cuts = [
            (name, FloatCut(c.columns, c.values, c.side + excess * np.abs(c.values).max())) for name, c in found.cuts
        ]
        return found._replace(cuts=cuts)

    monkeypatch.setattr(root, "harvest", too_strong)
    result = certified(LOT_SIZING, tmp_path)
    counts = result.cuts["c-mir"]
    assert result.objective == without_cuts.objective
    assert counts["justified"] == (counts["recorded"] if excess < 1e-6 else 0)


def test_local_gomory_cuts_are_proved_from_their_records(tmp_path, monkeypatch):
    depths, retire = [], splits.SplitCuts.retire

    def watched(self, index):
        before = self._prover.counts["lp"]
        retire(self, index)
        if self._relaxation.used[index]:
            depths.append(
                sum(
                    mark == 1 or cause is None
                    for (_, cause, *_), mark in zip(self._prover.box.trail, self._prover.box.marks)
                )
            )
            assert self._prover.counts["lp"] == before

    monkeypatch.setattr(gomory, "_DEPTH_STEP", 1)
    monkeypatch.setattr(gomory, "_NODE_SPACING", 1)
    monkeypatch.setattr(splits.SplitCuts, "retire", watched)
    model = instances.knapsack(25, 3, seed=1)
    result = certified(model, tmp_path, settings={"separating/maxroundsroot": 0})
    assert result.objective == certified(model, tmp_path, cuts=False).objective
    assert result.cuts["gomory"]["used"] == len(depths)
    assert len(set(depths)) > 1


@pytest.mark.parametrize("mode", SYMMETRY_MODES)
def test_cuts_go_with_every_symmetry_mode(mode, tmp_path):
    result = certified(instances.covering_design(6, 3, 2), tmp_path, symmetry=mode)
    assert result.objective == Fraction(6)
    assert sum(family["used"] for family in result.cuts.values()) > 0
