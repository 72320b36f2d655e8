"""A run of SCIP's separators at the root, of which only the cuts and a first solution are kept."""

import re
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, SCIP_PARAMSETTING, SCIP_RESULT

from scipcert_checker.rows import Row

from ..clock import Clock
from ..families import family_of
from ..instance import Instance, line_named
from ..lines import Line
from ..native.library import INFINITY, ScipError, lib, read
from ..native.lp import Floats
from ..parameters import PREFERRED, REQUIRED, WHILE_PRESOLVING, Settings, is_for_separation
from ..rounding import FloatCut
from .guessing import guess_split

_SETTINGS: Settings = {
    "misc/allowweakdualreds": False,
    "presolving/maxrestarts": 0,
    "conflict/enable": False,
    "misc/usesymmetry": 0,
    "branching/leastinf/priority": 1000000,
    "limits/nodes": 1,
    "separating/maxstallroundsroot": 15,  # without Gomory's cuts, a degenerate LP takes longer to move
}
_SHARE = 0.32  # of the time for cuts; the rest is for proving them
# The last so many rounds must bring this share of all that has been gained. A degenerate LP can rest for many rounds,
# and then move again.
_PATIENCE, _LONG_PATIENCE, _LEAST_GAIN = 3, 40, 0.01
_ROUNDED = re.compile(rb"cmir([0-9]+)_")
_LONG = 500
_HEURISTICS = "trivial", "simplerounding", "rounding", "shifting", "intshifting", "zirounding", "locks"


class Found(NamedTuple):
    family: str
    cut: FloatCut
    split: Row | None = None  # a guess
    binding: bool = True  # at the end, and not just in an earlier round


class Harvest(NamedTuple):
    cuts: list[Found]  # oldest first
    solutions: list[Floats]
    first: float  # the value of the root's LP before any cut
    value: float  # and after the last
    timed_out: bool = False


class _Collector(pyscipopt.Sepa):  # type: ignore[misc]
    """Separates nothing. It notes the rows that bind in the root's LP, in each round and after the last."""

    def __init__(self, instance: Instance, clock: Clock, patience: int) -> None:
        self._instance, self._clock, self._patience = instance, clock, patience
        self._binding: set[tuple[int, bool]] = set()
        self._known: dict[tuple[int, bool], Found | None] = {}
        self._columns: dict[int, int] = {}
        self._points: dict[int, Floats] = {}  # by the number of LPs so far, which a cut has in its name
        self.values: list[float] = []  # of the LP, before each round
        self.sepaexeclp = instance.guarded(self._before_round, {"result": SCIP_RESULT.DIDNOTRUN})

    def _before_round(self) -> dict[str, Any]:
        """SCIP goes on for as long as the bound moves at all, which here costs proofs as well."""
        instance, values = self._instance, self.values
        self._points[self.model.getNLPs()] = instance.lp_point()
        if not values:
            for variable in instance.index:
                instance.new_global_bounds(variable)
        values.append(self.model.getLPObjVal() + lib.getTransObjoffset(instance.scip))
        gain = values[-1] - values[0]
        if (
            len(values) > self._patience
            and gain > 1e-6 * abs(values[0]) + 1e-6
            and values[-1] - values[-1 - self._patience] < _LEAST_GAIN * gain
        ):
            self.model.interruptSolve()
        return self.collect()

    def collect(self) -> dict[str, Any]:
        scip, index = self._instance.scip, self._instance.index
        if self._clock.left() <= 0:
            self.model.interruptSolve()
        status = self.model.getLPSolstat()
        if status in (SCIP_LPSOLSTAT.OPTIMAL, SCIP_LPSOLSTAT.OBJLIMIT, SCIP_LPSOLSTAT.INFEASIBLE):
            weight = lib.rowGetDualfarkas if status == SCIP_LPSOLSTAT.INFEASIBLE else lib.rowGetDualsol
            if not self._columns:
                columns = read(lib.getLPCols(scip), lib.getNLPCols(scip))
                self._columns = {column: index.get(lib.colGetVar(column), -1) for column in columns}
            rows = read(lib.getLPRows(scip), lib.getNLPRows(scip))
            keys = {(lib.rowGetIndex(row), dual > 0): row for row in rows if (dual := weight(row))}
            for key, row in keys.items():
                if key not in self._known:
                    self._known[key] = self._cut(row, key[1])
            self._binding = set(keys)
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def cuts(self) -> list[Found]:
        return [cut._replace(binding=key in self._binding) for key in sorted(self._known) if (cut := self._known[key])]

    def _cut(self, row: int, lower: bool) -> Found | None:
        size, sign, name = lib.rowGetNNonz(row), 1 if lower else -1, lib.rowGetName(row)
        columns = np.array([self._columns.get(c, -1) for c in read(lib.rowGetCols(row), size)], np.intp)
        values = sign * np.array(read(lib.rowGetVals(row), size, np.float64))
        side = sign * ((lib.rowGetLhs if lower else lib.rowGetRhs)(row) - lib.rowGetConstant(row))
        if not size or columns.min() < 0 or not values.all() or not abs(side) < INFINITY / 2:
            return None
        cut, made = FloatCut(columns, values, side), _ROUNDED.match(name)
        if (origin := line_named(name)) and self._is_rest_of(self._instance.lines[origin], cut):
            return None
        if made and (point := self._points.get(int(made[1]))) is not None:
            return Found(
                family_of(name), cut, guess_split(cut, point, self._instance.bounds_in_scip, self._instance.integer)
            )
        return Found(family_of(name), cut)

    def _is_rest_of(self, line: Line, cut: FloatCut) -> bool:
        """Tell whether a row is only a line without its fixed variables. Their bounds are claims of their own."""
        terms, unit = line.terms, line.terms.get(int(cut.columns[0]), 0) / float(cut.values[0])
        pairs = zip(cut.columns.tolist(), (unit * cut.values).tolist())
        if not unit or any(abs(terms.get(j, 0) - a) > 1e-9 * abs(a) for j, a in pairs):
            return False
        missing = np.isin(line.columns, cut.columns, invert=True)
        addresses = self._instance.variables[line.columns[missing]].tolist()
        lower, upper = (np.array(list(map(get, addresses))) for get in (lib.varGetLbGlobal, lib.varGetUbGlobal))
        side = (line.limits[unit < 0] - line.values[missing] @ lower) * line.scale / unit
        return bool((lower == upper).all() and cut.side <= side + 1e-9 * (1 + abs(side)))


class _LastRound(pyscipopt.Eventhdlr):  # type: ignore[misc]
    def __init__(self, instance: Instance, collector: _Collector) -> None:
        self.eventexec = instance.guarded(lambda event: collector.collect(), None)

    def eventinitsol(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.NODEINFEASIBLE, self)


def _is_long(line: Line, integer: list[bool]) -> bool:
    """Tell whether the cuts of a line would be beyond a proof by branching. Our own separator rounds such lines."""
    return len(line.terms) > _LONG and sum(integer[j] and abs(a) > 1 for j, a in line.terms.items()) > _LONG


def harvest(instance: Instance, bounds: Floats, settings: Settings, clock: Clock, patient: bool = False) -> Harvest:
    """`bounds` is the box that the instance was made with. Bounds that SCIP improves are returned as cuts too."""
    model, collector = instance.model, _Collector(instance, clock, _LONG_PATIENCE if patient else _PATIENCE)
    instance.keep_whole(lambda i: _is_long(instance.lines[i], instance.integer))
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    for name in _HEURISTICS:
        model.resetParam(f"heuristics/{name}/freq")
    instance.configure(
        REQUIRED,
        PREFERRED,
        WHILE_PRESOLVING,
        _SETTINGS,
        {"separating/maxstallroundsroot": _LONG_PATIENCE} if patient else {},
        {k: v for k, v in settings.items() if is_for_separation(k) and "rapidlearning" not in k},
    )
    model.setParam("limits/time", min(max(clock.left(), 0) * _SHARE, INFINITY))
    model.includeSepa(collector, "scipcert", "notes the cuts", priority=1000000, freq=0)
    model.includeEventhdlr(_LastRound(instance, collector), "scipcert", "notes the cuts")
    try:
        if instance.presolve():
            instance.solve(clock)
    except ScipError:
        return Harvest([], [], -INFINITY, -INFINITY)
    improved = []
    for variable, j in instance.index.items():
        if instance.integer[j] and variable:
            for sign, side, old in (1, lib.varGetLbGlobal(variable), ~j), (-1, -lib.varGetUbGlobal(variable), j):
                if max(-bounds[old], -INFINITY) < side < INFINITY:
                    improved.append(Found("tightened-bound", FloatCut(np.array([j]), np.array([float(sign)]), side)))
    values = collector.values or [INFINITY]  # with no LP, the tree's own presolving will find the same
    value, timed_out = max(model.getDualbound(), values[-1]), model.getStatus() == "timelimit"
    return Harvest(improved + collector.cuts(), instance.solutions(1), values[0], value, timed_out)
