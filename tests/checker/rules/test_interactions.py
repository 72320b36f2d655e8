"""Attempts to break one rule by way of another. With the swap allowed both ways, x + y = 1 would have no solution."""

from tests.checker.cases import cases

SWAP = "[[x, [y], [1], 0], [y, [x], [1], 0]], []"
RAISE_X = "assume(x, 0); propagate(1, [~y])"


@cases(
    "int x y w in 0..1; x + y = 1",
    f"""
    swapping back in the sibling: sigma([x]); branch(x, 0); propagate(1, [~y]); dominance({SWAP}); sigma([y]);
        propagate(2, [y]); dominance({SWAP}) => rejected order-lower
    swapping back in a new tree: symmetry(1, [x, y], [y, x], nil); sigma([x]); {RAISE_X}; dominate([1], []);
        transfer([], [~x]); exchange(); sigma([y]); propagate(2, [y]); dominate([1], []) => rejected unknown-symmetry
    swapping back by redundance: {RAISE_X}; redundance({SWAP}); assume(y, 0); redundance({SWAP})
        => rejected witness-bound
    a part leaves a derived bound: sigma([x]); branch(x, 0); part(propagate(1, [~y]), dominance({SWAP})); exchange()
        => rejected derived-alive
    deletion does not unseal: {RAISE_X}; redundance({SWAP}); delete([], [~x]); sigma([y]) => rejected tree-sealed
    a tie in one child seals the other: sigma([w]); branch(w, 0); {RAISE_X}; redundance({SWAP}); leave([]);
        branch(~w, -1); sigma([y]) => rejected tree-sealed
    the sibling's sigma ends with the bound that led there: sigma([w]); branch(w, 0); dominance([[w, [], [], 1]], []);
        sigma([x]); delete([], [~w]); {RAISE_X}; dominance({SWAP}) => rejected not-greater
    an outer assumption binds the witness: assume(x, 0); assume(~y, -1); redundance({SWAP}) => rejected witness-bound
    """,
)
def test_no_order_is_undone(case):
    assert case.outcome() == case.expected


@cases(
    "int x in 0..3; min x; x >= 1",
    """
    an objective update from a bound of the cutoff: solution([x], [2]); propagate(0, [x]);
        update_objective([x], [-1], 1, nil, 1) => rejected objective-differs
    a constant objective keeps the better point: solution([x], [2]); propagate(0, [x]); transfer([], [x]);
        update_objective([x], [-1], 1, nil, 1); refute(0) => rejected no-contradiction
    a worse solution after a refutation: cutoff(1); refute([[0, 1], [1, 1], 1]); solution([x], [2]);
        conclude("optimal") => rejected not-shown
    a new tree does not forget the cutoff: cutoff(1); refute([[0, 1], [1, 1], 1]); exchange(); conclude("infeasible")
        => rejected not-shown
    """,
)
def test_the_cutoff_proves_no_more_than_a_bound(case):
    assert case.outcome() == case.expected
