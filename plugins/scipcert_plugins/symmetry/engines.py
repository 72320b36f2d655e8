"""The propagator that runs SCIP's symmetry engines one by one, so that each reduction has a known method."""

from collections.abc import Callable
from typing import Any

import pyscipopt
from pyscipopt import SCIP_PRESOLTIMING, SCIP_PROPTIMING, SCIP_RESULT

from ..native.library import lib
from ..native.symmetry import Engines
from ..recorder import Recorder

_AFTER_NATIVE, _AFTER_PRESOLVERS = -1000001, -100000000
SKIPPED = {"result": SCIP_RESULT.DIDNOTRUN}
CUT_OFF = {"result": SCIP_RESULT.CUTOFF}
REDUCED = {"result": SCIP_RESULT.REDUCEDDOM}
NOTHING = {"result": SCIP_RESULT.DIDNOTFIND}


def include_propagator(model: Any, propagator: Any, name: str, priority: int) -> None:
    timings = SCIP_PROPTIMING.BEFORELP, SCIP_PRESOLTIMING.FAST
    model.includeProp(propagator, name, name, _AFTER_PRESOLVERS, 0, *timings, priority, freq=1, delay=False)


class EngineRunner(pyscipopt.Prop):  # type: ignore[misc]
    """Takes the place of SCIP's symmetry propagator, which still detects symmetries and sets the engines up."""

    def __init__(self, recorder: Recorder, prepare: Callable[["EngineRunner"], None]) -> None:
        """`prepare` is called as presolving ends, when the engines can still be changed."""
        instance = recorder.instance
        self.engines = Engines(instance.scip)
        self.methods = ["orbitopal", "orbital", "lex"]
        self._recorder, self._scip = recorder, instance.scip
        self.propexec = instance.guarded(self._propagate, SKIPPED)
        self._prepare = prepare
        self.propexitpre = instance.guarded(self._end_presolving, None)
        instance.model.setParam("propagating/symmetry/freq", -1)
        include_propagator(instance.model, self, "scipcert-symmetry", _AFTER_NATIVE)

    def _end_presolving(self) -> None:
        self._recorder.instance.map_variables()
        self._prepare(self)

    def retire(self) -> None:
        self.model.setParam("propagating/scipcert-symmetry/freq", -1)

    def _propagate(self, timing: int) -> dict[str, Any]:
        if lib.inProbing(self._scip) or not lib.nodeGetDepth(lib.getCurrentNode(self._scip)):
            return SKIPPED
        reduced = False
        for method in self.methods:
            cut_off, count = self._recorder.attribute(method, self.engines.propagate)
            if cut_off:
                return CUT_OFF
            reduced |= count > 0
        return REDUCED if reduced else NOTHING
