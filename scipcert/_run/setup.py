"""Setting SCIP up for a recorded run: the problem, our plugins, and the parameters that suit it."""

from collections.abc import Callable, Sequence

import numpy as np
from pyscipopt import SCIP_PARAMSETTING

from scipcert._values.options import Options
from scipcert._values.record import Record
from scipcert_plugins.clock import Clock
from scipcert_plugins.cuts.in_tree import separate_in_tree
from scipcert_plugins.cuts.separator import Separator
from scipcert_plugins.instance import instance_of
from scipcert_plugins.lines import approximated, to_float, variables_of
from scipcert_plugins.native.lp import Floats
from scipcert_plugins.parameters import FOR_GENERAL_INTEGERS, FOR_LINEAR_PROGRAMS
from scipcert_plugins.rapid_learning import RapidLearning
from scipcert_plugins.recorder import Stop
from scipcert_plugins.symmetry import builtin, handling

from .recording import Run

_SYMMETRY = "propagating/symmetry/", "misc/usesymmetry"


def prepare(
    record: Record,
    options: Options,
    clock: Clock,
    advance: Callable[[], None],
    stop: Stop | None = None,
    hints: Sequence[Floats] = (),
    detected: bool = True,
    adjust: Callable[[Run], None] = lambda scip: None,
) -> Run:
    """Return SCIP, presolved and ready to solve, and put its symmetry handling into the record's plan.

    `adjust` is called last before presolving.
    """
    problem = record.problem
    bound = [None if old is None else new for old, new in zip(problem.bound, record.bound)]
    instance = instance_of(dict(enumerate(record.lines)), bound, problem.integer, problem)
    box = approximated(record.bound)
    settings = {**FOR_GENERAL_INTEGERS, **options.settings} if _has_general_integers(record, box) else options.settings
    scip = Run(instance, settings, clock, advance, stop)
    instance.model.setSeparating(SCIP_PARAMSETTING.OFF)
    instance.configure({name: value for name, value in options.settings.items() if name.startswith(_SYMMETRY)})
    record.plan = handling.install(problem, scip.recorder, options.symmetry, detected)
    if not any(problem.integer) and not problem.clauses:
        instance.configure(FOR_LINEAR_PROGRAMS)
    if options.cuts:
        Separator(scip.recorder, box)
        separate_in_tree(scip.recorder, record.failing, options.settings)
    if not (record.plan.generators or problem.clauses):
        RapidLearning(scip.recorder, options.settings)
    if record.plan.generators:
        instance.configure({"presolving/maxrestarts": 0})  # the root's fixings would spoil the symmetry
    if record.point:
        instance.suggest(np.array([to_float(value) for value in record.point]))
    for hint in hints:
        instance.suggest(hint)
    by_scip = options.symmetry in builtin.SETTINGS and detected  # whose reductions we follow only without presolving
    adjust(scip)
    scip.presolve(options.presolve and any(problem.integer) and not by_scip)
    return scip


def _has_general_integers(record: Record, box: Floats) -> bool:
    integer, rows = record.problem.integer, record.lines[1:]
    widths = (box + box[::-1])[: len(integer)]
    return bool(rows) and any(integer[j] and widths[j] > 1 for j in variables_of(rows).tolist())


def add_proved_lines(scip: Run, record: Record) -> None:
    for i, proved in enumerate(record.lemmas, len(record.lines)):
        scip.instance.new_line(proved.line, i)
        scip.recorder.rows.expect(i, proved.line)
        if scip.open and not proved.helper:
            propagate = proved.propagated or len(proved.line.terms) == 1
            scip.instance.add_line(i, proved.line, redundant=True, propagate=propagate)
