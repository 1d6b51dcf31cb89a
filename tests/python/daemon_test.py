# SPDX-License-Identifier: MIT
"""Calls that wait for propd."""

import errno
import subprocess
import threading
import time

import pytest

import sysprops
from support import DAEMON, in_child, once_asleep, press_ctrl_c, refused, sleeps_in, until

NAME = "persist.test.a"


def transact(timeout):
    with sysprops.transaction(timeout=timeout) as changes:
        changes.set("test.a", 1)
        changes.set(NAME, 1)


DURABLE = {
    "set": lambda timeout: sysprops.set(NAME, 1, timeout=timeout),
    "delete": lambda timeout: sysprops.delete(NAME, timeout=timeout),
    "transaction": transact,
    "sync": lambda timeout: (sysprops.set(NAME, 1, sync=False), sysprops.sync(timeout=timeout)),
}
REQUESTS = {
    "ctl": lambda timeout: sysprops.set("ctl.start", "missing", timeout=timeout),
    "reset": lambda timeout: sysprops.reset(NAME, timeout=timeout),
}


def test_a_reset_removes_a_value_that_has_no_default():
    sysprops.set(NAME, 1)
    sysprops.reset(NAME)
    assert sysprops.get(NAME) is None


def test_the_daemons_refusal_of_a_request():
    with refused(sysprops.Error, errno.ESRCH, "ctl.start"):
        sysprops.set("ctl.start", "missing")


@pytest.mark.parametrize("call", [*DURABLE, *REQUESTS])
def test_ctrl_c_ends_the_wait(call, stopped_propd):
    with once_asleep(DAEMON, press_ctrl_c), pytest.raises(KeyboardInterrupt):
        (DURABLE | REQUESTS)[call](None)
    stopped_propd()
    until(lambda: threading.active_count() == 1)


@pytest.mark.parametrize("call", ["set", "transaction"])
def test_the_wait_for_the_disk_outlasts_its_slices(call, stopped_propd):
    def resume_after_a_slice():
        until(lambda: sliced)
        until(lambda: sleeps_in(DAEMON))
        resumed.append(True)
        stopped_propd()

    sliced, resumed = [], []
    library = sysprops._library.library()
    request = library.sysprops_request
    with pytest.MonkeyPatch.context() as patch, once_asleep(DAEMON, resume_after_a_slice):
        patch.setattr(library, "sysprops_request", lambda *all: sliced.append(1) or request(*all))
        DURABLE[call](None)
        assert resumed


def test_a_time_out_leaves_the_change_live_but_not_saved(stopped_propd):
    start = time.monotonic()
    with refused(sysprops.NotSavedError, errno.EINPROGRESS, NAME) as caught:
        in_child(lambda: sysprops.set(NAME, 1, timeout=0.25))
    assert time.monotonic() - start >= 0.25
    assert caught.value.cause == errno.ETIMEDOUT
    assert caught.value.detail == "the time allowed ran out"
    assert sysprops.get(NAME) == "1"
    with refused(sysprops.NotSavedError, errno.EINPROGRESS, None):
        transact(0)
    with refused(sysprops.TimedOutError, errno.ETIMEDOUT, "ctl.start"):
        REQUESTS["ctl"](0)


def test_without_sync_nothing_waits(stopped_propd):
    sysprops.set(NAME, 1, sync=False, timeout=None)
    assert sysprops.compare_and_set(NAME, 1, 2, sync=False, timeout=None)
    with sysprops.transaction(sync=False, timeout=None) as changes:
        changes.set(NAME, 3)
    sysprops.delete(NAME, sync=False, timeout=None)
    assert sysprops.get(NAME) is None


def test_a_set_survives_the_daemons_death_and_later_ones_say_that_it_is_gone():
    sysprops.set(NAME, "kept")
    subprocess.run(["guest", "stop-propd", "KILL"], check=True)
    try:
        saved = subprocess.check_output(f"propctl saved --dir /data/property get {NAME}".split())
        assert saved == b"kept\n"
        with refused(sysprops.NotSavedError, errno.EINPROGRESS, NAME) as caught:
            sysprops.set(NAME, 1)
        assert str(caught.value).endswith("(propd is not running)")
        with refused(sysprops.NoDaemonError, errno.ECONNREFUSED, "ctl.start"):
            sysprops.set("ctl.start", "missing")
    finally:
        subprocess.run(["guest", "start-propd"], check=True)
