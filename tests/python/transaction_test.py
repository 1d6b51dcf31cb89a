# SPDX-License-Identifier: MIT
"""Several changes together."""

import errno

import pytest

import sysprops
from support import drain, refused


def test_the_changes_come_together_at_the_end():
    sysprops.set("test.old", 1)
    with sysprops.watch("test.") as watch:
        with sysprops.transaction() as changes:
            changes.expect("test.old", 1)
            changes.expect("test.a", None)
            changes.set("test.a", 2)
            changes.delete("test.old")
            changes.delete("test.never")
            assert sysprops.snapshot("test.") == {"test.old": "1"}
        assert [(event.name, event.more) for event in drain(watch)] == [
            ("test.a", True), ("test.old", False)
        ]
    assert sysprops.snapshot("test.") == {"test.a": "2"}


def test_a_refusal_names_its_step_and_changes_nothing():
    sysprops.set("test.b", "")
    for step, arguments, kind, cause in [
        ("expect", ("test.b", "other"), sysprops.MismatchError, errno.ECANCELED),
        ("expect", ("test.b", None), sysprops.MismatchError, errno.ECANCELED),
        ("set", ("test.typed.int", "x"), sysprops.InvalidError, errno.EDOM),
        ("delete", ("ro.sysprops.ready",), sysprops.ReadOnlyError, errno.EROFS),
        ("set", ("ctl.start", "x"), sysprops.Error, errno.ENOTBLK),
        ("set", ("test.a", "twice"), sysprops.InvalidError, errno.EINVAL),
    ]:
        with refused(kind, cause, arguments[0]) as caught, sysprops.transaction() as changes:
            changes.set("test.a", 1)
            getattr(changes, step)(*arguments)
        assert sysprops.get("test.a") is None
    assert "once" in caught.value.detail


def test_an_exception_discards_the_changes():
    with pytest.raises(ZeroDivisionError), sysprops.transaction() as changes:
        changes.set("test.a", 1)
        changes.set("test.b", 1 / 0)
    assert sysprops.get("test.a") is None


def test_a_change_after_the_end_is_not_lost_in_silence():
    with sysprops.transaction() as changes:
        pass
    with pytest.raises(RuntimeError):
        changes.set("test.a", 1)


def test_the_largest_transaction_and_one_more():
    def fill(count):
        with sysprops.transaction() as changes:
            for i in range(count):
                changes.set(f"test.n{i}", count)

    fill(256)
    with refused(sysprops.InvalidError, errno.EBADMSG, None) as caught:
        fill(257)
    assert caught.value.detail == "257 steps, of at most 256"
    assert list(sysprops.snapshot("test.").values()) == ["256"] * 256
