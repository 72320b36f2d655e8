"""Checking in several processes. Each replays the whole proof, but of the parts only those that it claims first."""

import hashlib
import multiprocessing
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from multiprocessing.connection import Connection, wait
from typing import Any

from . import proof_file
from .errors import Error, ProofRejected
from .model import Model
from .replay import Verdict, replay

_Report = tuple[Verdict, bytes, list[bool]]


def check_in_parallel(model: Model, path: str | os.PathLike[str], jobs: int) -> Verdict:
    workers = {}
    try:
        unclaimed = multiprocessing.Value("q", 0)
        for _ in range(jobs):
            receiver, sender = multiprocessing.Pipe(duplex=False)
            worker = multiprocessing.Process(target=_work, args=(model, path, unclaimed, sender), daemon=True)
            worker.start()
            workers[receiver] = worker
            sender.close()
        reports, running = [], set(workers)
        while running:
            ready: Any = wait(running)[0]
            running.remove(ready)
            reports.append(_receive(ready))
    except OSError as error:
        raise ProofRejected("no-worker", f"a checking process cannot be started: {error.strerror}") from None
    finally:
        for worker in workers.values():
            worker.kill()
            worker.join()
    return _merge(reports)


def _receive(connection: Connection) -> _Report:
    try:
        report: _Report | Error = connection.recv()
    except (EOFError, OSError):
        raise ProofRejected("worker-died", "a checking process died") from None
    if isinstance(report, Error):
        raise report
    return report


def _merge(reports: list[_Report]) -> Verdict:
    verdicts, digests, claims = zip(*reports)
    if len(set(digests)) != 1:
        raise ProofRejected("file-changed", "the proof changed while it was being checked")
    if not all(map(any, zip(*claims))):
        raise ProofRejected("part-unchecked", "no process checked one of the parts")
    verdict: Verdict = verdicts[0]
    steps = sum((other.part_steps for other in verdicts), Counter[str]())
    return replace(verdict, part_steps=steps)


def _work(model: Model, path: str | os.PathLike[str], unclaimed: Any, sender: Connection) -> None:
    digest = hashlib.sha256()
    claims: list[bool] = []

    def frames() -> Iterator[tuple[int, bytes]]:
        for kind, body in proof_file.frames(path):
            digest.update(b"%d %d " % (kind, len(body)) + body)
            yield kind, body

    def mine() -> bool:
        with unclaimed.get_lock():
            claims.append(unclaimed.value == len(claims))
            unclaimed.value += claims[-1]
        return claims[-1]

    try:
        sender.send((replay(model, frames(), mine), digest.digest(), claims))
    except Error as error:
        sender.send(error)
    except (KeyboardInterrupt, MemoryError):
        return  # the parent sees the pipe close, and reports it
