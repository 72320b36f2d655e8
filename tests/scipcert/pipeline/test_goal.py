"""A start, a bound to prove, and what a run shows of itself."""

import json
import re
from fractions import Fraction

import pytest

import instances
import scipcert
from scipcert._read.formats.lp_writer import lp_text
from scipcert._support import progress
from tests.scipcert.enumeration import NO_HEURISTICS
from tests.scipcert.using import KNAPSACK, command, endless, write

pytestmark = pytest.mark.usefixtures("folder")

BARE = {"jobs": 1, "cuts": False, "presolve": False, "settings": NO_HEURISTICS | {"branching/mostinf/priority": 10**6}}


def test_a_start_prunes_from_the_first_node():
    alone = scipcert.solve(KNAPSACK, **BARE)
    started = scipcert.solve(KNAPSACK, start=alone.solution, **BARE)
    assert (started.status, started.objective, started.warnings) == ("optimal", 12692, [])
    assert started.scip.nodes < alone.scip.nodes


def test_a_poor_start_is_improved_and_a_stopped_run_keeps_it(monkeypatch):
    assert scipcert.solve(KNAPSACK, start={"x0": 1}).objective == 12692
    monkeypatch.setattr("scipcert._elaborate.bounds._GRACE", 0)  # in which it would improve the start
    assert scipcert.solve(write("m.lp"), start={"y": 1.5}, time_limit=1e-9).objective == Fraction(9, 2)


def test_a_start_that_presolving_discards_is_still_optimal():
    model = write("m.lp", "Minimize\n obj: x + y\nSubject To\n c: x + y + 0 z >= 1\nBinaries\n x y z\nEnd\n")
    for start in {"x": 1, "z": 1}, {"y": 1}:
        assert (result := scipcert.solve(model, start=start)).objective == 1 and result.status == "optimal"


def test_an_infeasible_start_is_named_with_its_row(capfd):
    ran = command(capfd, "solve", write("m.lp"), "--certify", "--start", write("bad.sol", "x 1\ny 1\n"))
    assert ran.err == "warning: bad.sol: the start is not feasible, and is not used: it violates the row c by 1\n"
    assert (ran.code, ran.last) == (0, "s VERIFIED OPTIMAL 11/2")
    assert command(capfd, "solve", "m.lp", "--certify", "--start", "missing.sol").code == 2


@pytest.mark.parametrize(
    ("bound", "status", "holds"), [("12750.5", "bounds", True), ("12692", None, True), (12600, None, False)]
)
def test_a_bound_in_a_maximisation(bound, status, holds):
    result = scipcert.solve(KNAPSACK, prove_bound=bound, proof="p", **BARE)
    assert result.prove_bound["holds"] is holds and status in (None, result.status)
    checked = scipcert.check(KNAPSACK, "p")
    assert checked.upper == Fraction(bound) if holds else checked.objective > bound


def test_a_weak_bound_takes_fewer_nodes():
    model = write("k.lp", lp_text(instances.steiner(15)))
    whole, weak = (scipcert.solve(model, symmetry="off", prove_bound=bound, **BARE) for bound in (None, 7))
    assert (weak.status, weak.lower) == ("bounds", 7) and weak.scip.nodes < whole.scip.nodes / 2


def test_a_false_claim_stops_the_run_and_shows_the_solution(capfd):
    words = "solve", endless(), "--certify", "--prove-bound", "5000", "--jobs", "1", "--cuts", "off"
    ran = command(capfd, *words)
    assert ran.code == 1 and "no solution is better than 5000 is false" in ran.err and "c better " in ran.out
    document = json.loads(command(capfd, *words, "--json").out)
    point = document["prove_bound"]["counterexample"]
    assert scipcert.verify("endless.lp", point).objective == Fraction(document["objective"]) < 5000


@pytest.mark.parametrize("bound", ["inf", "nan", "ten", True])
def test_a_bound_must_be_a_number(bound):
    with pytest.raises(scipcert.InputError, match="the bound to prove"):
        scipcert.solve(KNAPSACK, prove_bound=bound)


@pytest.mark.parametrize("words", [("--certify",), ("--certify", "--state", "s"), ()])
def test_a_log_gets_plain_lines_unless_it_is_quiet(words, capfd, monkeypatch):
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0.05)
    words = "solve", endless(maximize=True), *words, "--jobs", "1", "--time-limit", "0.6"
    lines = [line for line in command(capfd, *words).err.splitlines() if line.startswith("progress: ")]
    assert any(re.fullmatch(r"progress: 0:00:\d\d .*nodes, bounds \S+ to \S+, gap \S+.*", line) for line in lines)
    assert "progress" not in command(capfd, *words[:-1], "0.1", "--quiet").err


@pytest.mark.parametrize("certify", [True, False])
def test_the_stages_add_up_to_the_total(certify):
    *stages, total = (seconds := scipcert.solve(KNAPSACK, certify).seconds).values()
    assert sum(stages) == pytest.approx(total) and min(stages) >= 0 and seconds["solve"] > 0
