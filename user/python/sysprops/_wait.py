# SPDX-License-Identifier: MIT
"""Waiting for a value.

sysprops_wait_value() sleeps through signals, and calling it in slices would miss a value that came
and went between two of them. So it takes the first look, and a watch does the sleeping.
"""

import ctypes

from . import _abi
from ._arguments import Deadline, Value, encode_name, encode_value
from ._library import check, library, refusal
from ._read import get
from ._watch import Event, Watch

# A watch just falls silent when the right to read ends, so the value is also read this often.
_LOOK_EVERY = 1.0


class _Wait:
    def __init__(self, name: str, value: Value | None, timeout: float | None) -> None:
        self._name = name
        self._wanted = None if value is None else encode_value(name, value)
        self._deadline = Deadline(timeout)
        self._last_serial: int | None = None

    def holds_already(self) -> bool:
        result = library().sysprops_wait_value(encode_name(self._name), self._wanted, 0)
        if result != -_abi.E_TIMEOUT:
            check(result, self._name)
        return not result

    def is_met(self, event: Event | None) -> bool:
        """Judge the value that an event gave the name, or else the one that it has now."""
        value = event.value if event and event.name == self._name else get(self._name)
        if self._wanted is None:
            return value is not None
        return (value or "").encode() == self._wanted

    def next_look(self, event: Event | None) -> Deadline:
        """Once the time is up, the changes made by then still count, but no later one."""
        if self._last_serial is not None:
            if not event or event.serial > self._last_serial:
                raise refusal(_abi.E_TIMEOUT, self._name)
        elif self._deadline.passed():
            serial = ctypes.c_uint64()
            check(library().sysprops_serial(None, serial))
            self._last_serial = serial.value
        return Deadline(self._deadline.seconds_left(_LOOK_EVERY))


def wait(name: str, value: Value | None = None, timeout: float | None = None) -> None:
    """Sleep until a property has a value, however briefly, or raise TimedOutError.

    None stands for any value, and "" for empty or unset.
    """
    state, event = _Wait(name, value, timeout), None
    if not state.holds_already():
        with Watch(name) as events:
            while not state.is_met(event):
                event = events._next(state.next_look(event))


async def wait_async(name: str, value: Value | None = None, timeout: float | None = None) -> None:
    """As wait(), for asyncio."""
    state, event = _Wait(name, value, timeout), None
    if not state.holds_already():
        with Watch(name) as events:
            while not state.is_met(event):
                event = await events._next_async(state.next_look(event))
