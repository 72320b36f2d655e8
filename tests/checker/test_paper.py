"""The examples of van Doornmalen, Eifler, Gleixner and Hojny (arXiv 2311.03877), written with the public API."""

from fractions import Fraction

from scipcert.proof import CUTOFF, Inequality, Proof, lower_side, upper_side
from tests.checker.cases import facts, final_state, verify_bytes
from tests.checker.notation import read_model, show_row


def start(text):
    model = read_model(text)
    return model, Proof(len(model.names), len(model.constraints))


def derived(model, proof, identifier):
    state = final_state(model, proof.to_bytes())
    assert not state.scopes
    return " or ".join(show_row(row, state) for row in state.clause(identifier))


def test_chvatal_gomory_cut():
    model, proof = start("int x y z in 0..; x + y <= 1; y + z <= 1; x + z <= 1")
    cut = proof.imply(Inequality({0: -1, 1: -1, 2: -1}, -1), {upper_side(i): Fraction(1, 2) for i in range(3)})
    assert derived(model, proof, cut) == "-x - y - z >= -1"


def test_split_cut_by_resolution():
    model, proof = start("int x; real y; y - x <= 0; y + x <= 1")
    cut, sides = Inequality({1: -1}, 0), []
    for literal, value, row in (0, 0, upper_side(0)), (~0, -1, upper_side(1)):
        proof.assume(literal, value)
        sides.append(proof.imply(cut, row))
        proof.leave(sides[-1:])
    both = proof.resolve((sides[0], 0, 1), (sides[1], 0, 1))
    assert derived(model, proof, sides[0]) == "x >= 1 or -y >= 0"
    assert derived(model, proof, both) == "-y >= 0"


def test_knapsack_cover_cut():
    model, proof = start("int a b c d in 0..1; 5 a + 6 b + 7 c + 4 d <= 15")
    cut = proof.assume_row(Inequality({0: 1, 1: 1, 2: 1}, 3))
    proof.propagate(cut, [~0, ~1, ~2])
    proof.refute(upper_side(0))
    assert derived(model, proof, cut) == "-a - b - c >= -2"


def test_flow_cover_cut():
    """The cover has capacities 5 and 4 and the node 7, so the excess is 2."""
    model, proof = start("int p q in 0..1; real u v in 0..; u + v <= 7; u - 5 p <= 0; v - 4 q <= 0")
    cut = proof.assume_row(Inequality({0: -3, 1: -2, 2: 1, 3: 1}, 2, strict=True))
    all_open = proof.assume_row(Inequality({0: 1, 1: 1}, 2))
    proof.refute({cut: 1, upper_side(0): 1, all_open: 3})
    proof.refute({cut: 1, upper_side(1): 1, upper_side(2): 1, all_open: 2})
    assert derived(model, proof, cut) == "3 p + 2 q - u - v >= -2"


def test_constraint_propagation():
    model, proof = start("real x in 0..9; real y in 1..4; real z in 0..2; 2 x + 3 y - z <= 6")
    proof.propagate(upper_side(0), [0, 1])
    assert facts(final_state(model, proof.to_bytes())) == "x <= 5/2, y <= 8/3"


def test_reduced_cost_fixing():
    """The LP has the value 4 and gives y the reduced cost 3. A solution of value 11 leaves y at most 2."""
    model, proof = start("int x y in 0..; min x + 4 y; x + y >= 4")
    proof.solution({0: 11})
    proof.propagate({CUTOFF: 1, lower_side(0): 1}, [1])
    assert facts(final_state(model, proof.to_bytes())) == "y <= 2, 0: -x - 4 y >= -10"


def test_dominated_column():
    model, proof = start("int j k m in 0..; min 2 j + 3 k - m; j + 2 k + m <= 8; -3 j - k + m <= -1")
    proof.assume(~1, -1)
    proof.redundance({0: ({0: 1, 1: 1}, 0), 1: ({}, 0)})
    assert facts(final_state(model, proof.to_bytes())) == "k <= 0"


def test_objective_update_by_substitution():
    model, proof = start("int x y in 0..4; real s; min 3 s + x; s - x - 2 y = 1")
    proof.update_objective({2: -3, 0: 3, 1: 6}, 3, {upper_side(0): 3}, {lower_side(0): 3})
    proof.solution({2: 1})
    assert derived(model, proof, CUTOFF) == "-2 x - 3 y >= 1"
    proof.refute(CUTOFF)
    proof.conclude("optimal")
    assert str(verify_bytes(model, proof.to_bytes())) == "VERIFIED OPTIMAL 3"


def test_extended_formulation_with_a_reformulation_linearisation_cut():
    """Define w as x times y by one implication for each value of x, and multiply the row by x."""
    model, proof = start("int x in 0..1; real y in 0..1; 2 x + 3 y <= 4")
    x, y, w = 0, 1, proof.extend()
    # Implications that are there already hold at the image by their first row, or by their second.
    kept = {}
    for literal, value, terms in (x, 0, {}), (~x, -1, {y: 1}):
        proof.assume(literal, value)
        sides = []
        for sign in 1, -1:
            violated = Inequality({w: -sign} | dict.fromkeys(terms, sign), 0, strict=True)
            subproofs = {("row", i): (0, None) for i in kept} | {("row", i): {} for i in sides}
            sides.append(proof.assume_row(violated))
            proof.redundance({w: (terms, 0)}, subproofs)
        proof.leave(sides)
        kept |= dict.fromkeys(sides)
    _, at_most_zero, _, at_most_y = kept
    cut = proof.assume_row(Inequality({w: 3, x: -2}, 0, strict=True))
    proof.assume(x, 0)
    proof.refute({cut: 1, proof.resolve((at_most_zero, 0, 1), (proof.imply(Inequality({x: -1}, 0)), 0, 1)): 3})
    product = proof.resolve((at_most_y, 0, 1), (proof.imply(Inequality({x: 1}, 1)), 0, 1))
    proof.refute({cut: 1, product: 3, upper_side(0): 1})
    assert derived(model, proof, cut) == "2 x - 3 x2 >= 0"


def test_lexicographic_inequality_below_the_root():
    """Proposition 1 at the node t <= 1, for variables in 0..2: (t, a, b) is at least (t, c, d)."""
    model, proof = start("int t a b c d in 0..2; t + a + 2 b <= 5; t + c + 2 d <= 5")
    t, a, b, c, d = range(5)
    swap = proof.symmetry({a: c, c: a, b: d, d: b})
    proof.sigma([t])
    proof.branch(t, 1)
    proof.sigma([a, b])
    first = proof.assume_row(Inequality({c: 1, a: -1}, 1))
    proof.dominate([swap], {("not-lower", a): first})
    both = proof.assume_row(Inequality({c: 3, d: 1, a: -3, b: -1}, 1))
    proof.dominate([swap], {("not-lower", a): {both: Fraction(1, 3)}, ("not-lower", b): {both: 1, first: 3}})
    proof.leave([both])
    assert derived(model, proof, both) == "t >= 2 or 3 a + b - 3 c - d >= 0"


def test_sst_cut_by_rounding():
    """Dominance gives x - y > -1/2, which is rounded as it is stored. The witness is a general affine one."""
    model, proof = start("int x y in 0..5; x + y <= 7")
    proof.shrink_epsilon(Fraction(1, 2))
    proof.sigma([0])
    cut = proof.assume_row(Inequality({1: 1, 0: -1}, Fraction(1, 2)))
    proof.dominance({0: ({1: 1}, 0), 1: ({0: 1}, 0)}, {("not-lower", 0): cut})
    assert derived(model, proof, cut) == "x - y >= 0"


def test_sst_cut_for_continuous_variables():
    model, proof = start("real x y in 0..5; x + y <= 7")
    swap = proof.symmetry({0: 1, 1: 0})
    proof.sigma([0])
    for epsilon in Fraction(1, 2), Fraction(1, 1000):
        proof.shrink_epsilon(epsilon)
        cut = proof.assume_row(Inequality({1: 1, 0: -1}, epsilon))
        proof.dominate([swap], {("not-lower", 0): cut})
        assert derived(model, proof, cut) == f"x - y > -{epsilon}"
