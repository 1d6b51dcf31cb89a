# SPDX-License-Identifier: MIT
"""Gets, sets and their refusals."""

import ctypes
import enum
import errno
import os
import re
import subprocess
import sys
import traceback

import pytest

import sysprops
from support import APP_UID, as_app, become_app, contents, in_child, refused


def test_unset_empty_and_set_differ():
    assert sysprops.get("test.a") is None
    assert sysprops.get("test.a", 7) == 7
    for value in "", "grüße ✓\nline", "x" * 8192:
        sysprops.set("test.a", value)
        assert sysprops.get("test.a", "default") == value


def test_the_tools_see_the_same_store():
    sysprops.set("test.a", "é")
    subprocess.run('setprop test.b "$(getprop test.a)!"', shell=True, check=True)
    assert sysprops.get("test.b") == "é!"


def test_values_that_are_not_text_suit_typed_names():
    class Level(int, enum.Enum):
        HIGH = 3

    for kind, value, text, read in [
        ("bool", True, "true", sysprops.get_bool),
        ("bool", False, "false", sysprops.get_bool),
        ("int", -2**63, "-9223372036854775808", sysprops.get_int),
        ("int", Level.HIGH, "3", sysprops.get_int),
        ("uint", 2**64 - 1, "18446744073709551615", sysprops.get_uint),
        ("double", 0.1, "0.1", sysprops.get_float),
        ("double", -1e300, "-1e+300", sysprops.get_float),
    ]:
        sysprops.set(f"test.typed.{kind}", value)
        assert sysprops.get(f"test.typed.{kind}") == text
        assert read(f"test.typed.{kind}") == value


def test_typed_getters_use_the_librarys_grammar():
    for text, read, value in [
        ("on", sysprops.get_bool, True),
        (b"0x10", sysprops.get_int, 16),
        ("8g", sysprops.get_size, 8 << 30),
    ]:
        sysprops.set("test.a", text)
        assert read("test.a") == value


def test_a_typed_getter_gives_its_default_or_raises():
    sysprops.set("test.a", "1_000")
    for kind in "bool", "int", "uint", "size", "float":
        read = getattr(sysprops, "get_" + kind)
        assert read("test.a", None) is None
        assert read("test.unset", 5) == 5
        with refused(sysprops.InvalidError, errno.EDOM, "test.a"):
            read("test.a")
        with refused(sysprops.UnsetError, errno.ENOENT, "test.unset"):
            read("test.unset")


def test_illegal_sets_change_nothing():
    sysprops.set("test.a", "kept")
    for name, value, cause in [
        ("test..a", "1", errno.EINVAL),
        ("", "1", errno.EINVAL),
        ("test.é", "1", errno.EINVAL),
        ("test.\udcff", "1", errno.EINVAL),
        ("test." + "a" * 251, "1", errno.ENAMETOOLONG),
        ("test.a", "x" * 8193, errno.EMSGSIZE),
        ("test.a", b"\xff", errno.EILSEQ),
        ("test.a", "\udcff", errno.EILSEQ),
        ("test.typed.int", 2**63, errno.EDOM),
        ("test.typed.double", float("nan"), errno.EDOM),
    ]:
        with refused(sysprops.InvalidError, cause, name):
            sysprops.set(name, value)
    assert sysprops.snapshot("test.") == {"test.a": "kept"}


def test_a_nul_never_cuts_an_argument_short():
    sysprops.set("test.a", "kept")
    for call in (
        sysprops.get, sysprops.get_int, sysprops.get_many, sysprops.snapshot, sysprops.delete,
        sysprops.reset, sysprops.sync, sysprops.wait, sysprops.watch,
        lambda name: sysprops.set(name, "1"),
    ):
        with refused(sysprops.InvalidError, errno.EINVAL, "test.a\0b"):
            call("test.a\0b")
    for call in sysprops.set, sysprops.wait, lambda *pair: sysprops.compare_and_set(*pair, "1"):
        with refused(sysprops.InvalidError, errno.EILSEQ, "test.a") as caught:
            call("test.a", "kept\0b")
        assert str(caught.value).endswith("(it holds a NUL)")
    with pytest.raises(ValueError):
        sysprops.use_device("/dev/__properties__\0b")
    assert sysprops.get("test.a") == "kept"


def test_none_is_neither_a_name_nor_a_delete():
    sysprops.set("test.a", "kept")
    for name, value in ("test.a", None), ("test.a", ["1"]), (None, "1"), (b"test.a", "1"):
        with pytest.raises(TypeError):
            sysprops.set(name, value)
    assert sysprops.get("test.a") == "kept"


def test_delete():
    sysprops.set("test.a", "1")
    sysprops.delete("test.a")
    sysprops.delete("test.a", missing_ok=True)
    with refused(sysprops.UnsetError, errno.ENOENT, "test.a"):
        sysprops.delete("test.a")


def test_compare_and_set():
    assert sysprops.compare_and_set("test.a", None, "")
    assert not sysprops.compare_and_set("test.a", None, "rival")
    assert sysprops.compare_and_set("test.a", "", 1)
    assert not sysprops.compare_and_set("test.a", 2, 3)
    assert sysprops.compare_and_set("test.a", 1, 2)
    assert sysprops.get("test.a") == "2"


def test_refusals_are_also_pythons_own_errors():
    for ours, builtin in [
        (sysprops.Error, OSError),
        (sysprops.DeniedError, PermissionError),
        (sysprops.ReadOnlyError, PermissionError),
        (sysprops.InvalidError, ValueError),
        (sysprops.UnsetError, FileNotFoundError),
        (sysprops.TimedOutError, TimeoutError),
        (sysprops.NoDaemonError, ConnectionRefusedError),
    ]:
        assert issubclass(ours, builtin) and issubclass(ours, sysprops.Error)


def test_a_traceback_names_the_class_the_cause_and_the_property():
    with refused(sysprops.ReadOnlyError, errno.EROFS, "ro.sysprops.ready") as caught:
        sysprops.set("ro.sysprops.ready", False)
    assert traceback.format_exception_only(caught.value) == [
        "sysprops.ReadOnlyError: [Errno 30] a name that starts with ro. can be set only once:"
        " 'ro.sysprops.ready'\n"
    ]


def test_the_acl_and_selinux_judge_a_child_by_its_own_credentials():
    sysprops.set("test.a", "parent")
    with refused(sysprops.DeniedError, errno.EPERM, "sys.a"):
        in_child(lambda: (os.setuid(APP_UID), sysprops.set("sys.a", 1)))
    with refused(sysprops.DeniedError, errno.EACCES, "test.secret.a"):
        as_app(lambda: sysprops.set("test.secret.a", 1))
    assert as_app(lambda: sysprops.compare_and_set("test.a", "parent", "child"))
    assert sysprops.get("test.a") == "child"


def test_a_default_does_not_hide_a_denial():
    name = "test.secret.a"
    sysprops.set(name, 1)
    sysprops.set("test.a", 1)
    for read in (
        lambda: sysprops.get(name, "default"),
        lambda: sysprops.get_int(name, 0),
        lambda: sysprops.get_many("test.a", name),
        lambda: sysprops.properties.get(name),
        lambda: sysprops.wait(name),
    ):
        with refused(sysprops.DeniedError, errno.EACCES, name):
            as_app(read)
    assert as_app(lambda: sysprops.snapshot("test.")) == {"test.a": "1"}


def test_remap_gives_up_what_was_read_with_other_rights():
    sysprops.set("test.secret.a", 1)
    with refused(sysprops.DeniedError, errno.EACCES, "test.secret.a"):
        in_child(lambda: [
            sysprops.get("test.secret.a"), become_app(), sysprops.remap(),
            sysprops.get("test.secret.a"),
        ])


def test_get_many_and_snapshot():
    sysprops.set("test.b", "x" * 8192)
    sysprops.set("test.a", "")
    assert sysprops.get_many("test.b", "test.unset", "test.a") == ("x" * 8192, None, "")
    assert sysprops.get_many() == ()
    assert list(sysprops.snapshot("test.b", "test.a")) == ["test.a", "test.b"]
    assert sysprops.snapshot()["ro.sysprops.ready"] == "true"
    with refused(sysprops.InvalidError, errno.ENAMETOOLONG, "a" * 256):
        sysprops.get_many("test.a", "a" * 256)


def test_a_snapshot_outgrows_its_first_buffer():
    values = {f"test.n{i}": str(i) * 8192 for i in range(9)}
    sysprops.properties.update(values)
    assert sysprops.snapshot("test.") == values


def test_the_librarys_list_stays_inside_its_buffer():
    sysprops.set("test.a", "bc")
    prefixes, needed = (ctypes.c_char_p * 1)(b"test."), ctypes.c_size_t()
    for size in range(11):
        buffer = ctypes.create_string_buffer(b"#" * 12, 12)
        result = sysprops._library.library().sysprops_list(prefixes, 1, buffer, size, needed)
        assert (result, needed.value) == (-errno.ERANGE if size < 10 else 0, 10)
        assert buffer[size:] == b"#" * (12 - size)
    assert buffer.raw == b"test.a\0bc\0##"


def test_a_snapshot_leaves_no_callback_for_a_child_to_destroy():
    assert in_child(sysprops.snapshot) == sysprops.snapshot()
    assert not re.search(" r.xs ", contents("/proc/self/maps"))


def test_a_fresh_process_says_what_it_lacks():
    script = """if True:
        import atexit, os, sys, sysprops
        def show(call, *arguments):
            try:
                print(call(*arguments))
            except sysprops.Error as error:
                print(type(error).__name__, error.strerror.split(":")[0])
        print("asyncio" in sys.modules)
        os.rename("/lib/libsysprops.so.1", "/lib/away")
        show(sysprops.get, "test.a")
        os.rename("/lib/away", "/lib/libsysprops.so.1")
        sysprops.use_device("/dev/missing")
        show(sysprops.get, "test.a", "default")
        sysprops.use_device("/dev/__properties__")
        show(sysprops.get, "ro.sysprops.ready")
        show(sysprops.use_device, "/dev/missing")
        atexit.register(sysprops.set, "test.a", "at exit")
        left_open = sysprops.watch()
    """
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert ended.stdout.splitlines() == [
        "False",
        "NoDeviceError libsysprops 1.1 or later is needed",
        "NoDeviceError the sysprops module is not loaded, or its device is out of reach",
        "true",
        "Error the role, descriptor or store is in use already",
    ]
    assert sysprops.get("test.a") == "at exit"
