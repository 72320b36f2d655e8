"""The floating-point LP."""

import math

import numpy as np

from scipcert_plugins.native.library import lib
from scipcert_plugins.native.lp import FloatLP


def test_a_failed_solve_is_tried_again_from_scratch(monkeypatch):
    lp, calls = FloatLP(2), []
    lp.add_rows([(np.arange(2), np.array([1.0, 2.0]))], np.arange(2), np.array([[3.0, math.inf]]))
    lp.set_cost(np.ones(2))
    clear = lib.lpiClearState
    monkeypatch.setattr(lib, "lpiSolvePrimal", lambda lpi: 1)  # returns with the LP unsolved, as on a singular basis
    monkeypatch.setattr(lib, "lpiClearState", lambda lpi: calls.append(clear(lpi)))
    assert lp.solve(np.zeros(2), np.full(2, 9.0), math.inf, math.inf).value == 1.5
    assert len(calls) == 1
