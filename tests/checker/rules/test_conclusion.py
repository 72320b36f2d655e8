"""Solutions, cutoffs, rays and conclusions."""

from tests.checker.cases import cases


@cases(
    "int x in 1..3; real u in 0..2; min x + u + 10; x + u >= 2; x - u <= 2",
    """
    optimal: solution([x], [2]); refute([[0, 1], [1, 1], 1]); conclude("optimal") => VERIFIED OPTIMAL 12
    the cutoff is strict: solution([x, u], [2, 1/2]) => 0: -x - u > -5/2
    a worse solution changes nothing: solution([x], [2]); solution([x, u], [3, 2]); refute([[0, 1], [1, 1], 1]);
        conclude("optimal") => VERIFIED OPTIMAL 12
    a better one does: solution([x, u], [3, 2]); solution([x], [2]); refute([[0, 1], [1, 1], 1]); conclude("optimal")
        => VERIFIED OPTIMAL 12
    a solution above the cutoff: cutoff(11); solution([x], [2]); refute(0); conclude("bounds") => VERIFIED BOUNDS 11 12
    an upper bound: solution([x], [2]); conclude("bounds") => VERIFIED BOUNDS -inf 12
    a cutoff alone is no lower bound: solution([x, u], [3, 2]); cutoff(14); conclude("bounds")
        => VERIFIED BOUNDS -inf 15
    a lower bound: cutoff(11); refute(0); conclude("bounds") => VERIFIED BOUNDS 11 inf
    fractional: solution([x, u], [3/2, 1]) => rejected solution-integrality
    an omitted variable is zero: solution([u], [2]) => rejected solution-bound
    above a bound: solution([x, u], [2, 3]) => rejected solution-bound
    below the first row: solution([x], [1]) => rejected solution-row
    above the last row: solution([x], [3]) => rejected solution-row
    a deleted row still counts: delete_core(4);
        redundance([[x, [], [], 2], [u, [], [], 0]], [[ROW, 1, [[], [], 1]], [OBJECTIVE, 0, 1]]); solution([x], [3])
        => rejected solution-row
    a repeated variable: solution([x, x], [2, 2]) => rejected repeated
    a negative variable: solution([x, -1], [2, 0]) => rejected bad-variable
    a solution in a scope: assume(x, 1); solution([x], [2]) => rejected in-scope
    a lower bound above the best solution: solution([x], [2]); cutoff(13) => rejected cutoff-too-high
    the same cutoff again: cutoff(11); cutoff(11) => rejected cutoff-too-high
    a cutoff in a scope: assume(x, 1); cutoff(11) => rejected in-scope
    a float cutoff: cutoff(11.0) => rejected malformed
    optimal with no refutation: solution([x], [2]); conclude("optimal") => rejected not-shown
    optimal with no solution: cutoff(11); refute(0); conclude("optimal") => rejected not-shown
    optimal with a gap: solution([x], [2]); cutoff(11); refute(0); conclude("optimal") => rejected not-shown
    infeasible under a cutoff: cutoff(11); refute(0); conclude("infeasible") => rejected not-shown
    infeasible with no refutation: conclude("infeasible") => rejected not-shown
    infeasible with a scope refuted: assume(x, 0); clash(x); conclude("infeasible") => rejected not-shown
    bounds with nothing: cutoff(11); conclude("bounds") => rejected not-shown
    an unknown status: conclude("unknown") => rejected malformed
    a status that is no text: conclude({}) => rejected malformed
    """,
)
def test_minimisation(case):
    assert case.outcome() == case.expected


@cases(
    "int x in 0..3; max 2 x + 1; x <= 2",
    """
    optimal: solution([x], [2]); refute([[0, 2], [1, 1], 1]); conclude("optimal") => VERIFIED OPTIMAL 5
    the cutoff asks for more: solution([x], [1]) => 0: x >= 2
    bounds: solution([x], [1]); cutoff(-7); refute(0); conclude("bounds") => VERIFIED BOUNDS 3 7
    only a solution: solution([x], [1]); conclude("bounds") => VERIFIED BOUNDS 3 inf
    the cutoff with the wrong sign: solution([], []); refute(0) => rejected no-contradiction
    a cutoff in the model's sense: solution([x], [1]); cutoff(7) => rejected cutoff-too-high
    """,
)
def test_maximisation(case):
    assert case.outcome() == case.expected


@cases(
    "int x; 2 x = 1",
    """
    by rounding: refute([[1, 2], [1, 1], 1]); conclude("infeasible") => VERIFIED INFEASIBLE
    is not optimal: refute([[1, 2], [1, 1], 1]); conclude("optimal") => rejected not-shown
    has no bounds: refute([[1, 2], [1, 1], 1]); conclude("bounds") => rejected not-shown
    """,
)
def test_infeasible(case):
    assert case.outcome() == case.expected


@cases(
    "int x in 1..; real u in ..5; real v; max x; x - 2 v <= 3; x + u >= -3",
    """
    unbounded: solution([x], [1]); ray([x, v], [1/2, 1]); conclude("unbounded") => VERIFIED UNBOUNDED
    no point: ray([x, v], [1, 1]); conclude("unbounded") => rejected not-shown
    no ray: solution([x], [1]); conclude("unbounded") => rejected not-shown
    leaves an upper side: ray([x], [1]) => rejected ray-row
    leaves a lower side: ray([x, u, v], [1, -2, 1]) => rejected ray-row
    leaves an upper bound: ray([x, u, v], [1, 1, 1]) => rejected ray-bound
    leaves a lower bound: ray([x], [-1]) => rejected ray-bound
    is flat: ray([v], [1]) => rejected ray-objective
    """,
)
def test_ray(case):
    assert case.outcome() == case.expected


@cases(
    "real u; min u",
    """
    improves: solution([], []); ray([u], [-1]); conclude("unbounded") => VERIFIED UNBOUNDED
    worsens: ray([u], [1]) => rejected ray-objective
    """,
)
def test_ray_when_minimising(case):
    assert case.outcome() == case.expected
