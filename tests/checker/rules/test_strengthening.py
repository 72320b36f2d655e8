"""Dominance, redundance, the order, and epsilon."""

from tests.checker.cases import cases


@cases(
    "int x y z in 0..2; real u v in 0..2",
    """
    the first entry decides: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume(~y, -1); assume(x, 0);
        dominate([5], []) => x >= 1, y >= 1, sigma x, symmetry 5
    a fixed entry is skipped: symmetry(5, [x, y], [y, x], nil); sigma([u, x]); assume(~y, -1); assume(x, 0);
        dominate([5], []) => x >= 1, y >= 1, sigma u x, symmetry 5
    and its subproof is not read: symmetry(5, [x, y], [y, x], nil); sigma([u, x]); assume(x, 0);
        dominate([5], [[NOT_LOWER, u, 99]]) => rejected not-greater
    a negative entry: symmetry(5, [x, y], [y, x], nil); sigma([~y]); assume(~y, -1); assume(x, 0); dominate([5], [])
        => x >= 1, y >= 1, sigma ~y, symmetry 5
    an integer entry may gain or tie: symmetry(5, [x, y, z], [y, x, ~z], [0, 0, 2]); sigma([x, z]); assume(x, 0);
        assume(z, 0); dominate([5], []) => x <= 0, z >= 1, sigma x z, symmetry 5
    a tie: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume(x, 0); dominate([5], []) => rejected not-greater
    an empty sigma: symmetry(5, [x, y], [y, x], nil); dominate([5], []) => rejected not-greater
    an empty word: sigma([x]); dominate([], []) => rejected not-greater
    possibly lower: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume(x, 1); dominate([5], [])
        => rejected order-lower
    lower before it is greater: symmetry(5, [x, y], [y, x], nil); sigma([y, x]); assume(~y, -1); assume(x, 0);
        dominate([5], []) => rejected order-lower
    the sigma of a node that was left: symmetry(5, [x, y], [y, x], nil); sigma([z]); branch(z, 0); sigma([x]);
        leave([]); assume(~y, -1); assume(x, 0); dominate([5], []) => rejected not-greater
    the sigma of a sibling whose bound is deleted: symmetry(5, [x, y], [y, x], nil); sigma([z]); branch(z, -1);
        clash(z); sigma([x]); delete([], [~z]); assume(~y, -1); assume(x, 0); dominate([5], []) => rejected not-greater
    a continuous gain of epsilon: symmetry(5, [u, v], [v, u], nil); sigma([u]); assume(~v, -1); assume(u, 0);
        dominate([5], []) => v >= 1, sigma u, symmetry 5
    a smaller gain: symmetry(5, [u, v], [v, u], nil); sigma([u]); assume(~v, -1/2); assume(u, 0); dominate([5], [])
        => rejected order-epsilon
    a smaller epsilon: symmetry(5, [u, v], [v, u], nil); sigma([u]); shrink_epsilon(1/2); assume(~v, -1/2);
        assume(u, 0); dominate([5], []) => v >= 1/2, sigma u, symmetry 5, epsilon 1/2
    a continuous tie shown by rows: symmetry(5, [u, v, z], [v, u, ~z], [0, 0, 2]); sigma([u, z]);
        assume_row(6, [[u, v], [-1, 1], 0, false]); assume_row(7, [[u, v], [1, -1], 0, false]); assume(z, 0);
        dominate([5], [[NOT_LOWER, u, 6], [NOT_HIGHER, u, 7]])
        => z >= 1, 6: -u + v >= 0, 7: u - v >= 0, sigma u z, symmetry 5
    a continuous tie not shown: symmetry(5, [u, v, z], [v, u, ~z], [0, 0, 2]); sigma([u, z]); assume(u, 0);
        assume(z, 0); dominate([5], []) => rejected order-epsilon
    in a deletion: imply(1, [[x], [1], 0, false], nil); transfer([1], []); delete_core(1); dominate([], [])
        => rejected in-deletion
    """,
)
def test_dominate(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..2; real u in 0..2; min y; x + y <= 3",
    """
    a step up: sigma([x]); assume(x, 0); dominance([[x, [x], [1], 1]], [[ROW, 2, [[], [], 1]]]) => x >= 1, sigma x
    derived rows need not be kept: sigma([u]); assume_row(5, [[u], [-1], 0, false]);
        dominance([[u, [], [], 1]], [[NOT_LOWER, u, 5]]) => 5: u > 0, sigma u
    a gain of a fixed half: sigma([u, ~y]); assume(u, 1); assume(~y, -1);
        dominance([[u, [u], [1], 1/2], [y, [], [], 0]], []) => rejected order-epsilon
    a core row is lost: sigma([x]); assume(x, 1); dominance([[x, [x], [1], 1]], [[ROW, 2, 2]]) => rejected witness-row
    an upper bound is lost: sigma([u]); dominance([[u, [u], [1], 1]], []) => rejected witness-bound
    a lower bound is lost: sigma([~u]); dominance([[u, [u], [1], -1]], []) => rejected witness-bound
    the objective is worse: sigma([y]); assume(x, 0); assume(y, 0); dominance([[y, [], [], 1]], [[ROW, 2, [[], [], 1]]])
        => rejected witness-objective
    the identity: sigma([x]); dominance([], []) => rejected not-greater
    in a deletion: delete_core(2); dominance([], []) => rejected in-deletion
    """,
)
def test_dominance(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..2; real u in 0..2; min x; y - x >= 0",
    """
    dual fixing: assume(~x, -1); redundance([[x, [], [], 0]], []) => x <= 0
    of a row: assume_row(5, [[x], [1], 1, false]); redundance([[x, [], [], 0]], []) => 5: -x >= 0
    a continuous bound: assume(~u, 0); redundance([[u, [], [], 0]], []) => u <= 0
    premises vanish: assume(~x, -1); imply(5, [[x], [1], 1, false], nil); redundance([[x, [], [], 0]], []) => x <= 0
    under an assumption: assume(y, 1); assume(~x, -1); redundance([[x, [], [], 0]], []) => x <= 0, y <= 1
    greater at an inner node: sigma([~x]); branch(x, 0); leave([]); assume(~x, -1); redundance([[x, [], [], 0]], [])
        => x <= 0, sigma ~x
    greater does not seal: sigma([~x]); assume(~x, -1); redundance([[x, [], [], 0]], []); sigma([y])
        => x <= 0, sigma ~x y
    a tie at a leaf: sigma([y]); branch(y, 1); assume(~x, -1); redundance([[x, [], [], 0]], [])
        => x <= 0, y <= 1, sigma y
    an exchange unseals: assume(~x, -1); redundance([[x, [], [], 0]], []); transfer([], [x]); exchange(); sigma([y])
        => core x <= 0, sigma y
    a tie seals sigma: assume(~x, -1); redundance([[x, [], [], 0]], []); sigma([x]) => rejected tree-sealed
    a tie seals the leaves: sigma([y]); assume(~x, -1); redundance([[x, [], [], 0]], []); branch(y, 0)
        => rejected tree-sealed
    a tie at an inner node: sigma([y]); branch(y, 0); leave([]); assume(~x, -1); redundance([[x, [], [], 0]], [])
        => rejected not-leaf
    against the order: sigma([x]); assume(~x, -1); redundance([[x, [], [], 0]], []) => rejected order-lower
    no scope: redundance([], []) => rejected no-scope
    a branching: sigma([~x]); branch(~x, -1); redundance([[x, [], [], 0]], []) => rejected no-scope
    the image still violates the constraint: assume(~x, -1); redundance([], []) => rejected witness-new
    a core row is lost: assume(~y, -1); redundance([[y, [], [], 0]], []) => rejected witness-row
    an outer row is lost: assume_row(5, [[x], [1], 1, false]); assume(~x, -1); redundance([[x, [], [], 0]], [])
        => rejected witness-row
    an outer lower bound is lost: assume(~x, -1); assume(~x, -2); redundance([[x, [], [], 0]], [])
        => rejected witness-bound
    an outer upper bound is lost: assume(y, 1); assume(y, 0); redundance([[y, [], [], 2]], []) => rejected witness-bound
    an outer bound that the scope left alone: assume(~u, -1); assume(~x, -1);
        redundance([[x, [], [], 0], [u, [], [], 0]], []) => rejected witness-bound
    the objective is worse: assume(x, 0); redundance([[x, [], [], 2], [y, [], [], 2]], [[ROW, 1, [[], [], 1]]])
        => rejected witness-objective
    inside a deletion: delete_core(1); assume(~x, -1); redundance([[x, [], [], 0]], []) => rejected in-deletion
    """,
)
def test_redundance(case):
    assert case.outcome() == case.expected


@cases(
    "int x in 0..1",
    """
    twice: shrink_epsilon(1/2); shrink_epsilon(1/3) => epsilon 1/3
    grown: shrink_epsilon(1/3); shrink_epsilon(1/2) => rejected bad-epsilon
    unchanged: shrink_epsilon(1) => rejected bad-epsilon
    zero: shrink_epsilon(0) => rejected bad-epsilon
    negative: shrink_epsilon(-1) => rejected bad-epsilon
    a float: shrink_epsilon(0.5) => rejected malformed
    """,
)
def test_shrink_epsilon(case):
    assert case.outcome() == case.expected
