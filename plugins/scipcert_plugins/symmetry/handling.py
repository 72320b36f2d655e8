"""Setting up a symmetry mode in a SCIP instance."""

import math
from collections.abc import Callable

import numpy as np

from ..problem import Problem
from ..recorder import Recorder
from . import builtin
from .engines import EngineRunner
from .graph import Graph
from .orbital_branching import METHOD, OrbitalBranching, OrbitalFixing
from .orbitopes import Matrix, column_swaps, find_orbitopes
from .permutations import Judge, Permutation, components
from .plan import Component, Plan

_SMALL_GROUP = 2  # generators, up to which comparing with each one's image does nearly all that can be done


def install(problem: Problem, recorder: Recorder, mode: str, detected: bool = True) -> Callable[[], Plan]:
    """Include the plugins of a mode. Call what is returned once SCIP has presolved.

    Without `detected`, SCIP's lexicographic and orbital reduction work on our generators rather than on its own.
    """
    instance = recorder.instance
    if mode in builtin.SETTINGS and detected:
        instance.configure(builtin.SETTINGS[mode], builtin.NO_SEPARATION)
        runner = EngineRunner(recorder)

        def read() -> Plan:
            plan = builtin.read_plan(problem, recorder, runner.engines, mode)
            if not plan.generators and not plan.inexact:
                runner.retire()
            return plan

        return read
    instance.configure({"misc/usesymmetry": 0})
    graph = None if mode in ("off", "sst") else Graph(problem)
    generators = graph.generators() if graph else []
    if not graph or not generators:
        return Plan
    return _OwnHandling(problem, recorder, graph, generators, mode).start


class _OwnHandling:
    """Our own detection, and a method for each component of the group."""

    def __init__(
        self, problem: Problem, recorder: Recorder, graph: Graph, generators: list[Permutation], mode: str
    ) -> None:
        self._problem, self._recorder, self._judge = problem, recorder, Judge(problem)
        self._plan = plan = Plan(log10_order=math.log10(graph.order()))
        self._matrices: list[Matrix] = []
        self._given: list[tuple[str, list[int], list[Permutation]]] = []
        frozen: set[int] = set()
        for moved, members in components(p for p in generators if self._judge.flaw(p) is None):
            method = self._handle(mode, sorted(moved), members) if any(problem.integer[j] for j in moved) else "none"
            plan.components.append(Component(len(moved), len(members), method))
            if method != METHOD:
                frozen |= moved
        if plan.branching:
            plan.branching_order = graph.order({j: j for j in frozen})
            OrbitalBranching(recorder, OrbitalFixing(problem, recorder, graph, plan.branching, frozen))
        plan.lexicographic = bool(self._matrices or self._given)
        self._runner = EngineRunner(recorder) if plan.lexicographic else None

    def _handle(self, mode: str, moved: list[int], generators: list[Permutation]) -> str:
        plan = self._plan
        matrices = find_orbitopes(generators) if mode in ("auto", "orbitopal") else []
        if mode == "auto":
            mode = _choose(self._problem, moved, generators, matrices)
        if mode == "orbitopal":
            return mode if sum(map(self._take_orbitope, matrices)) else "none"
        plan.generators += generators
        if mode == METHOD:
            plan.branching += generators
        else:
            self._given += [(method, moved, generators) for method in ("orbital", "lex") if mode in (method, "scip")]
        return mode

    def _take_orbitope(self, matrix: Matrix) -> bool:
        """Rows of continuous variables go with their columns, but play no part in the order."""
        swaps = column_swaps(matrix, len(self._problem.integer))
        ordered = matrix[[self._problem.integer[j] for j in matrix[:, 0]]]
        if not len(ordered) or any(self._judge.flaw(swap) is not None for swap in swaps):
            return False
        self._plan.generators += swaps
        self._plan.blocks |= {j: row for row in ordered.tolist() for j in row}
        self._matrices.append(ordered)
        return True

    def start(self) -> Plan:
        if self._runner:
            variables, engines = self._recorder.instance.variables, self._runner.engines
            for matrix in self._matrices:
                engines.add_orbitope(variables[matrix])
            for method, moved, generators in self._given:
                engines.add_permutations(
                    method, variables[moved], [np.searchsorted(moved, p[moved]) for p in generators]
                )
            wanted = {method for method, _, _ in self._given} | ({"orbitopal"} if self._matrices else set())
            self._runner.methods = [method for method in self._runner.methods if method in wanted]
        return self._plan


def _choose(problem: Problem, moved: list[int], generators: list[Permutation], matrices: list[Matrix]) -> str:
    if matrices and matrices[0].shape[1] >= 3 and matrices[0].size == len(moved):
        return "orbitopal"
    return "lex" if len(generators) <= _SMALL_GROUP else METHOD
