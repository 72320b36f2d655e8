"""Presolving keeps the symmetries of a model, also where a work limit stops it."""

import random
from dataclasses import replace

import igraph
import pytest

import instances
from scipcert._presolve import probing
from scipcert_checker.model import Constraint, Model
from tests.scipcert.presolve.replaying import checked, live_variables
from tests.scipcert.presolve.test_random import random_model


def graph_of(problem):
    """Return a coloured graph with the problem's automorphisms. Its first vertices are the live variables."""
    live = {j: vertex for vertex, j in enumerate(live_variables(problem))}
    labels = [(problem.integer[j], problem.bound[j], problem.bound[~j], problem.objective.get(j)) for j in live]
    edges = []
    for terms, side, _ in {row.key() for row in problem.rows.values()}:
        centre = len(labels)
        labels.append(("row", side))
        for j, a in terms:
            edges += [(centre, len(labels)), (len(labels), live[j])]
            labels.append(("entry", a))
    colours = {label: colour for colour, label in enumerate(set(labels))}
    return igraph.Graph(len(labels), edges), [colours[label] for label in labels]


def group_size(problem):
    graph, colours = graph_of(problem)
    return int(graph.count_automorphisms(color=colours))


@pytest.mark.parametrize(
    "model",
    [
        instances.pigeonhole(6, 5),
        instances.mycielski(4, 4),
        instances.bin_packing(8, 4),
        instances.covering_design(7, 3, 2),
        instances.steiner(15),
        instances.ramsey(6, 3, 4),
        instances.machines(7, 3),
    ],
)
def test_group_does_not_shrink(model):
    before = group_size(checked(model, reduce=False).problem)
    assert group_size(checked(model).problem) >= before > 1


def shuffled(model, rng):
    old = rng.sample(range(len(model.names)), len(model.names))
    new = {j: k for k, j in enumerate(old)}

    def moved(terms):
        return {new[j]: terms[j] for j in rng.sample(list(terms), len(terms))}

    rows = [replace(row, terms=moved(row.terms)) for row in rng.sample(model.constraints, len(model.constraints))]
    columns = {name: [getattr(model, name)[j] for j in old] for name in ("names", "lower", "upper", "integer")}
    return replace(model, constraints=rows, objective=moved(model.objective), **columns)


def copies(model, count, limit=2):
    """Return copies of the model, side by side, with a row that joins them."""
    n = len(model.names)
    joined = Model(model.names * count, model.lower * count, model.upper * count, model.integer * count)
    for start in range(0, count * n, n):
        joined.objective |= {start + j: c for j, c in model.objective.items()}
        for row in model.constraints:
            joined.constraints.append(replace(row, terms={start + j: a for j, a in row.terms.items()}))
    joined.constraints.append(Constraint("join", dict.fromkeys(range(0, count * n, n), 1), None, limit))
    return joined


def test_merged_bounds_do_not_depend_on_the_order():
    """x = y, where another row implies the bound of x, which is too near that of y to be propagated."""
    rows = [Constraint("equal", {0: 1, 1: -1}, 0, 0), Constraint("share", {0: 1, 2: 1, 3: 1}, None, 99)]
    model = Model(list("xyuv"), [0] * 4, [99, 100, 50, 60], [False, False, True, True], rows, {0: -1, 2: -2, 3: -3})
    for seed in range(10):
        assert group_size(checked(shuffled(copies(model, 3, limit=250), random.Random(seed))).problem) == 6


@pytest.mark.parametrize("patience", [20, 10**4])
def test_copies_stay_interchangeable(patience, monkeypatch):
    monkeypatch.setattr(probing, "_PATIENCE", patience)
    nontrivial = 0
    for seed in range(100):
        rng = random.Random(seed)
        result = checked(shuffled(copies(random_model(rng, confined=False), 3), rng))
        if not result.infeasible and result.problem.rows:
            assert group_size(result.problem) % 6 == 0, seed
            nontrivial += 1
    assert nontrivial > 20
