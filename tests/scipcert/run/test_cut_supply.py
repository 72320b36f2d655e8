"""When the root's cuts are looked for, and what a tree takes from them."""

import math

import pytest

import instances
from scipcert._run import cut_rounds, cut_supply, root_cuts, schedule, setup
from scipcert._run.cut_supply import CutSupply
from scipcert._support.processes import Background
from scipcert_plugins.clock import Clock
from tests.scipcert.enumeration import NO_HEURISTICS, certified

LOT_SIZING = instances.lot_sizing(3, 8)


@pytest.fixture(autouse=True)
def trees(monkeypatch):
    """Have SCIP wait for each round of cuts, and list how many each of its trees gets."""
    counts, solve = [], schedule.TreeRun.solve
    monkeypatch.setattr(Background, "ready", lambda self: True)
    monkeypatch.setattr(
        schedule.TreeRun,
        "solve",
        lambda run, record, *rest: counts.append(len(record.lemmas)) or solve(run, record, *rest),
    )
    return counts


def test_a_generous_limit_brings_no_further_rounds(tmp_path, trees):
    for name, limit in ("free", None), ("limited", 1e6):
        certified(LOT_SIZING, tmp_path, time_limit=limit, proof=tmp_path / name)
    assert (tmp_path / "free").read_bytes() == (tmp_path / "limited").read_bytes() and len(trees) == 2


@pytest.fixture
def late(monkeypatch):
    """The first round stops early, and further ones are due at once."""
    find = root_cuts.find_root_cuts
    monkeypatch.setattr(cut_supply, "_FURTHER_FROM", 0)
    monkeypatch.setattr(
        cut_supply,
        "find_root_cuts",
        lambda problem, _, *rest, **more: find(problem, {"separating/maxroundsroot": 1}, *rest, **more),
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_tree_that_does_not_get_on_starts_again_with_further_cuts(jobs, tmp_path, trees, late, monkeypatch):
    monkeypatch.setattr(cut_supply, "_GETTING_ON", math.inf)
    optimum = certified(LOT_SIZING, tmp_path).objective
    result = certified(LOT_SIZING, tmp_path, time_limit=1e6, jobs=jobs, settings=NO_HEURISTICS)
    assert result.objective == optimum and len(trees) == 2 + jobs and trees[-1] > trees[-2] > 0
    assert all(family["recorded"] >= family["justified"] for family in result.cuts.values())


def test_a_tree_that_gets_on_is_left_alone(tmp_path, trees, late, monkeypatch):
    monkeypatch.setattr(cut_supply, "_GETTING_ON", -math.inf)
    monkeypatch.setattr(cut_rounds, "find_root_cuts", None)
    assert certified(LOT_SIZING, tmp_path, time_limit=1e6).status == "optimal" and len(trees) == 1


@pytest.fixture
def unused(monkeypatch):
    monkeypatch.setattr(CutSupply, "_pays", lambda *given: False)


def test_a_tree_without_the_cuts_still_learns_which_fail(tmp_path, trees, unused, monkeypatch):
    told, separate = [], setup.separate_in_tree
    monkeypatch.setattr("scipcert._run.cut_proofs._MOST_NODES", 0)
    monkeypatch.setattr(setup, "separate_in_tree", lambda *given: told.append(given[1]) or separate(*given))
    certified(LOT_SIZING, tmp_path, jobs=2, settings={"limits/nodes": 5})
    assert trees == [0] and "c-mir" in told[0]


def test_a_tree_without_the_cuts_still_gets_their_solution(tmp_path, trees, unused, monkeypatch):
    """All of the tree's own may hold only within SCIP's tolerance."""
    monkeypatch.setattr("scipcert._elaborate.closing.Closing.take_solutions", lambda self: None)
    result = certified(LOT_SIZING, tmp_path, jobs=2, settings={"limits/nodes": 1})
    assert trees == [0] and result.upper is not None


@pytest.mark.parametrize(("timed_out", "processes"), [(False, 1), (True, 2)])
def test_cuts_that_are_short_of_time_are_proved_on_every_core(timed_out, processes, tmp_path, monkeypatch):
    harvest, proofs, note = root_cuts.harvest, root_cuts.CutProofs, tmp_path / "jobs"
    monkeypatch.setattr(root_cuts, "harvest", lambda *given: harvest(*given)._replace(timed_out=timed_out))
    monkeypatch.setattr(root_cuts, "CutProofs", lambda *given: note.write_text(str(given[-1])) and proofs(*given))
    assert certified(LOT_SIZING, tmp_path, jobs=2).cuts["c-mir"]["used"] > 0 and int(note.read_text()) == processes


def test_a_branch_of_the_clock_has_its_own_stage_and_hears_ctrl_c():
    clock = Clock(1000)
    branch = clock.branch(0.1)
    assert branch.left() <= 100 < clock.left() and branch.remaining() > 900
    clock.interrupt()
    assert branch.left() <= 0 and branch.remaining() <= 10
