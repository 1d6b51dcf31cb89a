# SPDX-License-Identifier: MIT
"""What the package uses of the C headers, under their names less the prefix.

No call here takes a callback. Under SELinux, libffi keeps those in memory that fork() leaves
shared, where parent and child destroy each other's; and ctypes drops a Ctrl-C that comes in one.

tests/python/layout.py turns all of this into assertions that are compiled against the headers.
"""

import errno
from ctypes import (
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int32,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)

VALUE_SIZE = 8193
TEXT_MAX = 1023
TRANSACTION_MAX = 256
DEFAULT_TIMEOUT_MS = 10000
CTL_PREFIX = "ctl."

CHANGE_NO_SYNC = 1 << 0
CHANGE_IF_UNSET = 1 << 2
CHANGE_COMPARE = 1 << 10

REQUEST_SYNC = 1
REQUEST_RESET = 2

WATCH_NAMES = 1 << 0

EVENT_SET = 1
EVENT_DELETE = 2
EVENT_OVERFLOW = 3
EVENT_MORE = 1 << 0

E_ACL = errno.EPERM
E_BUFFER = errno.ERANGE
E_ENCODING = errno.EILSEQ
E_MALFORMED = errno.EBADMSG
E_MISMATCH = errno.ECANCELED
E_NAME = errno.EINVAL
E_NAME_LONG = errno.ENAMETOOLONG
E_NOT_ADMIN = errno.ENOKEY
E_NOT_SAVED = errno.EINPROGRESS
E_NO_CONTROL = errno.EKEYREJECTED
E_NO_DAEMON = errno.ECONNREFUSED
E_NO_DEVICE = errno.ENODEV
E_NO_LABEL = errno.ENOLINK
E_NO_RULES = errno.ENOTCONN
E_POLICY = errno.EACCES
E_READ_ONLY = errno.EROFS
E_TIMEOUT = errno.ETIMEDOUT
E_TYPE = errno.EDOM
E_UNSET = errno.ENOENT
E_VALUE_LONG = errno.EMSGSIZE
E_VERSION = errno.EPROTO


class Reading(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("value", POINTER(c_char)),
        ("size", c_size_t),
        ("result", c_int),
        ("reserved", c_uint32),
        ("serial", c_uint64),
    ]


class Change(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("value", c_char_p),
        ("expected", c_char_p),
        ("note", c_char_p),
        ("flags", c_uint32),
        ("peer_fd", c_int),
        ("timeout_ms", c_uint32),
        ("reserved", c_uint32 * 3),
    ]


class Reply(Structure):
    _fields_ = [
        ("cause", c_int32),
        ("reserved", c_uint32),
        ("text", c_char * (TEXT_MAX + 1)),
    ]


class Event(Structure):
    _fields_ = [
        ("type", c_int),
        ("name", c_char_p),
        ("value", c_char_p),
        ("value_len", c_size_t),
        ("serial", c_uint64),
        ("pid", c_uint32),
        ("uid", c_uint32),
    ]


# The type of each call's result, and then those of its arguments.
calls: dict[str, tuple[type | None, list[type]]] = {
    "apply": (c_int, [POINTER(Change), POINTER(Reply)]),
    "get": (c_int, [c_char_p, c_char_p, c_size_t, POINTER(c_size_t)]),
    "get_bool": (c_int, [c_char_p, POINTER(c_bool)]),
    "get_double": (c_int, [c_char_p, POINTER(c_double)]),
    "get_int": (c_int, [c_char_p, POINTER(c_int64)]),
    "get_many": (c_int, [POINTER(Reading), c_size_t]),
    "get_size": (c_int, [c_char_p, POINTER(c_uint64)]),
    "get_uint": (c_int, [c_char_p, POINTER(c_uint64)]),
    "list": (c_int, [POINTER(c_char_p), c_size_t, c_char_p, c_size_t, POINTER(c_size_t)]),
    "remap": (c_int, []),
    "request": (c_int, [c_int, c_char_p, c_uint32, POINTER(Reply)]),
    "serial": (c_int, [c_char_p, POINTER(c_uint64)]),
    "stream_close": (None, [c_void_p]),
    "stream_fd": (c_int, [c_void_p]),
    "stream_flags": (c_uint32, [c_void_p]),
    "stream_next": (c_int, [c_void_p, POINTER(Event), c_int64]),
    "strerror": (c_char_p, [c_int]),
    "transact": (c_int, [POINTER(Change), c_size_t, POINTER(c_size_t), POINTER(Reply)]),
    "use_device": (c_int, [c_char_p]),
    "wait_value": (c_int, [c_char_p, c_char_p, c_int64]),
    "watch_with": (c_int, [POINTER(c_char_p), c_size_t, c_size_t, c_uint32, POINTER(c_void_p)]),
}
