"""Checked symmetries and their products."""

from tests.checker.cases import cases


@cases(
    "int x y z in 0..1; min x + y + z; x + y >= 1; y + z >= 1",
    """
    a swap: symmetry(5, [x, z], [z, x], nil) => symmetry 5
    derived constraints need not be kept: imply(6, [[x], [1], 0, false], nil); symmetry(5, [x, z], [z, x], nil)
        => 6: x >= 0, symmetry 5
    a row is lost: symmetry(5, [x, y], [y, x], nil) => rejected symmetry-row
    its image is only derived: assume_row(6, [[x, z], [1, 1], 1, false]); symmetry(5, [x, y], [y, x], nil)
        => rejected symmetry-row
    not injective: symmetry(5, [x, z], [z, z], nil) => rejected not-permutation
    an image that is not moved: symmetry(5, [x], [z], nil) => rejected not-permutation
    a lower image that is not moved: symmetry(5, [z], [x], nil) => rejected not-permutation
    image is true: symmetry(5, [y], [true], nil) => rejected malformed
    repeated variable: symmetry(5, [x, x], [x, x], nil) => rejected repeated
    too few offsets: symmetry(5, [x, z], [z, x], [0]) => rejected malformed
    offset is a float: symmetry(5, [x, z], [z, x], [0, 0.0]) => rejected malformed
    identifier in use: symmetry(5, [], [], nil); symmetry(5, [], [], nil) => rejected id-in-use
    bad identifier: symmetry(-5, [], [], nil) => rejected bad-id
    in a deletion: delete_core(1); symmetry(5, [], [], nil) => rejected in-deletion
    used after its scope: assume(x, 0); symmetry(5, [x, z], [z, x], nil); leave([]); product(6, [5])
        => rejected unknown-symmetry
    used after a transfer: symmetry(5, [x, z], [z, x], nil); transfer([], []); dominate([5], [])
        => rejected unknown-symmetry
    used after a core deletion: symmetry(5, [x, z], [z, x], nil); delete_core(1); product(6, [5])
        => rejected unknown-symmetry
    used after an objective update: symmetry(5, [x, z], [z, x], nil); update_objective([], [], 0, nil, nil);
        product(6, [5]) => rejected unknown-symmetry
    a new core row counts: symmetry(5, [x, z], [z, x], nil); imply(6, [[x], [1], 0, false], nil); transfer([6], []);
        symmetry(5, [x, z], [z, x], nil) => rejected symmetry-row
    new core rows are images: symmetry(5, [], [], nil); imply(6, [[x], [1], 0, false], nil);
        imply(7, [[z], [1], 0, false], nil); transfer([6, 7], []); symmetry(5, [x, z], [z, x], nil)
        => core 6: x >= 0, core 7: z >= 0, symmetry 5
    a core clause counts: assume_row(6, [[x], [1], 1, false]); leave([6]); transfer([6], []);
        symmetry(5, [x, z], [z, x], nil) => rejected symmetry-row
    """,
)
def test_symmetry(case):
    assert case.outcome() == case.expected


@cases(
    "int a b c in 0..1; int d in 0..2; int e in -1..1; real u in 0..1; int m n; real f; min c + n",
    """
    all of it: symmetry(5, [a, b], [b, a], nil) => symmetry 5
    a reflection: symmetry(5, [d], [~d], [2]) => symmetry 5
    a continuous shift: symmetry(5, [f], [f], [1/2]) => symmetry 5
    the objective: symmetry(5, [a, c], [c, a], nil) => rejected symmetry-objective
    the sign of the objective: symmetry(5, [n], [~n], nil) => rejected symmetry-objective
    the constant of the objective: symmetry(5, [n], [n], [1]) => rejected symmetry-objective
    an upper bound: symmetry(5, [a, d], [d, a], nil) => rejected symmetry-bound
    a lower bound: symmetry(5, [a, e], [e, a], nil) => rejected symmetry-bound
    a missing bound: symmetry(5, [a, m], [m, a], nil) => rejected symmetry-bound
    a bound that is only assumed: assume(d, 1); symmetry(5, [a, d], [d, a], nil) => rejected symmetry-bound
    a reflection about the wrong centre: symmetry(5, [d], [~d], [1]) => rejected symmetry-bound
    integrality: symmetry(5, [a, u], [u, a], nil) => rejected symmetry-integrality
    a fractional shift: symmetry(5, [m], [m], [1/2]) => rejected symmetry-integrality
    """,
)
def test_what_else_is_kept(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..1; real u v in 0..1; x + y = 1; u + v >= 1/2",
    """
    both sides swap: symmetry(5, [x, y], [~x, ~y], [1, 1]) => symmetry 5
    one variable only: symmetry(5, [x], [~x], [1]) => rejected symmetry-row
    strictness differs: assume_row(6, [[u], [-1], 1, false]); refute(6); imply(7, [[v], [1], -1, false], nil);
        transfer([6, 7], []); symmetry(5, [u, v], [v, u], nil) => rejected symmetry-row
    the side differs: imply(6, [[u], [1], 0, false], nil); imply(7, [[v], [1], -1, false], nil); transfer([6, 7], []);
        symmetry(5, [u, v], [v, u], nil) => rejected symmetry-row
    """,
)
def test_rows_under_reflection(case):
    assert case.outcome() == case.expected


@cases(
    "int x y z in 0..1; int a in 0..1; int b in 2..3",
    """
    a square: symmetry(1, [x, y, z], [y, z, x], nil); product(2, [1, 1]); sigma([x]); assume(~z, -1); assume(x, 0);
        dominate([2], []) => x >= 1, z >= 1, sigma x, symmetry 1, symmetry 2
    an inverse: symmetry(1, [x, y, z], [y, z, x], nil); sigma([x]); assume(~z, -1); assume(x, 0); dominate([-1], [])
        => x >= 1, z >= 1, sigma x, symmetry 1
    not the inverse: symmetry(1, [x, y, z], [y, z, x], nil); sigma([x]); assume(~z, -1); assume(x, 0); dominate([1], [])
        => rejected not-greater
    letters are followed from the left: symmetry(1, [x, y], [y, x], nil); symmetry(2, [y, z], [z, y], nil); sigma([x]);
        assume(~z, -1); assume(x, 0); dominate([1, 2], []) => x >= 1, z >= 1, sigma x, symmetry 1, symmetry 2
    an inverse undoes the offset: symmetry(1, [a, b], [b, a], [-2, 2]); sigma([a]); assume(~b, -3); assume(a, 0);
        dominate([-1], []) => a >= 1, b >= 3, sigma a, symmetry 1
    and gains nothing by it: symmetry(1, [a, b], [b, a], [-2, 2]); sigma([a]); dominate([-1], [])
        => rejected order-lower
    offsets add up: symmetry(1, [a, b], [b, a], [-2, 2]); sigma([b]); dominate([1, 1], []) => rejected not-greater
    unknown letter: product(2, [1]) => rejected unknown-symmetry
    letter zero: product(2, [0]) => rejected unknown-symmetry
    letter is true: symmetry(1, [], [], nil); product(2, [true]) => rejected malformed
    """,
)
def test_product(case):
    assert case.outcome() == case.expected
