# SPDX-License-Identifier: MIT
"""The store as a dictionary."""

from collections.abc import ItemsView, Iterator, MutableMapping, ValuesView

from . import _change, _read
from ._arguments import Value, encode_value


class Properties(MutableMapping[str, str]):
    """A live view of the properties whose names start with a prefix, which keys leave out.

    Iteration, items(), values() and copy() each take a snapshot.
    """

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix

    def __repr__(self) -> str:
        return f"sysprops.Properties({self.prefix!r})"

    def __getitem__(self, key: str) -> str:
        value = _read.get(self.prefix + key)
        if value is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: str, value: Value) -> None:
        _change.set(self.prefix + key, value)

    def __delitem__(self, key: str) -> None:
        # The library lets an unset name be deleted if it may still be on disk.
        if key not in self:
            raise KeyError(key)
        _change.delete(self.prefix + key, missing_ok=True)

    def __iter__(self) -> Iterator[str]:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self.copy())

    def copy(self) -> dict[str, str]:
        """Return the keys and values as of one moment."""
        start = len(self.prefix)
        return {name[start:]: value for name, value in _read.snapshot(self.prefix).items()}

    def items(self) -> ItemsView[str, str]:
        return self.copy().items()

    def values(self) -> ValuesView[str]:
        return self.copy().values()

    def setdefault(self, key: str, default: Value = "") -> str:
        """Set the property unless it is set, and return its value. Of rivals, one wins."""
        name = self.prefix + key
        while (value := _read.get(name)) is None:
            if _change.compare_and_set(name, None, default):
                return encode_value(name, default).decode()
        return value


properties = Properties()
