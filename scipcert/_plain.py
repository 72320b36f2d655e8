"""Plain SCIP, as a user would run it: its own reader, its defaults, and no proof."""

import os
import time
from fractions import Fraction
from typing import Any

import pyscipopt

from scipcert_checker.errors import InputError
from scipcert_plugins.clock import Clock
from scipcert_plugins.native.library import silent_errors
from scipcert_plugins.parameters import typed

from ._models import is_path, load
from ._options import Options, Settings
from ._results import ScipInfo, SolveResult


def read_plainly(source: Any, settings: Settings | None = None) -> Any:
    """Return a quiet `pyscipopt.Model` for a file or a copy of the caller's."""
    model = pyscipopt.Model() if is_path(source) else pyscipopt.Model(sourceModel=source, origcopy=True)
    model.hideOutput()
    typed(model, settings or {})  # some bear on reading
    if is_path(source):
        try:
            with silent_errors():
                model.readProblem(os.fspath(source))
        except Exception:  # PySCIPOpt raises plain Exception for some of SCIP's return codes
            load(source)  # names the line and the cause, if the file is at fault
            raise InputError(f"{source}: SCIP's own reader cannot read this file; a certified solve can") from None
    return model


def solve_plainly(source: Any, options: Options, clock: Clock) -> SolveResult:
    start = time.perf_counter()
    model = read_plainly(source)
    if options.symmetry not in ("auto", "scip", "off"):
        raise InputError(f"the symmetry mode '{options.symmetry}' needs a certified solve")
    if options.symmetry == "off":
        model.setParam("misc/usesymmetry", 0)
    if not options.cuts:
        model.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    if not options.presolve:
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    typed(model, options.settings)
    model.setParam("limits/time", min(model.getParam("limits/time"), max(clock.left(), 0)))
    try:
        with silent_errors():
            model.optimize()
        status = model.getStatus()
    except Exception:
        status = "error"
    solved = model.getNSols() > 0 and status not in ("unbounded", "inforunbd", "error")
    seconds = time.perf_counter() - start
    best = model.getBestSol() if solved else None
    final = status in ("optimal", "infeasible", "unbounded")
    return SolveResult(
        status=status if final else "bounds" if solved else "unknown",
        verified=False,
        objective=Fraction(repr(model.getObjVal())) if solved else None,
        model=os.fspath(source) if is_path(source) else None,
        scip=ScipInfo(status=status, objective=model.getObjVal() if solved else None, nodes=model.getNTotalNodes()),
        solution={v.name: Fraction(repr(model.getSolVal(best, v))) for v in model.getVars()} if solved else None,
        seconds={"solve": seconds, "elaborate": 0.0, "check": 0.0, "total": seconds},
    )
