# SPDX-License-Identifier: MIT
"""What the tests share."""

import ctypes
import os
import pickle
import re
import signal
import threading
import time
from contextlib import contextmanager

import pytest

APP_UID = 10000


def contents(path):
    with open(path) as file:
        return file.read()


def until(condition):
    while not condition():
        time.sleep(0.002)


def sleeps_in(pattern):
    """Whether a thread of this process sleeps in a kernel function of such a name."""
    for task in os.listdir("/proc/self/task"):
        try:
            if re.search(pattern, contents(f"/proc/self/task/{task}/wchan")):
                return True
        except (FileNotFoundError, ProcessLookupError):
            pass
    return False


POLL = "ep_poll|epoll"
DAEMON = "sysprops_ticket"


@contextmanager
def once_asleep(pattern, action):
    """Runs the action in a thread once the block sleeps, which it can only if the GIL is free."""
    thread = threading.Thread(target=lambda: (until(lambda: sleeps_in(pattern)), action()))
    thread.daemon = True
    thread.start()
    yield
    thread.join()


def press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


def in_child(function):
    """Returns or raises what the function does in a forked process."""
    from_child, to_parent = os.pipe()
    pid = os.fork()
    if not pid:
        try:
            try:
                outcome = function(), None
            except BaseException as error:
                outcome = None, error
            os.write(to_parent, pickle.dumps(outcome))
        finally:
            os._exit(0)
    os.close(to_parent)
    with open(from_child, "rb") as pipe:
        result, error = pickle.load(pipe)
    os.waitpid(pid, 0)
    if error:
        raise error
    return result


def become_app():
    with open("/proc/self/attr/current", "w") as file:
        file.write("u:r:untrusted_app:s0")
    os.setuid(APP_UID)


def as_app(function):
    return in_child(lambda: (become_app(), function())[1])


def sentence(cause):
    strerror = ctypes.CDLL("libsysprops.so.1").sysprops_strerror
    strerror.restype = ctypes.c_char_p
    return strerror(cause).decode()


@contextmanager
def refused(kind, cause, name):
    with pytest.raises(OSError) as caught:
        yield caught
    error = caught.value
    assert (type(error), error.errno, error.filename) == (kind, cause, name)
    assert error.strerror == sentence(cause)


def open_descriptors():
    return len(os.listdir("/proc/self/fd"))


def drain(watch):
    return list(iter(lambda: watch.read(0), None))
