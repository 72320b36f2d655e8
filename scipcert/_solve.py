"""The main job: solve a model, write a proof, and check it."""

import contextlib
import math
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scipcert_checker.errors import Error, InputError
from scipcert_checker.model import Model
from scipcert_checker.readers import read_model
from scipcert_plugins.clock import Clock

from ._check import replay
from ._files import StrPath, atomic_output, atomic_path, require_writable
from ._models import is_converted, is_path, load
from ._options import Options, Settings, checked_jobs
from ._progress import Progress
from ._results import SolveResult

if TYPE_CHECKING:
    from ._certify import Attempt


class _NoProof(Exception):
    """Nothing is to be kept of the proof file."""


def solve(
    model: Any,
    certify: bool = True,
    *,
    proof: StrPath | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    symmetry: str = "auto",
    cuts: bool = True,
    presolve: bool = True,
    settings: Settings | None = None,
    progress: bool = False,
) -> SolveResult:
    """Solve a model, given as a path or as a `pyscipopt.Model`, which is left unchanged.

    The proof is always checked, and is kept if `proof` names a file. A model that is not an MPS or LP file is then
    saved beside it, and the result's `model` names the file that was certified. `settings` are SCIP's parameters.
    Without `certify`, this is plain default SCIP. Bad input raises `InputError`.
    """
    start = time.perf_counter()
    if time_limit is not None and not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    clock = Clock(time_limit)
    options = Options(symmetry, cuts, presolve, checked_jobs(jobs), settings or {})
    if not certify:
        from ._plain import solve_plainly

        return solve_plainly(model, options, clock)
    with contextlib.ExitStack() as stack:
        target = Path(proof or Path(stack.enter_context(tempfile.TemporaryDirectory()), "proof.scert"))
        require_writable(target, *([model] if is_path(model) else []))
        exact, certified = _exact_model(model, target)
        if options.settings:
            from scipcert_plugins.parameters import certifiable

            options = replace(options, settings=certifiable(options.settings))
        stack.enter_context(_interruptible(clock))
        result = _certify(exact, target, options, clock, stack.enter_context(Progress(progress)))
    if proof is None:
        result = replace(result, proof=result.proof and replace(result.proof, path=None))
    kept = certified if proof or not is_converted(model) else None
    return replace(result, model=kept, seconds=result.seconds | {"total": time.perf_counter() - start})


def _exact_model(source: Any, proof: Path) -> tuple[Model, str]:
    model = load(source)
    if not is_converted(source):
        return model, os.fspath(source)
    from ._formats.mps_writer import mps_text

    path = proof.with_name(proof.name + ".mps")
    with atomic_output(path) as file:
        file.write(mps_text(model).encode())
    return read_model(path), os.fspath(path)


@contextlib.contextmanager
def _interruptible(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C ends the search and leaves time to certify the bounds. The next one is not caught."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: Any) -> None:
        signal.signal(signal.SIGINT, previous)
        clock.interrupt()

    previous = signal.signal(signal.SIGINT, handle) or signal.SIG_DFL
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _certify(model: Model, target: Path, options: Options, clock: Clock, progress: Progress) -> SolveResult:
    """A fault outside the checker should cost time and not the verdict, so the plainest way gets a second try."""
    plainest = replace(options, symmetry="off", cuts=False, presolve=False, jobs=1)
    try:
        result = _attempt(model, target, options, clock, progress)
        if result.verified or options == plainest or clock.left() <= 0:
            return result
        problem = result.reason
    except Error:
        raise
    except Exception as error:
        if options == plainest:
            raise
        problem = f"{type(error).__name__}: {error}"
    result = _attempt(model, target, plainest, clock, progress)
    warning = f"symmetry, cuts and presolving were switched off after a fault in scipcert, please report it: {problem}"
    return replace(result, warnings=[*result.warnings, warning])


def _attempt(model: Model, target: Path, options: Options, clock: Clock, progress: Progress) -> SolveResult:
    from ._certify import write_proof
    from ._report import report

    start = time.perf_counter()
    attempt = write_proof(model, options, clock, progress)
    written = time.perf_counter()
    found = _keep_if_verified(model, attempt, target, options.jobs, progress)
    return report(model, attempt, found, written - start, time.perf_counter() - written)


def _keep_if_verified(model: Model, attempt: "Attempt", target: Path, jobs: int, progress: Progress) -> dict[str, Any]:
    if attempt.proof is None:
        return {"status": "unknown", "verified": False, "reason": "stopped before any solution or bound was reached"}
    with contextlib.suppress(_NoProof), atomic_path(target) as scratch:
        with open(scratch, "xb") as file:
            file.write(attempt.proof.to_bytes())
            file.flush()
            os.fsync(file.fileno())
        found = replay(model, scratch, jobs, progress)
        if not found["verified"]:
            raise _NoProof
        found["proof"] = replace(found["proof"], path=os.fspath(target))
    return found
