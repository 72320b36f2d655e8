"""The scripts in examples/, and the code in the manual's page on Python."""

import re
from fractions import Fraction

import pytest

import scipcert
from tests.scipcert.using import ROOT, python


def best_plan():
    """Enumerate the examples' model."""
    plans = []
    for chairs in range(23):
        for tables in range((45 - 2 * chairs) // 7 + 1):
            overtime = max(0, Fraction(15 * chairs + 22 * tables - 200, 10))
            profit = Fraction(125 * chairs + 310 * tables - 33 * overtime, 10)
            plans += [(profit, chairs, tables, overtime)] * (overtime <= 4)
    return max(plans)


@pytest.mark.parametrize(
    ("tool", "model"), [("pyscipopt", "plan.scert.mps"), ("pulp", "plan.lp"), ("pyomo", "plan.lp")]
)
def test_an_example_proves_the_best_plan(folder, tool, model):
    profit, chairs, tables, overtime = best_plan()
    ran = python(ROOT / "examples" / f"with_{tool}.py")
    assert (ran.code, ran.err) == (0, "")
    expected = {f"optimal True {profit}", f"chairs {chairs}", f"tables {tables}", f"overtime {overtime}"}
    assert set(ran.out.splitlines()) == expected
    assert scipcert.check(model, "plan.scert").objective == profit


def test_the_code_in_the_manual_prints_what_it_says(folder, capsys):
    (folder / "instances").symlink_to(ROOT / "instances")
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code) != []
