# SPDX-License-Identifier: MIT
"""Read, set and watch system properties, through libsysprops.

    sysprops.set("persist.display.brightness", 80)
    level = sysprops.get_int("persist.display.brightness", 50)
    with sysprops.watch("net.") as events:
        for event in events:
            print(event.name, event.value)

Every refusal is a sysprops.Error, which is an OSError. Time-outs are in seconds.
"""

from ._arguments import Value
from ._change import Transaction, compare_and_set, delete, reset, set, sync, transaction
from ._errors import (
    DeniedError,
    Error,
    InvalidError,
    MismatchError,
    NoDaemonError,
    NoDeviceError,
    NotSavedError,
    ReadOnlyError,
    TimedOutError,
    UnsetError,
)
from ._mapping import Properties, properties
from ._read import (
    get,
    get_bool,
    get_float,
    get_int,
    get_many,
    get_size,
    get_uint,
    remap,
    snapshot,
    use_device,
)
from ._wait import wait, wait_async
from ._watch import Event, EventType, Watch, watch

__version__ = "1.1.0"

__all__ = [
    "DeniedError",
    "Error",
    "Event",
    "EventType",
    "InvalidError",
    "MismatchError",
    "NoDaemonError",
    "NoDeviceError",
    "NotSavedError",
    "Properties",
    "ReadOnlyError",
    "TimedOutError",
    "Transaction",
    "UnsetError",
    "Value",
    "Watch",
    "compare_and_set",
    "delete",
    "get",
    "get_bool",
    "get_float",
    "get_int",
    "get_many",
    "get_size",
    "get_uint",
    "properties",
    "remap",
    "reset",
    "set",
    "snapshot",
    "sync",
    "transaction",
    "use_device",
    "wait",
    "wait_async",
    "watch",
]
