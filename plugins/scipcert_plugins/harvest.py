"""A run of SCIP's separators at the root, of which only the cuts are kept."""

from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT

from .clock import Clock
from .instance import Instance
from .native.library import INFINITY, ScipError, lib, read
from .native.lp import Floats, Indices
from .parameters import REQUIRED, Settings

_SETTINGS: Settings = {
    # Presolving finds the cliques and variable bounds that the separators need. It may only fix and tighten.
    "presolving/maxrounds": -1,
    "presolving/donotaggr": True,
    "presolving/donotmultaggr": True,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    # These cuts are dense, and cannot be proved without the split that SCIP does not reveal.
    "separating/gomory/freq": -1,
    "separating/strongcg/freq": -1,
    "separating/gomorymi/freq": -1,
    "branching/leastinf/priority": 1000000,
    "limits/nodes": 1,
}
_HEURISTICS = "trivial", "simplerounding", "rounding", "shifting", "intshifting", "zirounding", "locks"
_FAMILIES = {b"cmir": "c-mir", b"flowcover": "flow-cover", b"lci": "knapsack-cover", b"implbd": "implied-bound"}


class FloatCut(NamedTuple):
    """`values * x >= side`, as SCIP has it."""

    family: str
    columns: Indices
    values: Floats
    side: float
    binding: bool


class Harvest(NamedTuple):
    cuts: list[FloatCut]
    solutions: list[Floats]
    first_value: float
    last_value: float


class _Collector(pyscipopt.Eventhdlr):  # type: ignore[misc]
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.rows: dict[int, tuple[str, Indices, Floats, float, float]] = {}
        self.duals: dict[int, float] = {}
        self.bounds: list[tuple[int, float, float]] = []
        self.values: list[float] = []
        self.eventexec = instance.guarded(self.collect, None)

    def eventinitsol(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT, self)

    def collect(self, event: Any = None) -> None:
        scip, index = self._instance.scip, self._instance.index
        if self.model.getLPSolstat() != pyscipopt.SCIP_LPSOLSTAT.OPTIMAL:
            return
        columns = {c: index.get(lib.colGetVar(c), -1) for c in read(lib.getLPCols(scip), lib.getNLPCols(scip))}
        self.duals = {}
        for row in read(lib.getLPRows(scip), lib.getNLPRows(scip)):
            number = lib.rowGetIndex(row)
            self.duals[number] = lib.rowGetDualsol(row)
            if number not in self.rows:
                size, constant = lib.rowGetNNonz(row), lib.rowGetConstant(row)
                variables = np.array([columns.get(c, -1) for c in read(lib.rowGetCols(row), size)], np.intp)
                values = np.array(read(lib.rowGetVals(row), size, np.float64))
                sides = lib.rowGetLhs(row) - constant, lib.rowGetRhs(row) - constant
                self.rows[number] = lib.rowGetName(row).decode(), variables, values, *sides
        self.values.append(self.model.getLPObjVal())
        if event is not None:
            self.bounds = [(j, lib.varGetLbGlobal(v), lib.varGetUbGlobal(v)) for v, j in index.items()]


class _Rounds(pyscipopt.Sepa):  # type: ignore[misc]
    def __init__(self, collector):
        self.collector = collector

    def sepaexeclp(self):
        self.collector.collect()
        return {"result": SCIP_RESULT.DIDNOTRUN}


def harvest(instance: Instance, settings: Settings, clock: Clock) -> Harvest:
    model, collector = instance.model, _Collector(instance)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    for name in _HEURISTICS:
        model.resetParam(f"heuristics/{name}/freq")
    own = {
        name: value
        for name, value in settings.items()
        if name.startswith(("separating/", "cutselection/", "randomization/"))
    }
    instance.configure(REQUIRED, _SETTINGS, own)
    import os

    for kv in os.environ.get("HS", "").split():
        k, v = kv.split("=")
        model.setParam(k, float(v) if "." in v else int(v))
    model.includeEventhdlr(collector, "scipcert", "collects the cuts")
    model.includeSepa(_Rounds(collector), "scipcert", "", 1000000, 0)
    try:
        if instance.presolve():
            instance.solve(clock)
    except ScipError:
        pass
    cuts = []
    for j, low, high in collector.bounds:
        if instance.integer[j]:
            cuts.append(FloatCut("bound", np.array([j]), np.array([1.0]), low, True))
            cuts.append(FloatCut("bound", np.array([j]), np.array([-1.0]), -high, True))
    for number, (name, columns, values, lower, upper) in collector.rows.items():
        dual = collector.duals.get(number)
        for sign, side in (1, lower), (-1, -upper):
            if side > -INFINITY / 2 and len(columns) and columns.min() >= 0:
                cuts.append(FloatCut(name, columns, sign * values, side, None if dual is None else sign * dual > 0))
    values = collector.values or [0.0]
    return Harvest(cuts, instance.solutions(1), values[0], values[-1])
