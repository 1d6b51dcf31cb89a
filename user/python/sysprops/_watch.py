# SPDX-License-Identifier: MIT
"""Receiving changes.

The library reads ahead, so its descriptor can be silent while it has events, and its own sleep
ignores signals. A watch therefore never sleeps in the library. It sleeps on an epoll of that
descriptor and of a pipe, the bell, which is readable while events are in hand and after close().
"""

import ctypes
import enum
import os
import select
import threading
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from . import _abi
from ._arguments import LONGEST_SLEEP, Deadline, encode_names
from ._library import check, library


class EventType(enum.Enum):
    """What happened. After OVERFLOW, changes are missing here: read the values afresh."""

    SET = _abi.EVENT_SET
    DELETE = _abi.EVENT_DELETE
    OVERFLOW = _abi.EVENT_OVERFLOW


_TYPES = {member.value: member for member in EventType}


class Event(NamedTuple):
    """One change, and who made it.

    value is None unless type is SET, and name is empty for an OVERFLOW. If more is true, the next
    event is of the same transaction.
    """

    type: EventType
    name: str
    value: str | None
    serial: int
    pid: int
    uid: int
    more: bool


class Watch:
    """The changes since sysprops.watch(), in order.

    Iterate over it with for or async for, or give it to a selector and call read(). Threads and
    tasks may share it; each event goes to one of them.
    """

    def __init__(self, *prefixes: str, exact: bool = False, queue_size: int = 0) -> None:
        self._lock = threading.RLock()
        self._in_hand: deque[Event] = deque()
        self._users = 0
        self._closed = self._inherited = False
        self._stream = ctypes.c_void_p()

        if ctypes.c_size_t(queue_size).value != queue_size:
            check(-_abi.E_MALFORMED)
        flags = _abi.WATCH_NAMES if exact else 0
        with ExitStack() as resources:
            resources.callback(library().sysprops_stream_close, self._stream)
            check(library().sysprops_watch_with(
                encode_names(prefixes), len(prefixes), queue_size, flags, self._stream
            ))
            self._bell, self._bell_pull = os.pipe2(os.O_CLOEXEC | os.O_NONBLOCK)
            resources.callback(os.close, self._bell)
            resources.callback(os.close, self._bell_pull)
            self._ready = resources.enter_context(select.epoll())
            self._ready.register(self._bell, select.EPOLLIN)
            self._ready.register(library().sysprops_stream_fd(self._stream), select.EPOLLIN)
            self._release = weakref.finalize(self, resources.pop_all().close)
        # A daemon thread may still be reading when the interpreter exits.
        self._release.atexit = False
        _watches.add(self)

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __iter__(self) -> "Watch":
        return self

    def __next__(self) -> Event:
        event = self._next(Deadline(None))
        if event is None:
            raise StopIteration
        return event

    def __aiter__(self) -> "Watch":
        return self

    async def __anext__(self) -> Event:
        event = await self._next_async(Deadline(None))
        if event is None:
            raise StopAsyncIteration
        return event

    @property
    def closed(self) -> bool:
        return self._closed

    def close(self) -> None:
        """End the watch, and every loop over it. Any thread or signal handler may, and twice."""
        with self._in_use():
            if not self._closed:
                self._closed = True
                os.write(self._bell_pull, b"!")

    def fileno(self) -> int:
        """Return a descriptor to poll, which is readable while there are events."""
        self._need_open()
        return self._ready.fileno()

    def read(self, timeout: float | None = None) -> Event | None:
        """Return the next event, or None if the time runs out or the watch is closed first."""
        self._need_open()
        return self._next(Deadline(timeout))

    def _need_open(self) -> None:
        if self._inherited:
            raise ValueError("the watch belongs to the parent process")
        if self._closed:
            raise ValueError("the watch is closed")

    def _next(self, deadline: Deadline) -> Event | None:
        with self._in_use():
            while not (event := self._take()) and not self._closed and not deadline.passed():
                self._ready.poll(deadline.seconds_left(LONGEST_SLEEP))
            return event

    async def _next_async(self, deadline: Deadline) -> Event | None:
        # It takes longer to import than all of this package.
        import asyncio

        # A busy writer is not to starve other tasks.
        await asyncio.sleep(0)
        with self._in_use():
            while not (event := self._take()) and not self._closed and not deadline.passed():
                await _await_readable(self._ready.fileno(), deadline.seconds_left(LONGEST_SLEEP))
            return event

    @contextmanager
    def _in_use(self) -> Iterator[None]:
        """Keep the descriptors open. Closing them under a sleeper would not wake it."""
        with self._lock:
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._closed and not self._users:
                    self._release()

    def _take(self) -> Event | None:
        with self._lock:
            if self._inherited:
                self._need_open()
            # Only a second event can show that the library has more than the first.
            while not self._closed and len(self._in_hand) < 2 and self._fetch():
                pass
            if self._closed:
                return None
            self._ring(len(self._in_hand) > 1)
            return self._in_hand.popleft() if self._in_hand else None

    def _fetch(self) -> bool:
        found = _abi.Event()
        result = library().sysprops_stream_next(self._stream, found, 0)
        if result == -_abi.E_TIMEOUT:
            return False
        check(result)
        if kind := _TYPES.get(found.type):
            value = found.value.decode() if kind is EventType.SET else None
            more = bool(library().sysprops_stream_flags(self._stream) & _abi.EVENT_MORE)
            self._in_hand.append(
                Event(kind, found.name.decode(), value, found.serial, found.pid, found.uid, more)
            )
        return True

    def _ring(self, ringing: bool) -> None:
        with suppress(BlockingIOError):
            os.read(self._bell, select.PIPE_BUF)
        # A signal's handler may have closed the watch just now.
        if ringing or self._closed:
            os.write(self._bell_pull, b"!")

    def _disown(self) -> None:
        self._lock = threading.RLock()
        self._inherited = self._closed = True
        self._release()


def watch(*prefixes: str, exact: bool = False, queue_size: int = 0) -> Watch:
    """Start to receive the changes of names that start with one of the prefixes, or of all.

    With exact, the prefixes are whole names. queue_size is how many bytes the kernel may queue,
    a power of two, or 0 for its default.
    """
    return Watch(*prefixes, exact=exact, queue_size=queue_size)


async def _await_readable(fd: int, timeout: float) -> None:
    import asyncio

    loop, woken = asyncio.get_running_loop(), asyncio.Event()
    with ExitStack() as undo:
        # A loop has one reader for each descriptor, and several tasks may be waiting.
        own = os.dup(fd)
        undo.callback(os.close, own)
        loop.add_reader(own, woken.set)
        undo.callback(loop.remove_reader, own)
        undo.callback(loop.call_later(timeout, woken.set).cancel)
        await woken.wait()


def _disown_all() -> None:
    for inherited in list(_watches):
        inherited._disown()


# A child shares the queue and the bell with its parent, and would take events from it.
_watches: "weakref.WeakSet[Watch]" = weakref.WeakSet()
os.register_at_fork(after_in_child=_disown_all)
