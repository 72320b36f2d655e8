"""Checking a proof, and reporting what it establishes."""

import os
import time
from typing import Any

from scipcert_checker.errors import InputError, ProofRejected
from scipcert_checker.model import Model
from scipcert_checker.readers import read_model
from scipcert_checker.verify import verify

from ._files import StrPath
from ._models import is_converted, is_path
from ._options import checked_jobs
from ._progress import Progress
from ._results import CheckResult, ProofInfo, fraction
from ._stopping import dependent_workers

_FEWEST_BYTES_PER_JOB = 15_000


def check(model: StrPath, proof: StrPath, *, jobs: int | None = None, progress: bool = False) -> CheckResult:
    """Replay a proof against an MPS or LP file, in exact arithmetic.

    A proof that does not hold gives a result with `verified` false and a `reason`. A file that cannot be read raises
    `InputError`.
    """
    start, jobs = time.perf_counter(), checked_jobs(jobs)
    if not is_path(proof):
        raise InputError(f"expected the path of a proof, found {type(proof).__name__}")
    with Progress(progress) as display:
        display.stage("reading")
        exact = certified_model(model)
        found = replay(exact, proof, jobs, display)
    seconds = check_seconds(time.perf_counter() - start)
    return CheckResult(**found, model=os.fspath(model), seconds=seconds, warnings=exact.warnings)


def check_seconds(seconds: float) -> dict[str, float]:
    return {"solve": 0.0, "elaborate": 0.0, "check": seconds, "total": seconds}


def certified_model(path: StrPath) -> Model:
    if is_converted(path):
        source = path if is_path(path) else f"a {type(path).__name__}"
        raise InputError(f"{source}: a proof is about the MPS file saved beside it, PROOF.mps; give that file instead")
    return read_model(path)


def replay(model: Model, proof: StrPath, jobs: int, progress: Progress) -> dict[str, Any]:
    """Return the fields of a result that the checker decides."""
    size = os.path.getsize(proof) if os.path.isfile(proof) else 0
    jobs = max(1, min(jobs, size // _FEWEST_BYTES_PER_JOB))
    if jobs > 1:
        from ._processes import can_fork

        jobs = jobs if can_fork() else 1
    advance = progress.stage("checking", "bytes", size) if jobs == 1 else progress.stage(f"checking in {jobs} jobs")
    try:
        with dependent_workers():
            verdict = verify(model, proof, jobs, advance)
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
