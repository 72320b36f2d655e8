"""Checking a proof, and reporting what it establishes."""

import os
import time
from typing import Any

from scipcert_checker.errors import InputError, ProofRejected
from scipcert_checker.model import Model
from scipcert_checker.readers import read_model
from scipcert_checker.verify import verify

from ._files import StrPath
from ._models import is_converted
from ._options import checked_jobs
from ._progress import Progress
from ._results import CheckResult, ProofInfo, fraction

_FEWEST_BYTES_PER_JOB = 15_000


def check(model: StrPath, proof: StrPath, *, jobs: int | None = None, progress: bool = False) -> CheckResult:
    """Replay a proof against an MPS or LP file, in exact arithmetic.

    A proof that does not hold gives a result with `verified` false and a `reason`. A file that cannot be read raises
    `InputError`.
    """
    start, jobs = time.perf_counter(), checked_jobs(jobs)
    exact = certified_model(model)
    with Progress(progress) as display:
        found = replay(exact, proof, jobs, display)
    seconds = time.perf_counter() - start
    times = {"solve": 0.0, "elaborate": 0.0, "check": seconds, "total": seconds}
    return CheckResult(**found, model=os.fspath(model), seconds=times, warnings=exact.warnings)


def certified_model(path: StrPath) -> Model:
    if is_converted(path):
        raise InputError(f"{path}: a proof is about the MPS file that was saved beside it; give that file instead")
    return read_model(path)


def replay(model: Model, proof: StrPath, jobs: int, progress: Progress) -> dict[str, Any]:
    """Return the fields of a result that the checker decides."""
    size = os.path.getsize(proof) if os.path.isfile(proof) else 0
    jobs = max(1, min(jobs, size // _FEWEST_BYTES_PER_JOB))
    try:
        verdict = verify(model, proof, jobs, progress.stage("checking", "bytes", size))
    except ProofRejected as error:
        return {"status": "unknown", "verified": False, "reason": str(error)}
    return {
        "status": verdict.status,
        "verified": True,
        "objective": fraction(verdict.objective),
        "lower": fraction(verdict.lower),
        "upper": fraction(verdict.upper),
        "proof": ProofInfo(path=os.fspath(proof), bytes=size, steps={"dominance": 0, "redundance": 0, **verdict.steps}),
    }
