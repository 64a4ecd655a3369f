"""Limits, Ctrl-C, threads and panics. No test measures time: one that fails does not end."""

import os
import random
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import pytest

import linkless
from linkless import _native

ENDLESS = "use int  op up/1  rule up: up(N:int) => up(N + 1)"


def hard_clauses() -> list[list[int]]:
    rng = random.Random(7)
    return [[rng.choice([variable, -variable]) for variable in rng.sample(range(1, 501), 3)] for _ in range(1400)]


@pytest.fixture
def ctrl_c_soon() -> Iterator[threading.Timer]:
    """The timer is a thread, so it can fire only if the call lets go of the interpreter's lock."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    yield timer
    timer.cancel()
    signal.signal(signal.SIGINT, usual)


def test_a_limit_ends_only_its_own_call() -> None:
    with pytest.raises(linkless.LimitError, match="time"):
        linkless.compile(hard_clauses(), timeout=0.1)
    with pytest.raises(linkless.LimitError, match="memory"):
        linkless.count(hard_clauses(), max_memory=1)
    rules = linkless.Rules.parse(ENDLESS)
    with pytest.raises(linkless.LimitError, match="step"):
        rules.rewrite("up(0)", max_steps=100)
    with pytest.raises(linkless.LimitError, match="time"):
        rules.rewrite("up(0)", timeout=0.05)
    assert rules.rewrite("1 + 1").value == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: linkless.compile(hard_clauses()),
        lambda: linkless.count(hard_clauses()),
        lambda: linkless.Formula(hard_clauses()).models(),
        lambda: linkless.compile([[1, 2]]).sample(2**60),
    ],
)
def test_ctrl_c_stops_a_call(call: Callable[[], object], ctrl_c_soon: threading.Timer) -> None:
    with pytest.raises(KeyboardInterrupt):
        ctrl_c_soon.start()
        call()
    assert linkless.count([[1, 2]]) == 3


def test_ctrl_c_stops_the_rewriting_itself(ctrl_c_soon: threading.Timer) -> None:
    rules = linkless.Rules.parse(ENDLESS)
    start = rules.read("up(0)")
    with pytest.raises(KeyboardInterrupt):
        ctrl_c_soon.start()
        rules.rewrite(start)
    # This would wait for ever if the run went on.
    assert rules.rewrite("1 + 1").value == 2


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_ctrl_c_ends_a_wait_for_input(ctrl_c_soon: threading.Timer) -> None:
    os.mkfifo("silent")
    with pytest.raises(KeyboardInterrupt):
        ctrl_c_soon.start()
        linkless.Formula("silent")


def test_threads_share_circuits_and_rules() -> None:
    circuit = linkless.compile("examples/bicycle.cnf")
    rules = linkless.Rules("int")

    def work(variable: int) -> tuple[object, object]:
        return circuit.count(assume=[variable]), rules.rewrite(f"{variable} * {variable}").value

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(work, list(range(1, 12)) * 5))
    assert answers == [(count, variable**2) for variable, count in circuit.marginals().items()] * 5


def test_a_panic_is_an_exception() -> None:
    with pytest.raises(RuntimeError, match="a fault in linkless itself: provoked"):
        _native.provoke_panic()
    assert linkless.count([[1, 2]]) == 3
