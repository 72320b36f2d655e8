"""SCIP's own detection and dispatch: choosing its methods, and reading what it has set up."""

from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from gmpy2 import mpq

from scipcert_checker.model import Number
from scipcert_checker.rows import canonical, negated

from ..instance import Instance, is_line
from ..native import symmetry as native
from ..native.library import INFINITY, lib
from ..parameters import Settings
from ..problem import Problem
from ..recorder import Recorder
from .engines import EngineRunner
from .orbitopes import column_swaps
from .permutations import Judge, centres, components, from_images
from .plan import AddedRow, Component, Plan

WITHOUT_MATRICES: Settings = {
    "propagating/symmetry/detectorbitopes": False,
    "propagating/symmetry/detectdoublelex": False,
}
SETTINGS: dict[str, Settings] = {
    "scip": {},
    "lex": {**WITHOUT_MATRICES, "misc/usesymmetry": 1},
    "orbital": {**WITHOUT_MATRICES, "misc/usesymmetry": 2},
    "sst": {**WITHOUT_MATRICES, "misc/usesymmetry": 4, "propagating/symmetry/sstleadervartype": 7},
}


def read_plan(plan: Plan, problem: Problem, recorder: Recorder, runner: EngineRunner, mode: str) -> None:
    """Read SCIP's symmetry handling into the plan. Its linear constraints are taken out, to be proved first."""
    for constraint, method in observe(plan, problem, recorder.instance, runner.engines, mode).items():
        if method:
            recorder.causes[constraint] = method
        else:
            lib.delCons(recorder.instance.scip, constraint)
    plan.sigma = [j for j in plan.sigma if problem.bound[j] is not None]
    if not plan.lexicographic:
        runner.retire()


def observe(plan: Plan, problem: Problem, instance: Instance, engines: native.Engines, mode: str) -> dict[int, str]:
    """Fill in the plan and change nothing in SCIP. Return each added constraint's method, or "" for a linear one."""
    size, found = len(problem.integer), engines.generators()
    if not found.images:
        return {}
    plan.log10_order, plan.lexicographic = found.log10_order, True
    if instance.model.getParam("propagating/symmetry/symtype"):
        plan.centre = centres(problem)
    judge = Judge(problem, plan.centre)
    variables = [instance.index[v] for v in found.variables]
    literals = variables + [~j for j in variables]
    for images in found.images:
        permutation = from_images(size, variables, [literals[k] for k in images])
        if (flaw := judge.flaw(permutation)) is None:
            plan.generators.append(permutation)
        else:
            plan.inexact.append((permutation, flaw))
    plan.components = [Component(len(moved), len(members), mode) for moved, members in components(plan.generators)]
    known = {p.tobytes() for p in plan.generators}
    for orbitope in engines.orbitopes():
        matrix = [[instance.index[v] for v in row] for row in orbitope.variables]
        plan.matrices.append(matrix)
        if orbitope.dynamic:
            plan.blocks |= {j: row for row in matrix for j in row}
        else:
            plan.sigma += [j for row in matrix for j in row]
        for swap in column_swaps(np.array(matrix), size):
            if swap.tobytes() not in known and judge.flaw(swap) is None:
                plan.generators.append(swap)
    added = _read_constraints(problem, instance, plan)
    plan.sigma = list(dict.fromkeys(plan.sigma))
    return added


def _read_constraints(problem: Problem, instance: Instance, plan: Plan) -> dict[int, str]:
    added, lexicographic = {}, []
    for constraint, name in instance.constraints().items():
        if is_line(name):
            continue
        kind = native.constraint_kind(constraint)
        if kind != "linear":
            added[constraint] = "orbitopal" if kind.startswith("orbitope") else "symresack"
            lexicographic += native.comparisons(constraint)
            continue
        stated, lower, upper = native.linear_constraint(instance.scip, constraint)
        added[constraint] = ""
        terms = {instance.index[v]: _exact(a) for v, a in stated.items()}
        for signed, side in (terms, lower), (negated(terms), -upper):
            # A side at infinity is a fault of SCIP's, but is kept for the audit to see.
            if side > -INFINITY:
                row = canonical(signed, _exact(side), False, problem.integer)
                plan.rows.append(AddedRow("orbitopal" if name.startswith("orbitope") else "sst", name, row))
                plan.sigma += [j for j, a in row.terms.items() if a > 0 and len(terms) <= 2]
    plan.sigma += [instance.index[v] for v in _common_order(lexicographic)]
    return added


def _common_order(comparisons: list[tuple[list[int], list[int]]]) -> list[int]:
    """Each constraint lists only its own variables, in an order that all of them should share."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, second in comparisons:
        listed = set(first)
        for earlier, later in *pairwise(first), *((a, b) for a, b in zip(first, second) if b not in listed):
            sorter.add(later, earlier)
    try:
        return list(sorter.static_order())
    except CycleError:
        return [v for first, second in comparisons for v in first + second]


def _exact(value: float) -> Number:
    return mpq(Fraction(repr(value)))
