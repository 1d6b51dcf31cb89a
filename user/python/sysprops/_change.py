# SPDX-License-Identifier: MIT
"""Changing values.

A call that waits for the daemon ignores signals, and Python runs their handlers only between
calls. So a wait for the disk is made in slices. A request cannot be, because one that times out is
given up; a thread waits for that.
"""

import ctypes
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from . import _abi
from ._arguments import LONGEST_SLEEP, Deadline, Value, encode_name, encode_value
from ._errors import MismatchError, UnsetError
from ._library import check, library, refusal

DEFAULT_TIMEOUT = _abi.DEFAULT_TIMEOUT_MS / 1000
_SLICE = 0.1


def _interruptibly(call: Callable[[], int]) -> int:
    if threading.current_thread() is not threading.main_thread():
        return call()
    results: list[int] = []
    waiter = threading.Thread(target=lambda: results.append(call()), name="sysprops", daemon=True)
    try:
        waiter.start()
    except RuntimeError:
        # The interpreter is shutting down, or the user has too many threads.
        if waiter.ident is not None:
            raise
        return call()
    waiter.join()
    return results[0]


def _is_still_saving(result: int, reply: _abi.Reply) -> bool:
    return result == -_abi.E_NOT_SAVED and reply.cause == _abi.E_TIMEOUT


def _await_disk(names: Sequence[bytes | None], deadline: Deadline, reply: _abi.Reply) -> int:
    """Wait until the names are saved. None stands for all."""
    for name in names:
        while result := library().sysprops_request(
            _abi.REQUEST_SYNC, name, deadline.ms_left(_SLICE), reply
        ):
            if deadline.passed() or not _is_still_saving(result, reply):
                return int(result)
    return 0


def _conclude(result: int, names: Sequence[bytes], deadline: Deadline, reply: _abi.Reply) -> int:
    """Go on waiting for a change whose first slice was not enough."""
    if not _is_still_saving(result, reply):
        return result
    result = _await_disk(names, deadline, reply)
    # Whatever kept us from waiting, the change has been made.
    if result not in (0, -_abi.E_NOT_SAVED):
        reply.cause = -result
    return result and -_abi.E_NOT_SAVED


def _change(name: str, value: bytes | None, sync: bool) -> _abi.Change:
    return _abi.Change(encode_name(name), value, flags=0 if sync else _abi.CHANGE_NO_SYNC)


def _expect(change: _abi.Change, name: str, expected: Value | None) -> _abi.Change:
    if expected is None:
        change.flags |= _abi.CHANGE_IF_UNSET
    else:
        change.expected = encode_value(name, expected)
    return change


def _apply(change: _abi.Change, name: str, timeout: float | None) -> None:
    deadline, reply, apply = Deadline(timeout), _abi.Reply(), library().sysprops_apply
    if name.startswith(_abi.CTL_PREFIX):
        change.timeout_ms = deadline.ms_left(LONGEST_SLEEP)
        result = _interruptibly(lambda: int(apply(change, reply)))
    else:
        change.timeout_ms = deadline.ms_left(_SLICE)
        result = _conclude(apply(change, reply), [change.name], deadline, reply)
    check(result, name, reply)


def set(
    name: str, value: Value, *, sync: bool = True, timeout: float | None = DEFAULT_TIMEOUT
) -> None:
    """Set a property. A bool is written as true or false, and a number in decimal.

    For a name that is saved, return once the value is on disk, unless sync is false. For ctl.*,
    return once the daemon has acted.
    """
    _apply(_change(name, encode_value(name, value), sync), name, timeout)


def delete(
    name: str,
    *,
    missing_ok: bool = False,
    sync: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> None:
    """Remove a property and its saved value."""
    try:
        _apply(_change(name, None, sync), name, timeout)
    except UnsetError:
        if not missing_ok:
            raise


def compare_and_set(
    name: str,
    expected: Value | None,
    value: Value,
    *,
    sync: bool = True,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> bool:
    """Set a property if it has the value expected, and return whether it had.

    None expects it to be unset, and "" to be empty or unset.
    """
    change = _expect(_change(name, encode_value(name, value), sync), name, expected)
    try:
        _apply(change, name, timeout)
    except MismatchError:
        return False
    return True


def reset(name: str, *, timeout: float | None = DEFAULT_TIMEOUT) -> None:
    """Return a property to its default, and forget its saved value."""
    encoded, reply, request = encode_name(name), _abi.Reply(), library().sysprops_request
    timeout_ms = Deadline(timeout).ms_left(LONGEST_SLEEP)
    result = _interruptibly(lambda: int(request(_abi.REQUEST_RESET, encoded, timeout_ms, reply)))
    check(result, name, reply)


def sync(name: str | None = None, *, timeout: float | None = DEFAULT_TIMEOUT) -> None:
    """Wait until all changes so far, or those of one name, are on disk."""
    reply = _abi.Reply()
    encoded = None if name is None else encode_name(name)
    check(_await_disk([encoded], Deadline(timeout), reply), name, reply)


class Transaction:
    """The changes of a "with sysprops.transaction()" block. None is made before the block ends."""

    def __init__(self, sync: bool) -> None:
        self._sync = sync
        self._changes: list[_abi.Change] = []
        self._ended = False

    def set(self, name: str, value: Value) -> None:
        """Set a property."""
        self._add(_change(name, encode_value(name, value), self._sync))

    def delete(self, name: str) -> None:
        """Remove a property, which need not be set."""
        self._add(_change(name, None, self._sync))

    def expect(self, name: str, value: Value | None) -> None:
        """Have the block end in MismatchError unless the property has this value by then.

        None expects it to be unset, and "" to be empty or unset.
        """
        self._add(_expect(_abi.Change(encode_name(name), flags=_abi.CHANGE_COMPARE), name, value))

    def _add(self, change: _abi.Change) -> None:
        if self._ended:
            raise RuntimeError("the transaction has ended")
        self._changes.append(change)

    def _commit(self, timeout: float | None) -> None:
        changes, count = self._changes, len(self._changes)
        deadline, reply, failed = Deadline(timeout), _abi.Reply(), ctypes.c_size_t()
        for change in changes:
            change.timeout_ms = deadline.ms_left(_SLICE)
        result = library().sysprops_transact((_abi.Change * count)(*changes), count, failed, reply)
        if result == -_abi.E_MALFORMED and count > _abi.TRANSACTION_MAX:
            raise refusal(-result, None, f"{count} steps, of at most {_abi.TRANSACTION_MAX}")

        changed = [change.name for change in changes if not change.flags & _abi.CHANGE_COMPARE]
        name = None
        if failed.value < count:
            name = changes[failed.value].name.decode(errors="surrogatepass")
        check(_conclude(result, changed, deadline, reply), name, reply)


@contextmanager
def transaction(
    *, sync: bool = True, timeout: float | None = DEFAULT_TIMEOUT
) -> Iterator[Transaction]:
    """Make all the changes of a with block at its end, or none. An exception discards them."""
    pending = Transaction(sync)
    try:
        yield pending
    finally:
        pending._ended = True
    pending._commit(timeout)
