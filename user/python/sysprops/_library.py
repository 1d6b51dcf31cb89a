# SPDX-License-Identifier: MIT
"""Loads libsysprops, and turns its results into exceptions."""

import ctypes
import errno
import functools
import os

from . import _abi
from ._errors import CLASSES, Error, NoDeviceError, NotSavedError

SONAME = "libsysprops.so.1"


@functools.cache
def library() -> ctypes.CDLL:
    """Load it at the first call, so that a machine without it can still import the package."""
    try:
        loaded = ctypes.CDLL(SONAME)
        for name, (result, arguments) in _abi.calls.items():
            function = getattr(loaded, "sysprops_" + name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as cause:
        raise NoDeviceError(errno.ELIBACC, f"libsysprops 1.1 or later is needed: {cause}") from None
    return loaded


def refusal(cause: int, name: str | None = None, detail: str = "") -> Error:
    """Make the exception for a positive errno."""
    sentence = library().sysprops_strerror(cause).decode()
    error = CLASSES.get(cause, Error)(cause, sentence, name)
    error.detail = detail
    return error


def check(result: int, name: str | None = None, reply: _abi.Reply | None = None) -> None:
    """Raise the exception for a call's result, if that is an error."""
    if result >= 0:
        return
    error = refusal(-result, name, reply.text.decode(errors="replace") if reply else "")
    if reply and isinstance(error, NotSavedError):
        error.cause = reply.cause
        error.detail = error.detail or _describe_unsaved(reply.cause)
    raise error


def _describe_unsaved(cause: int) -> str:
    if cause in (_abi.E_NO_DAEMON, _abi.E_TIMEOUT):
        return refusal(cause).strerror
    # Any other is the disk's, and means what it always does.
    return os.strerror(cause)
