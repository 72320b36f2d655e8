"""Cuts are proved, written only if used, and never block the verdict."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import instances
from instances.building import add_row, add_variable
from scipcert._prove.cuts import splits
from scipcert._prove.refute.refuter import Refuter
from scipcert._run import cut_proofs, root_cuts, schedule
from scipcert._values.options import SYMMETRY_MODES
from scipcert_checker.model import Model
from scipcert_plugins.cuts import separator
from scipcert_plugins.native.tableau import Tableau, lp_variables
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
    monkeypatch.setattr(schedule.Background, "ready", lambda self: True)
    result = certified(LOT_SIZING, tmp_path, jobs=3)
    assert result.objective == without_cuts.objective
    assert result.cuts["c-mir"]["used"] > 0


@pytest.mark.parametrize("excess", [1e-7, 0.5])
def test_invalid_cuts_are_weakened_or_left_out(excess, without_cuts, tmp_path, monkeypatch):
    harvest = root_cuts.harvest

    def too_strong(*arguments):
        found = harvest(*arguments)
        cuts = [
            one._replace(cut=one.cut._replace(side=one.cut.side + excess * np.abs(one.cut.values).max()))
            for one in found.cuts
        ]
        return found._replace(cuts=cuts)

    monkeypatch.setattr(root_cuts, "harvest", too_strong)
    result = certified(LOT_SIZING, tmp_path)
    counts = result.cuts["c-mir"]
    assert result.objective == without_cuts.objective
    assert counts["justified"] == (counts["recorded"] if excess < 1e-6 else 0)


def signed_graph(vertices, edges):
    """Delete the fewest edges, so that the others agree with two sides. Its zero-half cuts rest on earlier ones."""
    model, rng = Model(), Random(0)
    sides = [add_variable(model, f"v{j}") for j in range(vertices)]
    for k in range(edges):
        (u, v), gone, differ = rng.sample(sides, 2), add_variable(model, f"e{k}", cost=1), rng.random() < 0.5
        add_row(model, f"a{k}", {u: 1, v: 1 if differ else -1, gone: 1}, lower=int(differ))
        add_row(model, f"b{k}", {u: -1, v: -1 if differ else 1, gone: 1}, lower=-int(differ))
    return model


@pytest.mark.parametrize("trigger", [{"_MOST_WASTE": 0, "_SHARE_OF_WASTE": 0}, {"_MOST_LOSS": 0}])
def test_cuts_that_scip_gave_up_help_to_prove_the_others(trigger, tmp_path, monkeypatch):
    def wanted(**limits):
        for name, value in ({"_MOST_NODES": 3, "_MOST_WASTE": math.inf, "_MOST_LOSS": math.inf} | limits).items():
            monkeypatch.setattr(cut_proofs, name, value)
        monkeypatch.setattr(
            root_cuts, "harvest", lambda *given: harvest(*given)._replace(timed_out="_MOST_WASTE" in limits)
        )
        certified(signed_graph(60, 120), tmp_path, settings={"limits/nodes": 1}, symmetry="off", time_limit=1e6)
        return sum(not cut.helper for cut in proofs[-1].cuts), any(cut.helper for cut in proofs[-1].cuts)

    proofs, harvest = [], root_cuts.harvest
    monkeypatch.setattr(cut_proofs, "_MOST_LOSS_OF_BOUND", math.inf)
    monkeypatch.setattr(
        root_cuts, "CutProofs", lambda *given: proofs.append(cut_proofs.CutProofs(*given)) or proofs[-1]
    )
    (alone, helped_first), (together, helped) = wanted(), wanted(**trigger)
    assert alone < together and helped and not helped_first


def test_local_split_cuts_are_proved_from_their_records(tmp_path, monkeypatch):
    depths = []

    def watched(refuter, cut, split):
        before = refuter.counts["lp"]
        splits.prove_split(refuter, cut, split)
        depths.append(
            sum(mark == 1 or cause is None for (_, cause, *_), mark in zip(refuter.box.trail, refuter.box.marks))
        )
        assert refuter.counts["lp"] == before

    monkeypatch.setattr(separator, "_DEPTH_STEP", 1)
    monkeypatch.setattr(separator, "_NODE_SPACING", 1)
    monkeypatch.setattr("scipcert._elaborate.lemmas.prove_split", watched)
    model = instances.knapsack(25, 3, seed=1)
    result = certified(model, tmp_path, settings={"separating/maxroundsroot": 0})
    assert result.objective == certified(model, tmp_path, cuts=False).objective
    assert result.cuts["gomory"]["used"] + result.cuts["mir"]["used"] == len(depths)
    assert len(set(depths)) > 1


def test_a_long_knapsack_row_is_rounded(tmp_path):
    model = Model(maximize=True)
    weights = {add_variable(model, f"x{j}", cost=10 + j % 3): 10 + j % 3 for j in range(60)}
    add_row(model, "capacity", {j: weight * 100 + j % 7 for j, weight in weights.items()}, upper=30_550)
    result = certified(model, tmp_path, presolve=False, symmetry="off", settings={"separating/maxroundsroot": 0})
    assert result.objective == 305
    assert result.cuts["mir"]["used"] > 0


def test_fixings_between_rounds_of_cuts_take_no_lp_solve(tmp_path, monkeypatch):
    """SCIP fixes variables by the reduced costs of each round, and the next round's cuts rest on these fixings."""
    refuted, refute = [], Refuter.refute

    def watched(self, reasons=(), method=None, literal=None, **more):
        refuted.append(literal)
        refute(self, reasons, method, literal, **more)

    monkeypatch.setattr(Refuter, "refute", watched)
    result = certified(instances.knapsack(300, 1, seed=2), tmp_path, presolve=False)
    assert result.cuts["mir"]["used"] > 0
    assert sum(literal is not None for literal in refuted) < 150  # strong branching's; nearly all 300 items get fixed


@pytest.mark.parametrize("mode", SYMMETRY_MODES)
def test_cuts_go_with_every_symmetry_mode(mode, tmp_path):
    result = certified(instances.covering_design(6, 3, 2), tmp_path, symmetry=mode)
    assert result.objective == Fraction(6)
    assert sum(family["used"] for family in result.cuts.values()) > 0


def test_the_tableau_has_scips_point_after_a_dive(tmp_path, monkeypatch):
    points, separate = [], separator.Separator._separate

    def after_a_dive(self):
        if not points:
            model, instance = self.model, self._instance
            arguments = (
                instance.scip,
                instance.variables,
                lp_variables(instance.scip, instance.index),
                instance.bounds_in_scip,
            )
            points.append(Tableau(*arguments).point)
            model.startDive()
            model.chgVarUbDive(model.getLPBranchCands()[0][0], 0)
            model.solveDiveLP()
            model.endDive()
            points.append(Tableau(*arguments).point)
        return separate(self)

    monkeypatch.setattr(separator.Separator, "_separate", after_a_dive)
    result = certified(instances.knapsack(15, 3), tmp_path, settings={"separating/maxroundsroot": 0})
    assert (points[0] % 1).any()
    assert points[1] == pytest.approx(points[0])
    assert result.cuts["gomory"]["recorded"] > 0
