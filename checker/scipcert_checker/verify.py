"""Checking a proof file against a model."""

import os
from collections.abc import Callable, Iterator

from . import proof_file
from .errors import ProofFormatError, ProofRejected, printable
from .model import Model
from .replay import Verdict, replay


def verify(
    model: Model, path: str | os.PathLike[str], jobs: int = 1, advance: Callable[[int], None] = lambda size: None
) -> Verdict:
    """Return what the proof establishes, or raise. With one job, `advance` is told the size of each checked frame."""

    def frames() -> Iterator[tuple[int, bytes]]:
        for kind, body in proof_file.frames(path):
            yield kind, body
            advance(len(body))

    try:
        if jobs <= 1:
            return replay(model, frames())
        from .parallel import check_in_parallel

        return check_in_parallel(model, path, jobs)
    except ProofFormatError as error:
        raise ProofFormatError(f"{printable(os.fspath(path))}: {error}") from None
    except MemoryError:
        raise ProofRejected("out-of-memory", "the check ran out of memory") from None
