"""What presolving leaves of small models, one reduction or promise at a time."""

import pytest
from gmpy2 import mpq

import instances
from scipcert._presolve import reduce_model
from scipcert.proof import Proof
from scipcert_checker.model import Constraint, Model
from scipcert_checker.rules.conclusion import ray
from scipcert_checker.state import State
from tests.scipcert.presolve.replaying import checked, live_variables

BINARY, FREE, POSITIVE = (0, 1, True), (None, None, False), (0, None, False)


def model_of(variables, costs, *rows):
    """A row is (lower, dense coefficients, upper)."""
    constraints = [Constraint("r", sparse(terms), lower, upper) for lower, terms, upper in rows]
    names = [f"x{j}" for j in range(len(variables))]
    return Model(names, *map(list, zip(*variables)), constraints, sparse(costs))


def sparse(values):
    return {j: a for j, a in enumerate(values) if a}


def rows_of(model):
    problem = checked(model).problem
    dense = range(len(model.names))
    return sorted(([row.terms.get(j, 0) for j in dense], row.side) for row in problem.rows.values())


def test_big_m_shrinks_to_the_bound():
    rows = [(None, [1, -1000, 0], 0), (None, [1, 0, 2], 8)]
    assert ([-1, 7, 0], 0) in rows_of(model_of([(0, 7, False), BINARY, BINARY], [-1, 2, -1], *rows))


def test_aggregated_row_is_split():
    model = model_of([BINARY] * 3, [-2, -2, 3], (None, [3, 2, -100], 1))
    assert rows_of(model) == [([-1, 0, 1], 0), ([0, -1, 1], 0)]


def test_probing_shrinks_big_m_to_an_implied_bound():
    rows = [(None, [1, -10, 0], 0), (None, [1, 0, 6], 10), (0, [0, -1, 1], None)]
    model = model_of([(0, 10, False), BINARY, BINARY], [-1, 1, 1], *rows)
    assert ([-1, 4, 0], 0) in rows_of(model)


def test_only_strict_domination_fixes_a_column():
    result = checked(model_of([BINARY] * 4, [1, 1, 2, 3], (1, [1, 1, 1, 1], 1)))
    assert live_variables(result.problem) == [0, 1]


def test_a_cycle_of_equal_variables_becomes_one():
    equal = [(0, [(k == j) - (k == (j + 1) % 6) for k in range(7)], 0) for j in range(6)]
    model = model_of([(0, 5, True)] * 7, [-1] * 6 + [-4], *equal, (None, [1, 0, 0, 2, 0, 0, 2], 9))
    result = checked(model)
    kept, _ = live_variables(result.problem)
    assert result.restore([1 if j == kept else 3 if j == 6 else None for j in range(7)]) == [1] * 6 + [3]


def test_ray_is_mapped_back():
    model = model_of([FREE, POSITIVE, POSITIVE], [-1, 0, 0], (1, [3, -1, -2], 1), (-1, [0, 1, -1], 1))
    result = checked(model)
    assert live_variables(result.problem) == [1, 2]
    direction = result.restore_ray({0: 99, 1: 2, 2: 2})
    assert direction == {0: 2, 1: 2, 2: 2}
    ray(State(model), tuple(direction), tuple(direction.values()))


def test_without_reductions_only_missing_bounds_change():
    rows = [
        (None, [1009, 0, 0, 0], 1000),
        (None, [-1, 1, 0, 0], 0),
        (None, [0, 0, 1, 0], 1),
        (None, [0, 0, 0, 1], 10**10),
    ]
    problem = checked(model_of([POSITIVE, POSITIVE, (0, 9, True), POSITIVE], [1] * 4, *rows), reduce=False).problem
    assert problem.bound[:4] == [mpq(9911, 10000), mpq(9911, 10000), 9, None]
    assert sorted(problem.rows) == [2, 4, 6, 8]


@pytest.mark.parametrize("reduce", [True, False])
def test_crossed_bounds_and_empty_rows(reduce):
    assert checked(model_of([(mpq(1, 3), mpq(2, 3), True)], [1]), reduce=reduce).infeasible
    assert checked(model_of([BINARY], [1], (mpq(1, 2), [0], None)), reduce=reduce).infeasible
    assert not checked(model_of([BINARY], [1], (-1, [0], 0)), reduce=reduce).problem.rows


@pytest.mark.parametrize("integer", [True, False])
@pytest.mark.parametrize("upper", [None, 10**8])
def test_bounds_do_not_creep(integer, upper):
    rows = [(1, [1, -1, 0], None), (1, [0, 1, -1], None), (1, [-1, 0, 1], None)]
    assert checked(model_of([(0, upper, integer)] * 3, [1] * 3, *rows)).counts.get("bounds", 0) < 200


def test_work_limit_leaves_a_clean_core(monkeypatch):
    model = instances.lot_sizing(3, 6)
    model.lower[0] = model.upper[0] = 1
    for limit in range(0, 12_000, 400):
        monkeypatch.setattr("scipcert._presolve._within_limit", lambda core, limit=limit: core.work < limit)
        assert 0 not in live_variables(checked(model).problem)


def test_steps_on_a_long_row_are_limited():
    """Each of these bounds would make the checker read the whole row."""
    model = model_of([(0, None, True)] * 2000, range(1000, 3000), (10**6, range(1000, 3000), None))
    assert sum(checked(model).counts.values()) < 100


def test_a_weak_singleton_row_does_not_undo_a_derived_bound():
    rows = [(3, [1, 1, 0, 0], None), (None, [0, 0, 0, 1], 0), (None, [0, 0, 2, -2], 1)]
    rows += [(5, [2, 0, 2, 2], None), (1, [1, 0, 0, 1], None)]
    model = model_of([POSITIVE, (0, 1, False), (0, 1, False), BINARY], [1, -1, -1, 1], *rows)
    assert checked(model).problem.bound[~0] == -2


def test_tick_can_stop_it():
    def tick():
        raise TimeoutError

    model = instances.lot_sizing(2, 3)
    with pytest.raises(TimeoutError):
        reduce_model(model, Proof(len(model.names), len(model.constraints)), tick=tick)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("far", [None, 40])
def test_a_makespan_of_whole_times_becomes_an_integer(direction, far):
    span = (0, far, False) if direction > 0 else (far and -far, 0, False)
    rows = (
        (0, [direction, -3, -5, -7], None),
        (15, [direction, 3, 5, 7], None),
        (None, [direction, 2, -3, 4], mpq(61, 2)),
    )
    result = checked(model_of([span, *[(0, 3, True)] * 3], [direction * mpq(3, 2)], *rows))
    assert (result.problem.integer[0], result.counts["integral objectives"]) == (True, 1)


def test_a_makespan_with_a_fractional_limit_stays_continuous():
    rows = (mpq(1, 2), [1, -3, -5, -7], None), (15, [1, 3, 5, 7], None)
    assert not checked(model_of([POSITIVE, *[(0, 3, True)] * 3], [1], *rows)).problem.integer[0]


def test_a_variable_that_only_links_two_others_goes():
    """x <= 4 y and 2 y <= z, with y continuous and free of cost, is x <= 2 z."""
    rows = [(None, [1, -4, 0, 0], 0), (None, [0, 2, -1, 0], 0), (None, [2, 0, 0, 3], 7)]
    model = model_of([POSITIVE, (0, 1, False), BINARY, (0, 3, True)], [-2, 0, 1, -1], *rows)
    assert rows_of(model) == [([-2, 0, 0, -3], -7), ([-1, 0, 2, 0], 0)]


@pytest.mark.parametrize(("lower", "cost", "tight"), [(0, 1, True), (1, 1, False), (0, -1, False)])
def test_a_row_is_tight_only_if_neither_bound_nor_cost_is_in_the_way(lower, cost, tight):
    rows = [(0, [2, -3, -5, -7], None), (2, [0, 1, 1, 1], None)]
    counts = checked(model_of([(lower, 99, False), *[(0, 2, True)] * 3], [cost, 1, 0, -1], *rows)).counts
    assert ("tight rows" in counts) == tight
