"""The bound of a stopped run: the level that it aims at, and what it settles for."""

import os
from types import SimpleNamespace

import numpy as np
import pytest

import instances
from scipcert._elaborate import bounds, subtrees
from scipcert._elaborate.bounds import _Attempts, better
from scipcert._elaborate.concessions import Concessions, lines_in_use
from scipcert._pipeline import closing
from scipcert._values.record import Closure, Rates
from scipcert_plugins.clock import Clock
from scipcert_plugins.cuts import separator
from scipcert_plugins.native.lp import Multipliers
from scipcert_plugins.trace import ROOT, Node, pack
from tests.scipcert.enumeration import certified

RISING = np.arange(1001.0)
LOT_SIZING = instances.lot_sizing(3, 10)
# SCIP's cuts come only in the tree, where they are claims.
CUTS_IN_TREE = {
    "separating/maxroundsroot": 0,
    "separating/aggregation/freq": 1,
    "separating/cmir/freq": 1,
    "branching/pscost/priority": 10**6,
}


def aim(seconds, pace, levels):
    attempts = SimpleNamespace(_clock=SimpleNamespace(remaining=lambda: seconds))
    return levels[_Attempts._affordable(attempts, pace, levels)]


def test_the_cost_of_the_root_counts_once():
    assert aim(10, Rates(root=2, branching=0.001, branchings=1000, level=0), RISING) == 1000
    assert aim(10, Rates(root=2, branching=0.5, branchings=1000, level=0), RISING) == 7


def test_the_level_in_hand_is_not_aimed_at_again():
    plateau = np.array([5.0] * 300 + [6.0, 7.0])
    assert aim(1, Rates(root=0, branching=0.1, branchings=301, level=5), plateau) == 6


def at_the_root(folder, **options):
    result = certified(LOT_SIZING, folder, settings={"limits/nodes": 1}, **options)
    assert result.status == "bounds"
    return result


def test_with_no_time_left_the_bound_is_that_of_the_cuts(tmp_path, monkeypatch):
    elaborate, floors = closing.elaborate, []

    def too_late(record, jobs, clock, *rest, **more):
        floors.append(record.floor)
        return elaborate(record, jobs, Clock(0), *rest, **more)

    plain, whole = at_the_root(tmp_path, cuts=False), at_the_root(tmp_path, time_limit=1e6)
    monkeypatch.setattr(closing, "elaborate", too_late)
    monkeypatch.setattr(bounds, "_GRACE", 1e6)
    late = at_the_root(tmp_path, time_limit=1e6)
    assert floors[0] and late.repair_nodes == 0 and late.upper == whole.upper
    assert at_the_root(tmp_path, cuts=False).lower is not None
    assert whole.lower >= late.lower > (plain.lower + 4 * whole.lower) / 5


@pytest.fixture
def as_if_stopped(tmp_path, monkeypatch):
    """Give a function that solves with cuts in the tree, and then aims at the optimum as a stopped run would."""
    monkeypatch.setattr(separator.Separator, "_is_worthwhile", lambda self, node: False)
    monkeypatch.setattr(subtrees, "_FEWEST_NODES", 4)
    monkeypatch.setattr(_Attempts, "finished", lambda self: None)
    monkeypatch.setattr(_Attempts, "_affordable", lambda self, pace, levels: len(levels) - 1)
    monkeypatch.setattr(bounds, "_TRIAL", 1)
    return lambda jobs: certified(instances.lot_sizing(2, 10), tmp_path, settings=CUTS_IN_TREE, jobs=jobs)


@pytest.mark.parametrize("jobs", [1, 2])
def test_out_of_patience_a_lower_bound_takes_the_place_of_search(jobs, as_if_stopped, monkeypatch):
    whole = as_if_stopped(jobs)
    assert whole.status == "optimal" and whole.cuts["tree-c-mir"]["used"] > 0
    monkeypatch.setattr(Concessions, "is_due", lambda self: True)
    result = as_if_stopped(jobs)
    assert result.status == "bounds" and result.repair_nodes == result.cuts["tree-c-mir"]["justified"] == 0
    assert 0 < result.lower < whole.lower


@pytest.mark.parametrize("main_is_late", [True, False])
def test_processes_may_disagree_on_cuts_and_cutoff(main_is_late, as_if_stopped, monkeypatch):
    """Each proves the cuts at the top of the tree for itself, and concedes for itself, as time allows."""
    main = os.getpid()
    monkeypatch.setattr(subtrees.Tickets, "take", lambda self, number: os.getpid() != main)
    monkeypatch.setattr(Concessions, "is_due", lambda self: (os.getpid() == main) == main_is_late)
    assert as_if_stopped(2).status == "bounds"


def test_the_aim_falls_as_time_runs_out():
    cutoffs, patience = [], SimpleNamespace(left=lambda: 1)
    concessions = Concessions(
        SimpleNamespace(lower_cutoff=cutoffs.append), lambda level, margin: level, RISING, patience
    )
    concessions.retreat(5)
    assert cutoffs == [1000]
    for overdue in 2, 2.01, 3.9:
        patience.left = lambda overdue=overdue: -overdue
        concessions.retreat(4 - overdue)
    assert cutoffs == [1000, 125, 0]


def test_only_the_lines_of_nodes_below_the_cutoff_are_in_use():
    def node(value, line, *children):
        duals = pack(Multipliers(value, np.array([line]), np.ones(1)))
        return Node(duals=(duals,), children=tuple((child, []) for child in children))

    nodes = {ROOT: node(0, 10, 2, 3), 2: node(5, 20, 4, 5), 4: node(9, 40)}
    assert lines_in_use(nodes, 4) == {10, 20} and lines_in_use(nodes, 6) == {10, 20, 40}


def test_the_higher_bound_goes_with_the_better_point():
    high, low = Closure([], cutoff=5, point=[9], value=9), Closure([], cutoff=3, point=[7], value=7)
    assert better(high, low) == better(low, high) == Closure([], cutoff=5, point=[7], value=7)
