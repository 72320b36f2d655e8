"""Random small models: the checker accepts the steps, and enumeration agrees with the presolved problem."""

import math
import random
from collections import Counter

import pytest
from gmpy2 import mpq

from scipcert_checker.model import Constraint, Model, simplest
from scipcert_checker.rules.conclusion import solution
from scipcert_checker.state import State
from tests.scipcert.enumeration import best_points
from tests.scipcert.presolve.replaying import checked, live_variables

WINDOW = 4  # integer variables are enumerated from -WINDOW to WINDOW


def random_model(rng, confined, size=1):
    """If `confined`, rows keep the integer variables within the window even where their bounds do not.

    Only models of size 1 are small enough to enumerate.
    """
    n = rng.randint(2, 7) * size
    model = Model(names=[f"x{j}" for j in range(n)], constant=rng.randint(-2, 2), maximize=rng.random() < 0.5)
    kinds = rng.choice(["b", "bbbc", "bbic", "bicc", "bii"])
    point = []
    for j in range(n):
        kind = rng.choice(kinds)
        if kind != "b" and sum(lower != 0 or upper != 1 for lower, upper in zip(model.lower, model.upper)) >= 3 * size:
            kind = "b"
        lower, upper = 0, 1
        if kind != "b":
            lower, upper = rng.choice([-3, -1, 0, 0, mpq(-3, 2)]), rng.choice([0, 2, 3, mpq(7, 3)])
        point.append(rng.randint(math.ceil(lower), math.floor(upper)))
        if kind != "b" and rng.random() < 0.5:
            lower, upper = rng.choice([(lower, None), (None, upper), (None, None)])
            if kind == "i" and confined:
                model.constraints.append(Constraint("window", {j: 2}, -2 * WINDOW, 2 * WINDOW + 1))
        model.lower.append(lower)
        model.upper.append(upper)
        model.integer.append(kind != "c")
        if rng.random() < 0.75:
            model.objective[j] = rng.choice([-3, -1, 1, 1, 2, mpq(1, 3)])
    sizes = rng.choice([[1], [1, 1, 2, 3], [1, 1, 2, 5, 12, mpq(1, 2), mpq(1009, 113)]])
    terms = {}
    for i in range(rng.randint(1, 8) * size):
        if rng.random() < 0.1:
            factor = rng.choice([-2, -1, 1, 3])
            terms = {j: factor * a for j, a in terms.items()}
        else:
            support = rng.sample(range(n), min(n, rng.choice([1, 2, 2, 2, 2, 3, 3, 3, 4, 6])))
            terms = {j: rng.choice(sizes) * rng.choice([-1, 1]) for j in support}
        value = sum(a * point[j] for j, a in terms.items()) + (rng.random() < 0.04 / size**2)
        below, above = (simplest(value + way * rng.choice([0, 0, 0, 1, 2, mpq(1, 2)])) for way in (-1, 1))
        sides = rng.choices([(below, None), (None, above), (below, above), (value, value)], [4, 4, 1, 2])[0]
        model.constraints.append(Constraint(f"r{i}", terms, *(None if s is None else simplest(s) for s in sides)))
    return model


def points_of(core, live):
    """Yield (objective, point) for each integer assignment. An unbounded objective comes out as a huge number."""
    rows = [(row.terms, row.side) for row in core.rows.values()]
    rows += [({j: a}, -core.bound[s]) for j in live for s, a in ((j, -1), (~j, 1)) if core.bound[s] is not None]
    limit = [WINDOW if b is None else b for b in core.bound]
    domains = {j: range(-limit[~j], limit[j] + 1) for j in live if core.integer[j]}
    for value, point in best_points(rows, core.objective, domains, [j for j in live if j not in domains]):
        yield value + core.constant, point


def optimum(points):
    return max(min((value for value, _ in points), default=10**20), -(10**20))


def check_against_enumeration(model, result, confined):
    problem = result.problem
    live = live_variables(problem)
    points = [] if result.infeasible else list(points_of(problem, live))
    for _, point in points[:: len(points) // 5 + 1]:
        restored = result.restore([point.get(j) for j in range(len(problem.integer))])
        state = State(model)
        solution(state, tuple(range(len(restored))), tuple(restored))
        assert state.best == problem.constant + sum(c * point[j] for j, c in problem.objective.items())
    if confined and all(None not in (problem.bound[j], problem.bound[~j]) for j in live if problem.integer[j]):
        assert optimum(points) == optimum(points_of(State(model), range(len(model.names))))


@pytest.mark.parametrize("reduce", [True, False])
def test_agrees_with_enumeration(reduce):
    for seed in range(250 if reduce else 30):
        confined = seed % 4 != 0
        model = random_model(random.Random(seed), confined)
        check_against_enumeration(model, checked(model, reduce=reduce), confined)


def test_checker_accepts_every_kind_of_reduction():
    counts = Counter()
    for seed in range(1000, 1700):
        counts.update(checked(random_model(random.Random(seed), confined=False, size=1 + seed % 3)).counts)
    assert set(counts) == {
        *("bounds", "fixed variables", "redundant rows", "singleton rows", "parallel rows", "coefficients"),
        *(
            "dual fixings",
            "dual bounds",
            "dominated columns",
            "tight rows",
            "substitutions",
            "implied integers",
            "integral objectives",
            "disaggregated rows",
        ),
        *("probing fixings", "probing bounds", "probing equations", "probing coefficients"),
        *("split rows", "lattices"),
    }
