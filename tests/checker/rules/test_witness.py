"""Affine witnesses and their subproofs."""

from tests.checker.cases import cases


@cases(
    "int x y; real u v; min u",
    """
    an integer combination: assume_row(5, [[x, y], [-1, 2], 0, false]); redundance([[x, [y], [2], 1]], [])
        => 5: x - 2 y >= 1
    a fractional map of a continuous variable: assume_row(5, [[v, x], [-2, 1], 0, true]);
        redundance([[v, [x], [1/2], 1/3]], []) => 5: -x + 2 v >= 0
    the objective by a subproof: assume_row(5, [[u, v], [1, -1], 0, true]);
        redundance([[u, [v], [1], 0]], [[OBJECTIVE, 0, 5]]) => 5: -u + v >= 0
    the objective without it: assume_row(5, [[u, v], [1, -1], 0, true]); redundance([[u, [v], [1], 0]], [])
        => rejected unbounded
    the objective rises by a constant: assume(x, 0); redundance([[x, [], [], 1], [u, [u], [1], 1]], [])
        => rejected witness-objective
    a strict constraint is met only weakly: assume_row(5, [[v], [1], 0, false]); redundance([[v, [], [], 0]], [])
        => rejected witness-new
    a strict row is kept only weakly: assume_row(5, [[v], [1], 0, true]); assume(~v, -1);
        redundance([[v, [], [], 0]], [[ROW, 5, [[], [], 1]]]) => rejected witness-row
    a row that does not fall: assume_row(5, [[v], [1], 0, true]); assume(x, 0);
        redundance([[x, [], [], 1], [v, [v], [1], 1]], []) => x >= 1, 5: v > 0
    a row that falls by a constant: assume_row(5, [[v], [1], 0, true]); assume(x, 0);
        redundance([[x, [], [], 1], [v, [v], [1], -1]], []) => rejected witness-row
    a bound by a subproof: assume(~v, 0); assume_row(5, [[y], [1], 0, false]); assume(x, 0);
        redundance([[x, [], [], 1], [v, [y], [1], 0]], [[BOUND, ~v, 5]]) => x >= 1, v >= 0, 5: y >= 0
    a fractional constant: assume(x, 0); redundance([[x, [], [], 3/2]], []) => rejected witness-integrality
    a fractional coefficient: assume(x, 0); redundance([[x, [y], [1/2], 0]], []) => rejected witness-integrality
    a continuous variable: assume(x, 0); redundance([[x, [v], [1], 0]], []) => rejected witness-integrality
    moved twice: assume(x, 0); redundance([[x, [], [], 1], [x, [], [], 1]], []) => rejected repeated
    a negative variable: assume(x, 0); redundance([[-1, [], [], 1]], []) => rejected bad-variable
    a term out of range: assume(x, 0); redundance([[x, [4], [1], 1]], []) => rejected bad-variable
    a missing coefficient: assume(x, 0); redundance([[x, [y], [], 1]], []) => rejected malformed
    a float coefficient: assume(x, 0); redundance([[v, [y], [1.0], 1]], []) => rejected malformed
    a float constant: assume(x, 0); redundance([[v, [], [], 1.0]], []) => rejected malformed
    a short entry: assume(x, 0); redundance([[x, [], []]], []) => rejected malformed
    no list: assume(x, 0); redundance(nil, []) => rejected malformed
    two subproofs: assume(x, 0); redundance([], [[NEW, 0, nil], [NEW, 0, nil]]) => rejected repeated
    kind too high: assume(x, 0); redundance([], [[6, 0, nil]]) => rejected malformed
    kind too low: assume(x, 0); redundance([], [[-1, 0, nil]]) => rejected malformed
    kind is true: assume(x, 0); redundance([], [[true, 0, nil]]) => rejected malformed
    key is true: assume(x, 0); redundance([], [[ROW, true, nil]]) => rejected malformed
    a short subproof: assume(x, 0); redundance([], [[ROW, 1]]) => rejected malformed
    no subproofs: assume(x, 0); redundance([], nil) => rejected malformed
    """,
)
def test_witness(case):
    assert case.outcome() == case.expected


@cases(
    "int x y z in 0..1",
    """
    mapped to each other: assume_row(5, [[x], [1], 1, false]); leave([5]); assume_row(6, [[y], [1], 1, false]);
        leave([6]); assume_row(7, [[x, y], [-1, 1], 1, false]);
        redundance([[x, [y], [1], 0], [y, [x], [1], 0]], [[ROW, 5, 6], [ROW, 6, 5], [NEW, 0, 7]])
        => 5: -x >= 0 or x >= 1, 6: -y >= 0 or y >= 1, 7: x - y >= 0
    mapped to the wrong one: assume_row(5, [[x], [1], 1, false]); leave([5]); assume_row(6, [[y], [1], 1, false]);
        leave([6]); assume_row(7, [[x, y], [-1, 1], 1, false]);
        redundance([[x, [y], [1], 0], [y, [x], [1], 0]], [[ROW, 5, 5], [ROW, 6, 5], [NEW, 0, 7]])
        => rejected witness-row
    mapped to a longer one:
        assume(x, 0); assume(y, 0); imply(5, [[], [], 0, false], nil); leave([5]); leave([5]);
        assume(y, 0); imply(6, [[], [], 0, false], nil); leave([6]); assume(z, 0);
        redundance([[y, [x], [1], 0]], [[ROW, 5, [2, nil]], [ROW, 6, 5]]) => rejected witness-row
    mapped to a shorter one:
        assume(x, 0); assume(y, 0); imply(5, [[], [], 0, false], nil); leave([5]); leave([5]);
        assume(y, 0); imply(6, [[], [], 0, false], nil); leave([6]); assume(z, 0);
        redundance([[x, [x], [1], 0]], [[ROW, 5, 6]]) => rejected witness-row
    one row holds: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [0, nil]]]) => x <= 0, 5: -x >= 0 or x >= 1
    the wrong row: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [1, nil]]]) => rejected witness-row
    a negative position: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [-2, nil]]]) => rejected witness-row
    a position too high: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [2, nil]]]) => rejected witness-row
    position is false: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [false, nil]]]) => rejected malformed
    a short subproof: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, [0]]]) => rejected malformed
    the cutoff as image: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1);
        redundance([[x, [], [], 0]], [[ROW, 5, 0]]) => rejected bad-id
    no subproof: assume_row(5, [[x], [1], 1, false]); leave([5]); assume(~x, -1); redundance([[x, [], [], 0]], [])
        => rejected witness-row
    a row added after the first witness: assume(~y, -1); redundance([[y, [], [], 0]], []);
        assume_row(5, [[x], [1], 1, false]); assume(~x, -1); redundance([[x, [], [], 0]], []) => rejected witness-row
    a row removed after the first witness: assume_row(5, [[x], [1], 1, false]); redundance([[x, [], [], 0]], []);
        delete([5], []); assume(x, 0); redundance([[x, [], [], 1]], []) => x >= 1
    """,
)
def test_clauses(case):
    assert case.outcome() == case.expected
