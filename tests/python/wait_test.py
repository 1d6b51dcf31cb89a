# SPDX-License-Identifier: MIT
"""Waiting for a value. Each way to wait must give the library's verdict."""

import asyncio
import ctypes
import errno
import os
import subprocess
import time

import pytest

import sysprops
from support import POLL, as_app, once_asleep, open_descriptors, press_ctrl_c, refused


@pytest.fixture(params=["plain", "asyncio"])
def wait(request):
    before = open_descriptors()
    if request.param == "plain":
        yield sysprops.wait
    else:
        yield lambda *arguments: asyncio.run(sysprops.wait_async(*arguments))
    assert open_descriptors() == before


def put(value):
    if value is None:
        sysprops.delete("test.a", missing_ok=True)
    else:
        sysprops.set("test.a", value)


def test_a_value_that_holds_already(wait):
    wait("test.a", "", 0)
    put(True)
    wait("test.a", True, 0)
    wait("test.a")


def test_a_value_that_is_gone_again_before_the_waiter_runs(wait):
    def flash():
        # With the GIL kept, the waiter cannot look in between.
        set_in_c = ctypes.PyDLL("libsysprops.so.1").sysprops_set
        list(map(set_in_c, [b"test.a", b"test.a"], [b"brief", b"later"]))

    with once_asleep(POLL, flash):
        wait("test.a", "brief")


def test_a_time_out_is_not_early(wait):
    start = time.monotonic()
    sysprops.set("test.a", 1)
    with refused(sysprops.TimedOutError, errno.ETIMEDOUT, "test.a"):
        wait("test.a", 2, 0.05)
    assert time.monotonic() - start >= 0.05


def test_ctrl_c_ends_it(wait):
    with once_asleep(POLL, press_ctrl_c), pytest.raises(KeyboardInterrupt):
        wait("test.a")


def test_bad_arguments(wait):
    with refused(sysprops.InvalidError, errno.EINVAL, "test..a"):
        wait("test..a")
    with pytest.raises(ValueError, match="time-out"):
        wait("test.a", 1, float("nan"))


@pytest.fixture
def meanwhile(monkeypatch):
    """Has an action run before each of the wait's reads from its watch."""
    def install(action):
        read = sysprops.Watch._next
        monkeypatch.setattr(sysprops.Watch, "_next", lambda *all: (action(), read(*all))[1])
    return install


def is_met(wanted):
    try:
        sysprops.wait("test.a", wanted, 0)
    except TimeoutError:
        return False
    return True


def test_events_are_judged_as_the_library_judges_values(meanwhile):
    steps = []
    meanwhile(lambda: steps and put(steps.pop()))
    for wanted, start in (None, None), (b"", "other"), (b"1", "other"):
        for value in None, "", "1", "10":
            put(value)
            verdict = ctypes.CDLL("libsysprops.so.1").sysprops_wait_value(
                b"test.a", wanted, ctypes.c_int64(0)
            )
            put(start)
            steps[:] = [value]
            assert is_met(wanted) == (verdict == 0), (wanted, value)


def test_a_longer_name_does_not_count_nor_put_the_time_out_off(meanwhile):
    meanwhile(lambda: sysprops.set("test.ab", 1))
    assert not is_met(1)


def test_the_value_is_found_after_an_overflow(meanwhile):
    def flood():
        for _ in range(20):
            put("x" * 8000)
        put("last")

    steps = [flood]
    meanwhile(lambda: steps and steps.pop()())
    sysprops.wait("test.a", "last")


def test_it_ends_with_the_right_to_read():
    def wait_and_lose_the_right():
        os.write(switch.stdin.fileno(), b"%d\n" % os.getpid())
        sysprops.wait("test.switched.a", 2)

    sysprops.set("test.switched.a", 1)
    script = "read -r pid; until grep -q poll /proc/$pid/wchan; do :; done; guest setbool $0 0"
    with subprocess.Popen(["sh", "-c", script, "app_may_read"], stdin=subprocess.PIPE) as switch:
        try:
            with refused(sysprops.DeniedError, errno.EACCES, "test.switched.a"):
                as_app(wait_and_lose_the_right)
        finally:
            subprocess.run(["guest", "setbool", "app_may_read", "1"], check=True)
