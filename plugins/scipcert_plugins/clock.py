"""The time limit and Ctrl-C, as one thing that long loops ask about."""

import math
import time

from scipcert_checker.errors import Error


class OutOfTime(Error):
    """The current stage has to stop."""


class Clock:
    """Each stage gets a share of the time that is left. Ctrl-C ends the current stage."""

    def __init__(self, limit: float | None = None) -> None:
        self._end = self._stage_end = math.inf if limit is None else time.monotonic() + limit
        self.interrupted = False
        self._branches: list[Clock] = []

    def begin(self, share: float) -> None:
        now = time.monotonic()
        self._stage_end = now + share * (self._end - now)

    def branch(self, share: float, least: float = -math.inf) -> "Clock":
        """Return a clock in a stage of its own, which Ctrl-C reaches too. It has this one's time or `least` seconds."""
        other = Clock()
        other._end = max(self._end, time.monotonic() + least)
        other.begin(share)
        self._branches.append(other)
        return other

    def interrupt(self) -> None:
        """End this stage, and leave a few seconds for certifying what has been reached."""
        now = time.monotonic()
        self._end = min(self._end, now + (1 if self.interrupted else 10))
        self._stage_end, self.interrupted = now, True
        for other in self._branches:
            other.interrupt()

    def left(self) -> float:
        return self._stage_end - time.monotonic()

    def remaining(self) -> float:
        """Return the time that is left for this stage and all later ones."""
        return self._end - time.monotonic()

    def tick(self) -> None:
        if time.monotonic() >= self._stage_end:
            raise OutOfTime
