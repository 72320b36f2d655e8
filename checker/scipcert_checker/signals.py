"""Starting a worker process without a moment in which Ctrl-C or a kill finds it half made."""

import contextlib
import signal
from collections.abc import Iterator

_STOPS = signal.SIGINT, signal.SIGTERM
_CAN_HOLD = hasattr(signal, "pthread_sigmask")


@contextlib.contextmanager
def stops_held() -> Iterator[None]:
    """Delay both signals. Around a fork, Python would print what their handlers raise, and then carry on.

    A process started meanwhile is born with them held, and calls `leave_stops_to_parent`.
    """
    if not _CAN_HOLD:
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def leave_stops_to_parent() -> None:
    """Ignore Ctrl-C, which reaches the parent too, and run none of the parent's clean-up when terminated."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if _CAN_HOLD:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
