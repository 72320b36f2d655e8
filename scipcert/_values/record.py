"""What running SCIP hands to elaborating, and what elaborating hands to writing."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scipcert_checker.model import Number
from scipcert_plugins.clock import Clock
from scipcert_plugins.lines import Line
from scipcert_plugins.native.lp import Floats
from scipcert_plugins.problem import Problem
from scipcert_plugins.pseudocosts import Pseudocosts
from scipcert_plugins.symmetry.plan import Plan
from scipcert_plugins.trace import DualProof, Node

from .encoding import Frame, Step
from .parts import Path


@dataclass
class Outcome:
    """What one run of SCIP claims, with its trace. Values are those of line 0."""

    status: str = "not run"
    value: float | None = None
    bound: float = -math.inf
    node_count: int = 0
    solutions: list[Floats] = field(default_factory=list)
    nodes: Mapping[int, Node] = field(default_factory=dict)
    dual_proofs: list[DualProof] = field(default_factory=list)
    pseudocosts: Pseudocosts = field(default_factory=dict)  # of a run that was stopped
    open: Collection[int] = ()  # the nodes that were left when the run was stopped


class ProvedLine(NamedTuple):
    """A line with its proof. `needs` are the identifiers of the rows that it rests on, all older than itself."""

    line: Line
    frames: list[Frame]
    family: str
    needs: Collection[int] = ()
    propagated: bool = False  # by SCIP, and so by us
    helper: bool = False  # it serves only the proofs of other lines, and SCIP does not get it


class Floor(NamedTuple):
    """The value of the LP with the root's cuts, and its duals by the identifiers of their rows.

    With these, a stopped run proves that bound in next to no time.
    """

    value: float
    weights: Mapping[int, float]


@dataclass
class Record:
    """SCIP's run on the problem's `lines` and then the `lemmas`, numbered in that order."""

    problem: Problem
    lines: list[Line]
    bound: list[Number | None]  # the root's box, which `steps` derive from the core and the cutoff of `point`
    next_identifier: int
    steps: list[Step] = field(default_factory=list)
    point: list[Number] | None = None  # exactly feasible
    cutoff: Number | None = None  # only points below it matter, for a reason that lies outside this run
    path: Path = ()  # the run is about the node that these branchings lead to
    lemmas: list[ProvedLine] = field(default_factory=list)
    floor: Floor | None = None
    failing: set[str] = field(default_factory=set)  # families of cuts that SCIP should do without, as proofs fail
    plan: Plan = field(default_factory=Plan)
    symmetries: set[int] = field(default_factory=set)  # those that the lemmas name
    outcome: Outcome = field(default_factory=Outcome)
    counts: Counter[Any] = field(default_factory=Counter)  # by technique and fate
    seconds: float = 0.0  # in SCIP
    warnings: list[str] = field(default_factory=list)


def fingerprint(plan: Plan) -> str:
    """Plans with one fingerprint give the same order and name the same symmetries. Without any, it is empty."""
    if not plan.generators:
        return ""
    shape = repr((plan.sigma, plan.blocks, [word for word, _ in plan.products], len(plan.branching))).encode()
    return hashlib.sha256(shape + b"".join(p.astype("<i8").tobytes() for p in plan.generators)).hexdigest()


class Region(NamedTuple):
    """A box with the lines that hold in it, by index. Solutions matter only if line 0 is below the limit."""

    lines: Mapping[int, Line]
    bound: list[Number | None]
    problem: Problem  # for its clauses, and for which variables are integers
    limit: float


Repair = Callable[[Region, Clock], Outcome]
"""Gives a region that the trace leaves unexplained back to SCIP. It is the only call into an earlier stage."""


class Rates(NamedTuple):
    """The seconds that elaborating a stopped run took for its root, and for each of SCIP's branchings."""

    root: float
    branching: float
    branchings: int  # all that SCIP's bound rests on
    level: float  # the value of line 0 that was aimed at

    @property
    def effort(self) -> float:
        """Estimate the seconds that the whole of SCIP's bound would take."""
        return self.root + self.branching * self.branchings


@dataclass
class Closure:
    """`frames` show that no point of the problem is below the cutoff. They are None if time ran out first."""

    frames: Iterable[Frame] | None
    cutoff: Number | None = None
    point: list[Number] | None = None
    value: Number | None = None  # the point's
    ray: Mapping[int, Number] | None = None  # an improving direction of the LP relaxation
    counts: Counter[Any] = field(default_factory=Counter)
    pace: Rates | None = None  # for a stopped run


class Start(NamedTuple):
    """A solution of the model that the user knows, and its value as minimised."""

    point: list[Number]
    value: Number
