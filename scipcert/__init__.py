"""Exact, checkable proofs for SCIP's answers. What is listed here and in `scipcert.proof` is the public interface."""

from scipcert_checker.errors import Error, InputError

from ._check import check
from ._compare import CompareResult, CompareRow, CompareRun, CompareSummary, compare
from ._results import CheckResult, ProofInfo, ScipInfo, SolveResult
from ._solve import solve
from ._version import __version__

__all__ = [
    "CheckResult",
    "CompareResult",
    "CompareRow",
    "CompareRun",
    "CompareSummary",
    "Error",
    "InputError",
    "ProofInfo",
    "ScipInfo",
    "SolveResult",
    "__version__",
    "check",
    "compare",
    "solve",
]
