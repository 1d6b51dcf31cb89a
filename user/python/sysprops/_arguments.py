# SPDX-License-Identifier: MIT
"""Puts arguments in the form that C takes. Whether they are legal is for the module to judge."""

import ctypes
import math
import time
from collections.abc import Sequence
from typing import TypeAlias

from . import _abi
from ._library import refusal

Value: TypeAlias = str | bytes | bool | int | float

# In seconds. Its milliseconds fit in an int.
LONGEST_SLEEP = 2_000_000


def _without_nul(text: bytes, cause: int, name: str) -> bytes:
    # C would take the part before it for the whole.
    if b"\0" in text:
        raise refusal(cause, name, "it holds a NUL")
    return text


def encode_name(name: str) -> bytes:
    if not isinstance(name, str):
        raise TypeError(f"a name must be str, not {type(name).__name__}")
    return _without_nul(name.encode(errors="surrogatepass"), _abi.E_NAME, name)


def encode_names(names: Sequence[str]) -> "ctypes.Array[ctypes.c_char_p]":
    return (ctypes.c_char_p * len(names))(*map(encode_name, names))


def encode_value(name: str, value: Value) -> bytes:
    # The base class does the formatting, or a member of an enumeration would give its name.
    if isinstance(value, bool):
        value = "true" if value else "false"
    elif isinstance(value, int):
        value = int.__repr__(value)
    elif isinstance(value, float):
        value = float.__repr__(value)

    if isinstance(value, str):
        value = value.encode(errors="surrogatepass")
    if not isinstance(value, bytes):
        raise TypeError(f"a value must be str, bytes, bool or a number, not {type(value).__name__}")
    return _without_nul(value, _abi.E_ENCODING, name)


class Deadline:
    """A time-out that several sleeps share. None is for ever, and one below 0 has run out."""

    def __init__(self, timeout: float | None) -> None:
        if timeout is not None and math.isnan(timeout):
            raise ValueError("the time-out is not a number")
        self._end = math.inf if timeout is None else time.monotonic() + timeout

    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def seconds_left(self, limit: float) -> float:
        return max(0.0, min(self._end - time.monotonic(), limit))

    def ms_left(self, limit: float) -> int:
        """Never 0, which to the library means its default."""
        return max(1, math.ceil(self.seconds_left(limit) * 1000))
