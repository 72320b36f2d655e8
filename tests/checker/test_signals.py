"""Ctrl-C and termination around the start of a worker."""

import signal

import pytest

from scipcert_checker import signals

STOPS = signal.SIGINT, signal.SIGTERM


def held():
    return signal.pthread_sigmask(signal.SIG_BLOCK, ()) & set(STOPS)


@pytest.fixture(autouse=True)
def received():
    found = []
    before = [signal.signal(number, lambda number, frame: found.append(number)) for number in STOPS]
    yield found
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPS)
    for number, handler in zip(STOPS, before):
        signal.signal(number, handler)


@pytest.mark.parametrize("number", STOPS)
def test_a_held_signal_arrives_afterwards(number, received):
    with signals.stops_held():
        signal.raise_signal(number)
        assert received == []
    assert received == [number]


def test_a_worker_ignores_ctrl_c_and_can_be_terminated():
    with signals.stops_held():
        signals.leave_stops_to_parent()
        assert held() == set()
    assert [signal.getsignal(number) for number in STOPS] == [signal.SIG_IGN, signal.SIG_DFL]


def test_a_system_without_signal_masks_does_without(monkeypatch):
    monkeypatch.setattr(signals, "_CAN_HOLD", False)
    with monkeypatch.context() as patch:
        patch.delattr(signal, "pthread_sigmask")
        with signals.stops_held():
            signals.leave_stops_to_parent()
    assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN
