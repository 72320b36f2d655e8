"""Models with indicators, ordered sets and semicontinuous variables: replayed in the checker, and enumerated."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest
from gmpy2 import mpq

from scipcert_checker import logic
from scipcert_checker.model import Constraint, Indicator, Model, Semicontinuous, SpecialOrderedSet
from scipcert_checker.rows import bound_row
from scipcert_checker.rules.conclusion import solution
from scipcert_checker.state import State
from tests.scipcert.presolve.replaying import checked, live_variables
from tests.scipcert.presolve.test_random import optimum, points_of, random_model


def with_logic(model, rng, most=2):
    n = len(model.names)
    binary = [j for j in range(n) if model.integer[j] and (model.lower[j], model.upper[j]) == (0, 1)]
    del model.constraints[rng.randint(1, n) :]
    for i in range(rng.randint(0, most) if binary else 0):
        terms = {j: rng.choice([-2, -1, 1, 3, mpq(1, 2)]) for j in rng.sample(range(n), rng.randint(0, min(n, 3)))}
        side = rng.randint(-1, 2)
        sides = rng.choice([(side, None), (None, side), (side, side)])
        model.indicators.append(Indicator(rng.choice(binary), rng.randint(0, 1), Constraint(f"i{i}", terms, *sides)))
    for i in range(rng.randint(0, most // 2)):
        model.sets.append(
            SpecialOrderedSet(f"s{i}", rng.randint(1, 2), rng.sample(range(n), rng.randint(2, min(n, 4))))
        )
    for j in range(n):
        if j not in binary and model.lower[j] == 0 and model.upper[j] != 0 and rng.random() < 0.5:
            model.semicontinuous.append(Semicontinuous(j, rng.choice([1, mpq(3, 2)]), model.upper[j]))
    return model


def small_model(rng):
    """Integer and bounded, so that the model's points can be listed."""
    model = random_model(rng, confined=False)
    del model.constraints[3:]
    model.integer = [True] * len(model.names)
    model.lower = [-2 if bound is None else bound for bound in model.lower]
    model.upper = [2 if bound is None else bound for bound in model.upper]
    return with_logic(model, rng)


def model_optimum(model):
    points = points_of(State(replace(model, indicators=[], sets=[], semicontinuous=[])), range(len(model.names)))
    return optimum(entry for entry in points if not logic.violated(model, entry[1]))


def core_points(problem):
    """Yield the core's integer points, each with the least slacks that its rows allow."""
    slacks = {indicator.slack: problem.rows[indicator.row] for indicator in problem.indicators}
    live = [j for j in live_variables(problem) if problem.integer[j]]
    for values in itertools.product(*(range(-problem.bound[~j], problem.bound[j] + 1) for j in live)):
        point = [problem.nearest_zero(j) for j in range(len(problem.integer))]
        for j, value in zip(live, values):
            point[j] = value
        for s, row in slacks.items():
            point[s] = max(point[s], row.side - sum(a * point[j] for j, a in row.terms.items() if j != s))

        def holds(row, point=point):
            return sum(a * point[j] for j, a in row.terms.items()) >= row.side

        if (
            all(map(holds, problem.rows.values()))
            and all(problem.bound[s] is None or point[s] <= problem.bound[s] for s in slacks)
            and all(any(holds(bound_row(*pair)) for pair in pairs) for pairs in problem.clauses.values())
        ):
            yield problem.constant + sum(c * point[j] for j, c in problem.objective.items()), point


def check_structure(problem):
    for literal, slack, row, clause in problem.indicators:
        assert problem.clauses[clause] == ((literal, -(literal < 0)), (slack, 0))
        assert problem.rows[row].terms[slack] == 1 and slack not in problem.objective
        assert [i for i, other in problem.rows.items() if slack in other.terms] == [row]
    for members in problem.sets:
        assert all(members.position not in row.terms for row in problem.rows.values())


@pytest.mark.parametrize("reduce", [True, False])
def test_agrees_with_enumeration(reduce):
    for seed in range(150 if reduce else 20):
        model = small_model(random.Random(seed))
        result = checked(model, reduce=reduce)
        points = [] if result.infeasible else list(core_points(result.problem))
        assert optimum(points) == model_optimum(model), seed
        for value, point in points[:: len(points) // 10 + 1]:
            state, restored = State(model), result.restore(point)
            solution(state, tuple(range(len(model.names))), tuple(restored))
            assert state.best == value


def test_checker_accepts_reductions_beside_clauses():
    counts = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        size = 1 + seed % 3
        result = checked(with_logic(random_model(rng, confined=False, size=size), rng, 2 * size))
        if not result.infeasible:
            check_structure(result.problem)
            counts.update(result.counts.keys() if result.problem.clauses else ())
    assert counts.keys() >= {"indicator slacks", "redundant clauses", "dual fixings", "dual bounds", "substitutions"}


def test_an_indicator_that_is_on_becomes_a_row_and_one_that_is_off_goes():
    model = Model(list("abxy"), [1, 0, 0, 0], [1, 0, 9, 9], [True, True, True, True], [], {2: 2, 3: 3})
    model.indicators = [Indicator(j, 1, Constraint("i", {2: 2, 3: 5}, 7 + j, None)) for j in (0, 1)]
    problem = checked(model).problem
    assert not (problem.clauses or problem.indicators)
    assert [(row.terms, row.side) for row in problem.rows.values()] == [({2: 2, 3: 5}, 7)]


def test_a_ray_has_only_the_variables_of_the_model():
    model = Model(list("bx"), [0, None], [1, None], [True, False], [], {0: -1, 1: 1})
    model.indicators = [Indicator(0, 1, Constraint("i", {1: 1}, 3, None))]
    result = checked(model, reduce=False)
    assert result.restore_ray({1: -1, result.problem.indicators[0].slack: 1}) == {1: -1}
