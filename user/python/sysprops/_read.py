# SPDX-License-Identifier: MIT
"""Reading values."""

import ctypes
import enum
import os
from typing import Any, TypeVar, overload

from . import _abi
from ._arguments import encode_name, encode_names
from ._library import check, library

T = TypeVar("T")


class _Default(enum.Enum):
    NONE = enum.auto()

    def __repr__(self) -> str:
        return "<none>"


def use_device(path: str | os.PathLike[str]) -> None:
    """Choose a store other than the default, by its device node. Call it before any other."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("the path holds a NUL")
    check(library().sysprops_use_device(encoded), os.fspath(path))


def remap() -> None:
    """Have the right to read judged afresh, after a change of user, groups or SELinux domain."""
    check(library().sysprops_remap())


@overload
def get(name: str) -> str | None: ...
@overload
def get(name: str, default: T) -> str | T: ...


def get(name: str, default: object = None) -> object:
    """Return a property's value, or the default if it is unset."""
    value = ctypes.create_string_buffer(_abi.VALUE_SIZE)
    result = library().sysprops_get(encode_name(name), value, len(value), None)
    if result == -_abi.E_UNSET:
        return default
    check(result, name)
    return value.value.decode()


def _get_typed(call: str, value: "ctypes._SimpleCData[Any]", name: str, default: object) -> object:
    result = getattr(library(), call)(encode_name(name), value)
    if result in (-_abi.E_UNSET, -_abi.E_TYPE) and default is not _Default.NONE:
        return default
    check(result, name)
    return value.value


@overload
def get_bool(name: str) -> bool: ...
@overload
def get_bool(name: str, default: T) -> bool | T: ...


def get_bool(name: str, default: object = _Default.NONE) -> object:
    """Read a word such as 1, yes or off.

    If the property is unset or holds something else, return the default. Without one, raise
    UnsetError or InvalidError.
    """
    return _get_typed("sysprops_get_bool", ctypes.c_bool(), name, default)


@overload
def get_int(name: str) -> int: ...
@overload
def get_int(name: str, default: T) -> int | T: ...


def get_int(name: str, default: object = _Default.NONE) -> object:
    """Read a signed whole number. The default is as for get_bool()."""
    return _get_typed("sysprops_get_int", ctypes.c_int64(), name, default)


@overload
def get_uint(name: str) -> int: ...
@overload
def get_uint(name: str, default: T) -> int | T: ...


def get_uint(name: str, default: object = _Default.NONE) -> object:
    """Read an unsigned whole number. The default is as for get_bool()."""
    return _get_typed("sysprops_get_uint", ctypes.c_uint64(), name, default)


@overload
def get_size(name: str) -> int: ...
@overload
def get_size(name: str, default: T) -> int | T: ...


def get_size(name: str, default: object = _Default.NONE) -> object:
    """Read a size such as 64k, in bytes. The default is as for get_bool()."""
    return _get_typed("sysprops_get_size", ctypes.c_uint64(), name, default)


@overload
def get_float(name: str) -> float: ...
@overload
def get_float(name: str, default: T) -> float | T: ...


def get_float(name: str, default: object = _Default.NONE) -> object:
    """Read a floating-point number. The default is as for get_bool()."""
    return _get_typed("sysprops_get_double", ctypes.c_double(), name, default)


def get_many(*names: str) -> tuple[str | None, ...]:
    """Return the values of several properties as of one moment, with None for those unset."""
    values = [ctypes.create_string_buffer(_abi.VALUE_SIZE) for _ in names]
    readings = (_abi.Reading * len(names))(*(
        _abi.Reading(encode_name(name), value, len(value)) for name, value in zip(names, values)
    ))
    result = library().sysprops_get_many(readings, len(names))
    for name, reading in zip(names, readings):
        if reading.result != -_abi.E_UNSET:
            check(reading.result, name)
    check(result)
    return tuple(
        value.value.decode() if reading.result >= 0 else None
        for value, reading in zip(values, readings)
    )


def snapshot(*prefixes: str) -> dict[str, str]:
    """Return the readable properties as of one moment, in the order of their names.

    With prefixes, return only those whose names start with one of them.
    """
    encoded, needed = encode_names(prefixes), ctypes.c_size_t(_abi.VALUE_SIZE)
    result = -_abi.E_BUFFER
    while result == -_abi.E_BUFFER:
        # The store may grow before the next try.
        buffer = ctypes.create_string_buffer(2 * needed.value)
        result = library().sysprops_list(encoded, len(encoded), buffer, len(buffer), needed)
    check(result)
    strings = ctypes.string_at(buffer, needed.value).decode().split("\0")
    return dict(zip(strings[0::2], strings[1::2]))
