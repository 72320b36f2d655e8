"""The branching tree, conditions (T1) to (T7), and the tree exchange."""

from tests.checker.cases import cases


@cases(
    "int x y in 0..2; int n in 0..; real u in 0..1; n - x <= 0; x + y >= 1",
    """
    signed entries: sigma([x, ~n]); sigma([u]) => sigma x ~n u
    a child extends its parent: sigma([x]); branch(x, 0); sigma([y]) => x <= 0, sigma x y
    siblings may differ: sigma([x]); branch(x, -1); sigma([y]); clash(x); sigma([u, ~y]) => sigma x u ~y
    a bound that was transferred: propagate(2, [n]); transfer([], [n]); sigma([n]) => core n <= 2, sigma n
    unbounded entry: sigma([n]) => rejected sigma-unbounded
    a derived bound is not enough: propagate(2, [n]); sigma([n]) => rejected sigma-unbounded
    repeated: sigma([x, x]) => rejected sigma-repeated
    repeated with the other sign: sigma([x, ~x]) => rejected sigma-repeated
    repeated after a minus sign: sigma([~x, x]) => rejected sigma-repeated
    repeated from the parent: sigma([x]); branch(x, -1); clash(x); sigma([x]) => rejected sigma-repeated
    after the children: sigma([x]); branch(x, 0); leave([]); sigma([y]) => rejected node-has-children
    under an assumption outside the tree: assume(x, 0); sigma([y]) => rejected outside-tree
    in a deletion: delete_core(2); sigma([y]) => rejected outside-tree
    out of range: sigma([4]) => rejected bad-variable
    no list: sigma(x) => rejected malformed
    """,
)
def test_sigma(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..2; real u in 0..1; x + y >= 3",
    """
    the sibling of a refuted child is a leaf: sigma([x]); branch(x, 0); refute(1); branch(x, 1)
        => x >= 1, x <= 1, sigma x
    the second child after leaving the first: sigma([x]); branch(x, 0); sigma([y]); leave([]); branch(~x, -1);
        sigma([~y]) => x >= 1, sigma x ~y
    on a row: sigma([x, u]); branch_row(3, [[x, u], [1, 1], 1, false]) => 3: x + u >= 1, sigma x u
    the second child of a row: sigma([u]); branch_row(3, [[u], [1], 1, false]); leave([]);
        branch_row(3, [[u], [-1], -1, true]) => 3: -u > -1, sigma u
    leaving another scope keeps the node: sigma([x]); branch(x, 1); sigma([y]); assume(y, 1); leave([])
        => x <= 1, sigma x y
    refuting another scope keeps the node: sigma([x]); branch(x, 1); sigma([y]); assume(y, 1); refute(1)
        => x <= 1, y >= 2, sigma x y
    not in sigma: branch(x, 0) => rejected branch-not-in-sigma
    in the sigma of a sibling only: sigma([x]); branch(x, 0); sigma([y]); refute(1); branch(y, 0)
        => rejected branch-not-in-sigma
    a row partly in sigma: sigma([x]); branch_row(3, [[x, y], [1, 1], 1, false]) => rejected branch-not-in-sigma
    continuous: sigma([u]); branch(u, 0) => rejected branch-continuous
    at a fraction: sigma([x]); branch(x, 1/2) => rejected fractional-split
    children twice: sigma([x, y]); branch(x, 0); leave([]); branch(y, 0) => rejected node-has-children
    the first child twice: sigma([x]); branch(x, 0); leave([]); branch(x, 0) => rejected node-has-children
    overlapping children: sigma([x]); branch(x, 1); leave([]); branch(~x, -1) => rejected node-has-children
    the second child twice: sigma([x]); branch(x, 0); leave([]); branch(~x, -1); leave([]); branch(~x, -1)
        => rejected node-has-children
    the second child inside itself: sigma([x]); branch(x, 0); leave([]); branch(~x, -1); branch(~x, -1); leave([]);
        branch(x, 0) => x >= 1, x <= 0, sigma x
    the first child after the second is refuted: sigma([x]); branch(~x, -1); leave([]); branch(x, 0); refute(1);
        sigma([y]) => rejected node-has-children
    the sibling of a refuted child twice: sigma([x]); branch(x, 0); refute(1); branch(~x, -1); leave([]); branch(~x, -1)
        => rejected node-has-children
    the sibling of a refuted child is split afresh:
        sigma([x]); branch(x, 0); refute(1); branch(~x, -1); leave([]); branch(x, 0) => x >= 1, x <= 0, sigma x
    under an assumption outside the tree: sigma([x]); assume(y, 0); branch(x, 0) => rejected outside-tree
    a row under such an assumption: sigma([x]); assume(y, 0); branch_row(3, [[x], [1], 1, false])
        => rejected outside-tree
    bad identifier: sigma([x]); branch_row(0, [[x], [1], 1, false]) => rejected bad-id
    deletion returns to the root: sigma([x]); branch(x, 0); refute(1); sigma([y]); branch(y, 0); refute(1);
        delete([], [~x]) => y >= 1, sigma x
    the root has its children then: sigma([x]); branch(x, 0); refute(1); delete([], [~x]); sigma([y])
        => rejected node-has-children
    an unvisited child is forgotten too: sigma([x]); branch(x, 0); refute(1); branch(x, 1); leave([]); delete([], [~x]);
        branch(~x, -2) => rejected node-has-children
    a root without children stays open: sigma([x]); delete([], []); sigma([y]) => sigma x y
    """,
)
def test_branch(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..1; x + y >= 1",
    """
    a new tree: sigma([x]); branch(x, 0); leave([]); exchange(); sigma([~x]) => sigma ~x
    after deletion: assume(x, -1); clash(x); imply(3, [[x], [1], 0, false], nil); delete([3], []); exchange() => nothing
    a derived row is alive: imply(3, [[x], [1], 0, false], nil); exchange() => rejected derived-alive
    a derived clause is alive: assume_row(3, [[x], [1], 1, false]); leave([3]); exchange() => rejected derived-alive
    in a scope: assume(x, 0); exchange() => rejected in-scope
    """,
)
def test_exchange(case):
    assert case.outcome() == case.expected


@cases(
    "int x y in 0..1; x + y = 1",
    """
    x at least y: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume_row(6, [[x, y], [-1, 1], 1, false]);
        dominate([5], [[NOT_LOWER, x, 6]]) => 6: x - y >= 0, sigma x, symmetry 5
    and y above x in the same order: symmetry(5, [x, y], [y, x], nil); sigma([x, y]);
        assume_row(6, [[x, y], [1, -1], 0, false]); dominate([5], [[NOT_LOWER, y, 6]]) => rejected order-lower
    and under a second order: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume_row(6, [[x, y], [-1, 1], 1, false]);
        dominate([5], [[NOT_LOWER, x, 6]]); exchange() => rejected derived-alive
    with the first kept as a bound: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume(x, 0); propagate(1, [~y]);
        dominate([5], []); exchange() => rejected derived-alive
    with the first moved to the core: symmetry(5, [x, y], [y, x], nil); sigma([x]); assume(x, 0); propagate(1, [~y]);
        dominate([5], []); transfer([], [~x]); exchange(); symmetry(5, [x, y], [y, x], nil) => rejected symmetry-bound
    """,
)
def test_opposite_symmetry_breakings(case):
    assert case.outcome() == case.expected
