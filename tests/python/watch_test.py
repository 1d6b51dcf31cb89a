# SPDX-License-Identifier: MIT
"""Watches: iterated, selected, awaited, closed and inherited."""

import asyncio
import errno
import os
import selectors
import signal

import pytest

import sysprops
from support import POLL, drain, in_child, once_asleep, open_descriptors, press_ctrl_c, refused
from sysprops import EventType


@pytest.fixture
def watch():
    before = open_descriptors()
    with sysprops.watch("test.") as opened:
        yield opened
    assert open_descriptors() == before


def test_events_come_in_order_with_their_setter(watch):
    sysprops.set("test.a", "é")
    sysprops.set("debug.other", 1)
    child = in_child(lambda: (os.setuid(2000), sysprops.set("test.b", ""), os.getpid())[-1])
    sysprops.delete("test.a")
    events = [next(watch) for _ in range(3)]
    assert [(e.type, e.name, e.value, e.pid, e.uid) for e in events] == [
        (EventType.SET, "test.a", "é", os.getpid(), 0),
        (EventType.SET, "test.b", "", child, 2000),
        (EventType.DELETE, "test.a", None, os.getpid(), 0),
    ]
    assert events[0].serial < events[1].serial < events[2].serial
    assert watch.read(0.01) is None


def test_whole_names():
    with sysprops.watch("test.a", "test.b", exact=True) as watch:
        for name in "test.a", "test.ab", "test.b":
            sysprops.set(name, 1)
        assert [event.name for event in drain(watch)] == ["test.a", "test.b"]


def test_a_refused_watch_leaves_nothing_open():
    before = open_descriptors()
    for size in 1000, -1, 2**64 + 65536:
        with refused(sysprops.InvalidError, errno.EBADMSG, None):
            sysprops.watch(queue_size=size)
    with pytest.raises(TypeError):
        sysprops.watch(["test."])
    assert open_descriptors() == before


def test_an_overflow_is_an_event_and_the_watch_goes_on():
    with sysprops.watch("test.", queue_size=16384) as watch:
        for i in range(10):
            sysprops.set("test.a", str(i) * 4000)
        *kept, last = drain(watch)
        assert kept and [event.value[0] for event in kept] == list("0123456789")[:len(kept)]
        assert (last.type, last.name, last.value) == (EventType.OVERFLOW, "", None)
        sysprops.set("test.a", "again")
        assert next(watch).value == "again"


def test_a_selector_reports_each_event_though_the_library_reads_ahead(watch):
    for i in range(5):
        sysprops.set("test.a", i)
    with selectors.DefaultSelector() as selector:
        selector.register(watch, selectors.EVENT_READ)
        for i in range(5):
            assert selector.select(0)
            assert watch.read(0).value == str(i)
        assert not selector.select(0)
        with once_asleep(POLL, lambda: sysprops.set("test.a", "late")):
            assert selector.select()
        assert watch.read(0).value == "late"


def test_ctrl_c_ends_a_read_and_the_watch_goes_on(watch):
    with once_asleep(POLL, press_ctrl_c), pytest.raises(KeyboardInterrupt):
        next(watch)
    with once_asleep(POLL, lambda: sysprops.set("test.a", 1)):
        assert next(watch).value == "1"


def test_another_thread_ends_a_loop(watch):
    with once_asleep(POLL, watch.close):
        assert list(watch) == []


def test_a_signals_handler_ends_a_loop(watch):
    previous = signal.signal(signal.SIGINT, lambda *_: watch.close())
    try:
        with once_asleep(POLL, press_ctrl_c):
            assert list(watch) == []
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_second_close_leaves_other_files_alone(watch):
    sysprops.set("test.a", 1)
    watch.close()
    with sysprops.watch("test.") as successor:
        watch.close()
        sysprops.set("test.a", 2)
        assert successor.read(0).value == "2"
    assert watch.closed and list(watch) == []
    for call in watch.read, watch.fileno:
        with pytest.raises(ValueError, match="closed"):
            call()


def test_a_forgotten_watch_is_closed():
    before = open_descriptors()
    sysprops.watch()
    assert open_descriptors() == before


def test_a_child_takes_no_event_and_does_not_close_the_parents_watch(watch):
    sysprops.set("test.a", 1)
    for call in watch.read, watch.__next__:
        with pytest.raises(ValueError, match="parent"):
            in_child(call)
    in_child(watch.close)
    assert [event.value for event in drain(watch)] == ["1"]
    with selectors.PollSelector() as selector:
        selector.register(watch, selectors.EVENT_READ)
        assert not selector.select(0)


async def settle():
    for _ in range(10):
        await asyncio.sleep(0)


def test_tasks_share_a_watch_until_it_is_closed(watch):
    async def collect():
        return [event.value async for event in watch]

    async def main():
        tasks = asyncio.gather(collect(), collect())
        for i in range(4):
            await settle()
            sysprops.set("test.a", i)
        await settle()
        watch.close()
        return await tasks

    first, second = asyncio.run(main())
    assert sorted(first + second) == ["0", "1", "2", "3"]


def test_a_cancelled_task_loses_no_event(watch):
    async def main():
        for rounds in range(4):
            task = asyncio.ensure_future(anext(watch))
            await settle()
            sysprops.set("test.a", rounds)
            for _ in range(rounds):
                await asyncio.sleep(0)
            task.cancel()
            await asyncio.wait([task])
            assert (watch.read(0) if task.cancelled() else task.result()).value == str(rounds)

    asyncio.run(main())


def test_a_backlog_does_not_starve_other_tasks(watch):
    async def main():
        order = []
        asyncio.get_running_loop().call_soon(order.append, "other")
        for _ in range(2):
            order.append((await anext(watch)).name)
        return order

    sysprops.set("test.a", 1)
    sysprops.set("test.b", 1)
    assert asyncio.run(main()) == ["other", "test.a", "test.b"]
