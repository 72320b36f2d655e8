"""Implicational derivation and resolution."""

from tests.checker.cases import cases


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    upper bound: assume(x, 1) => x <= 1
    lower bound: assume(~x, -1) => x >= 1
    a weaker bound changes nothing: assume(x, 5) => nothing
    continuous at a fraction: assume(u, 1/2) => u <= 1/2
    integer opposite: assume(x, 0); refute(1) => x >= 1
    opposite of a lower bound: assume(~x, -3); refute(4) => x <= 2
    continuous opposite includes the value: assume(f, -1); refute(5) => f >= -1
    bounds end with the scope: assume(x, 0); assume(y, 2); refute(1); assume(u, 1); leave([]); refute(1) => x >= 1
    a bound tightened twice is restored: assume(x, 2); propagate(1, [~y]); assume(x, 1); propagate(1, [~y]); leave([]);
        leave([]) => nothing
    split at a fraction: assume(x, 1/2) => rejected fractional-split
    split at a fraction from below: assume(~x, -3/2) => rejected fractional-split
    literal too high: assume(4, 0) => rejected bad-variable
    literal too low: assume(-5, 0) => rejected bad-variable
    literal is true: assume(true, 0) => rejected malformed
    value is a float: assume(u, 0.5) => rejected malformed
    value is true: assume(x, true) => rejected malformed
    """,
)
def test_assume(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    made canonical: assume_row(7, [[x, y, u], [2, 4, 0], 3, false]) => 7: x + 2 y >= 2
    strict and integer: assume_row(7, [[x], [1], 1, true]) => 7: x >= 2
    continuous is not rounded: assume_row(7, [[x, u], [2, 2], 3, true]) => 7: x + u > 3/2
    no terms: assume_row(7, [[], [], 1/2, false]) => 7: 0 >= 1
    integer opposite: assume_row(7, [[x, y], [-1, -1], -3, false]); refute([[1, 7], [1, 1], 1]) => 7: x + y >= 4
    continuous opposite is strict: assume_row(7, [[u], [1], 3, false]); refute(7) => 7: -u > -3
    opposite of a strict row: assume_row(7, [[u], [1], 2, true]); refute(7) => 7: -u >= -2
    least identifier of a missing side: assume_row(2, [[x], [1], 1, false]) => 2: x >= 1
    identifier of the model: assume_row(1, [[x], [1], 9, false]) => rejected id-in-use
    identifier of the cutoff: assume_row(0, [[x], [1], 9, false]) => rejected bad-id
    negative identifier: assume_row(-1, [[x], [1], 9, false]) => rejected bad-id
    identifier too large: assume_row(2**63, [[x], [1], 9, false]) => rejected bad-id
    identifier is true: assume_row(true, [[x], [1], 9, false]) => rejected malformed
    negative variable: assume_row(7, [[-1], [1], 9, false]) => rejected bad-variable
    variable too high: assume_row(7, [[4], [1], 9, false]) => rejected bad-variable
    variable is true: assume_row(7, [[true], [1], 9, false]) => rejected malformed
    repeated variable: assume_row(7, [[x, x], [1, 1], 9, false]) => rejected repeated
    too few coefficients: assume_row(7, [[x, y], [1], 9, false]) => rejected malformed
    too many coefficients: assume_row(7, [[x], [1, 1], 9, false]) => rejected malformed
    fractional coefficient: assume_row(7, [[x], [1/2], 9, false]) => rejected malformed
    side is a float: assume_row(7, [[x], [1], 9.0, false]) => rejected malformed
    strictness is a number: assume_row(7, [[x], [1], 9, 0]) => rejected malformed
    row too short: assume_row(7, [[x], [1], 9]) => rejected malformed
    variables are bytes: assume_row(7, [b"", [], 9, false]) => rejected malformed
    """,
)
def test_assume_row(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    a combination: assume(y, 1); refute([[1, 4], [1, 1], 1]) => y >= 2
    with multipliers: assume(y, 1); refute([[1, 4], [3, 3], 7]) => y >= 2
    a variable cancels: assume_row(7, [[f], [-1], 1, false]); refute([[5, 7], [1, 1], 1]) => 7: f > -1
    one strict row suffices: assume_row(7, [[f], [-1], 0, true]); refute([[7, 5], [1, 1], 1]) => 7: f >= 0
    satisfiable: refute(1) => rejected no-contradiction
    tight: assume(x, 1); refute(1) => rejected no-contradiction
    tight combination: assume_row(7, [[f], [-1], 0, false]); refute([[7, 5], [1, 1], 1]) => rejected no-contradiction
    strict but satisfiable: assume_row(7, [[u], [1], 1, true]); refute(7) => rejected no-contradiction
    no rows: refute([[], [], 1]) => rejected no-contradiction
    no upper bound: refute(5) => rejected unbounded
    no lower bound: assume_row(7, [[f], [-1], 9, false]); refute(7) => rejected unbounded
    negative multiplier: refute([[4], [-1], 1]) => rejected bad-multiplier
    zero multiplier of a strict row: assume_row(7, [[u], [1], 1, true]); refute([[7], [0], 1])
        => rejected bad-multiplier
    zero denominator: refute([[1], [1], 0]) => rejected bad-multiplier
    fractional denominator: refute([[1], [1], 1/2]) => rejected malformed
    fractional multiplier: refute([[1], [1/2], 1]) => rejected malformed
    missing multiplier: refute([[1, 4], [1], 1]) => rejected malformed
    hint too short: refute([[1], [1]]) => rejected malformed
    repeated row: refute([[1, 1], [1, 1], 1]) => rejected repeated
    row is true: assume(x, 0); refute(true) => rejected malformed
    listed row is true: assume(x, 0); refute([[true], [1], 1]) => rejected malformed
    negative row: refute(-1) => rejected bad-id
    huge row: refute(10**5000) => rejected bad-id
    row out of range: refute(99) => rejected unknown-id
    side that the model lacks: refute(2) => rejected unknown-id
    cutoff with no solution behind it: refute(0) => rejected unknown-id
    a clause is no row: assume(x, 1); imply(7, [[y], [1], 3, false], 1); leave([7]); refute(7) => rejected unknown-id
    row of a refuted scope: assume(x, 0); imply(7, [[y], [1], 4, false], 1); refute(7); refute(7) => rejected unknown-id
    row of a scope that was left: assume_row(7, [[x], [1], 9, false]); leave([]); refute(7) => rejected unknown-id
    bound of a scope that was left: assume(x, 0); leave([]); refute(1) => rejected no-contradiction
    """,
)
def test_refute(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    crossing bounds: assume(x, -1); clash(x) => nothing
    by the other literal: assume(~x, -2); assume(x, 1); clash(~x) => x >= 2
    equal bounds: assume(~x, -2); assume(x, 2); clash(x) => rejected no-contradiction
    no upper bound: assume(~f, 0); clash(f) => rejected no-contradiction
    no lower bound: assume(f, 0); clash(f) => rejected no-contradiction
    out of range: clash(4) => rejected bad-variable
    """,
)
def test_clash(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    lower bounds: propagate(1, [~x, ~y]) => x >= 1, y >= 1
    an integer is rounded: propagate(4, [x]) => x <= 2
    a continuous variable is not: propagate(1, [~x]); propagate(4, [u]) => x >= 1, u <= 3/2
    a free variable: assume(~u, -1); propagate(5, [~f]) => u >= 1, f >= 1
    a free variable and a side: assume_row(7, [[f, x], [-2, 1], 2, false]); propagate(7, [f])
        => f <= 1/2, 7: x - 2 f >= 2
    a combination: propagate([[1, 4], [1, 1], 1], [~y]) => y >= 2
    strict and attained: assume_row(7, [[x, u], [-1, -1], -2, true]); propagate(7, [x, u]) => x <= 1, 7: -x - u > -2
    strict and not attained: assume_row(7, [[x, u], [-2, -1], -3, true]); propagate(7, [x]) => x <= 1, 7: -2 x - u > -3
    weak and attained: assume_row(7, [[x, u], [-1, -1], -2, false]); propagate(7, [x]) => x <= 2, 7: -x - u >= -2
    wrong side: propagate(1, [x]) => rejected no-propagation
    wrong side from below: propagate(4, [~x]) => rejected no-propagation
    not in the row: propagate(1, [u]) => rejected no-propagation
    not in the row from below: propagate(1, [~u]) => rejected no-propagation
    the rest is unbounded: propagate(5, [u]) => rejected unbounded
    out of range: propagate(1, [4]) => rejected bad-variable
    no list: propagate(1, x) => rejected malformed
    """,
)
def test_propagate(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    from the box: imply(7, [[x, u], [-1, -1], -5, false], nil) => 7: -x - u >= -5
    strictly from the box: imply(7, [[u], [1], -1, true], nil) => 7: u > -1
    rounding: imply(7, [[x], [-1], -2, false], 4) => 7: -x >= -2
    with a denominator: imply(7, [[x, u], [-1, -1], -5/2, false], [[4], [2], 2]) => 7: -x - u >= -5/2
    a zero coefficient does not stop rounding: imply(7, [[x, u], [-1, 0], -2, false], 4) => 7: -x >= -2
    strict from strict: assume_row(7, [[u], [1], 1, true]); imply(8, [[u], [1], 1, true], 7) => 7: u > 1, 8: u > 1
    strict rounds up: assume_row(7, [[x, u], [1, -1], 1, true]); imply(8, [[x], [1], 2, false], 7)
        => 7: x - u > 1, 8: x >= 2
    rounding with a continuous variable: imply(7, [[x, u], [-1, -1], -2, false], 4) => rejected not-implied
    rounding too far: imply(7, [[x], [-1], -1, false], 4) => rejected not-implied
    rounding a whole side: imply(7, [[x, y], [1, 1], 5, false], 1) => rejected not-implied
    strict from weak: imply(7, [[u], [1], 0, true], nil) => rejected not-implied
    strict after rounding: assume_row(7, [[x, u], [1, -1], 1, true]); imply(8, [[x], [1], 2, true], 7)
        => rejected not-implied
    denominator ignored: imply(7, [[x, y], [1, 1], 8, false], [[1], [2], 2]) => rejected not-implied
    identifier in use: imply(1, [[x], [1], 0, false], nil) => rejected id-in-use
    identifier of the cutoff: imply(0, [[x], [1], 0, false], nil) => rejected bad-id
    """,
)
def test_imply(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..3; real u in 0..2; real f; x + y >= 4; 2 x + 2 u <= 5; f - u >= 0",
    """
    an implication: assume(x, 1); imply(7, [[y], [1], 3, false], 1); leave([7]) => 7: x >= 2 or y >= 3
    a continuous assumption: assume(u, 1); imply(7, [[u], [-1], -1, false], nil); leave([7]) => 7: u > 1 or -u >= -1
    two assumptions: assume(x, 1); assume(y, 2); imply(7, [[], [], 1, false], 1); leave([7]); leave([7])
        => 7: x >= 2 or y >= 3 or 0 >= 1
    no scope: leave([]) => rejected no-scope
    unknown constraint: assume(x, 1); leave([7]) => rejected unknown-id
    constraint of an outer scope: assume(x, 1); leave([1]) => rejected id-in-use
    listed twice: assume_row(7, [[x], [1], 1, false]); leave([7, 7]) => rejected repeated
    the cutoff: assume(x, 1); leave([0]) => rejected bad-id
    no list: assume(x, 1); leave(7) => rejected malformed
    identifier of a clause: assume_row(7, [[x], [1], 1, false]); leave([7]); imply(7, [[], [], 0, false], nil)
        => rejected id-in-use
    a deletion cannot be left: delete_core(1); leave([]) => rejected in-deletion
    """,
)
def test_leave(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..1; real u in 0..1; y - x >= 0; y + x >= 1",
    """
    two implications: assume(x, 0); imply(7, [[y], [1], 1, false], 3); leave([7]); assume(~x, -1);
        imply(8, [[y], [1], 1, false], 1); leave([8]); resolve(9, [7, 0, 1], [8, 0, 1])
        => 7: x >= 1 or y >= 1, 8: -x >= 0 or y >= 1, 9: y >= 1
    a later position: assume_row(7, [[x], [1], 1, false]); leave([7]); assume(x, 0); resolve(9, [7, 1, 1], [1, 0, 1])
        => rejected no-contradiction
    the rest stays: assume_row(7, [[x], [1], 1, false]); leave([7]); assume(y, 0); resolve(9, [7, 1, 1], [1, 0, 1])
        => y <= 0, 7: -x >= 0 or x >= 1, 9: -x >= 0
    nothing is left: assume(y, 0); resolve(9, [1, 0, 1], [3, 0, 1]) => y >= 1
    multipliers count: assume_row(7, [[x, y], [1, -2], 0, false]); assume(~x, -1); resolve(9, [7, 0, 1], [1, 0, 2])
        => x <= 0, 7: x - 2 y >= 0
    first row strict: assume_row(7, [[u], [1], 1, true]); imply(8, [[], [], 0, false], nil);
        resolve(9, [7, 0, 1], [8, 0, 1]) => 7: -u >= -1
    second row strict: assume_row(7, [[u], [1], 1, true]); imply(8, [[], [], 0, false], nil);
        resolve(9, [8, 0, 1], [7, 0, 1]) => 7: -u >= -1
    rows that touch: assume_row(7, [[u], [1], 1, false]); resolve(9, [7, 0, 1], [7, 0, 1]) => rejected no-contradiction
    negative position: assume(y, 0); resolve(9, [1, -1, 1], [3, 0, 1]) => rejected bad-index
    position too high: resolve(9, [1, 1, 1], [3, 0, 1]) => rejected bad-index
    zero multiplier: resolve(9, [1, 0, 0], [3, 0, 1]) => rejected bad-multiplier
    negative multiplier: resolve(9, [1, 0, 1], [3, 0, -1]) => rejected bad-multiplier
    unknown clause: resolve(9, [7, 0, 1], [3, 0, 1]) => rejected unknown-id
    the cutoff: resolve(9, [0, 0, 1], [3, 0, 1]) => rejected bad-id
    bad identifier: assume(y, 0); resolve(0, [1, 0, 1], [3, 0, 1]) => rejected bad-id
    short operand: resolve(9, [1, 0], [3, 0, 1]) => rejected malformed
    """,
)
def test_resolve(case):
    assert case.outcome() == case.expected
