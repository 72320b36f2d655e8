"""The configuration that a model starts in."""

from gmpy2 import mpq

from scipcert_checker.state import State
from tests.checker.notation import read_model, show_row


def test_only_the_bounds_of_integers_are_rounded():
    state = State(read_model("int x in -3/2..5/2; real u in -3/2..5/2"))
    assert [state.core_bound[s] for s in (0, ~0, 1, ~1)] == [2, 1, mpq(5, 2), mpq(3, 2)]


def test_a_whole_bound_is_kept_as_an_int():
    state = State(read_model("real u"))
    state.tighten(0, mpq(4, 2))
    assert (state.bound[0], type(state.bound[0])) == (2, int)


def test_rows_are_canonical():
    state = State(read_model("int x y; real u; 2/3 x + 4/3 y = 1; 1/2 x - 1/3 u <= 1/4"))
    rows = {i: show_row(row, state) for i, row in state.rows.items()}
    assert rows == {1: "x + 2 y >= 2", 2: "-x - 2 y >= -1", 4: "-3 x + 2 u >= -3/2"}
