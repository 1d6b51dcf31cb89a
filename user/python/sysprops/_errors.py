# SPDX-License-Identifier: MIT
"""The exceptions, and which cause raises which."""

from . import _abi


class Error(OSError):
    """A refusal.

    errno is the library's cause, strerror its sentence, and filename the property, if any.
    detail has the daemon's own words or another reason that errno does not give, or is empty.
    """

    __module__ = "sysprops"
    detail = ""

    def __init_subclass__(cls) -> None:
        # Tracebacks are to show the name that can be imported.
        if cls.__module__ == __name__:
            cls.__module__ = "sysprops"

    def __str__(self) -> str:
        return super().__str__() + (f" ({self.detail})" if self.detail else "")


class DeniedError(Error, PermissionError):
    """The ACL or a security module forbids it."""


class ReadOnlyError(DeniedError):
    """The property can be set only once."""


class InvalidError(Error, ValueError):
    """The name, the value or another argument is not legal."""


class UnsetError(Error, FileNotFoundError):
    """There is no such property."""


class MismatchError(Error):
    """A transaction expected another value."""


class NotSavedError(Error):
    """The change is live, but not on disk. cause is the errno that says why."""

    cause = 0


class TimedOutError(Error, TimeoutError):
    """The time allowed ran out."""


class NoDaemonError(Error, ConnectionRefusedError):
    """The request needs propd, which is not running."""


class NoDeviceError(Error):
    """There is no store: the module or the library is missing, or of an unknown version."""


CLASSES: dict[int, type[Error]] = {
    _abi.E_ACL: DeniedError,
    _abi.E_POLICY: DeniedError,
    _abi.E_NO_LABEL: DeniedError,
    _abi.E_NO_RULES: DeniedError,
    _abi.E_NOT_ADMIN: DeniedError,
    _abi.E_NO_CONTROL: DeniedError,
    _abi.E_READ_ONLY: ReadOnlyError,
    _abi.E_NAME: InvalidError,
    _abi.E_NAME_LONG: InvalidError,
    _abi.E_VALUE_LONG: InvalidError,
    _abi.E_ENCODING: InvalidError,
    _abi.E_TYPE: InvalidError,
    _abi.E_MALFORMED: InvalidError,
    _abi.E_UNSET: UnsetError,
    _abi.E_MISMATCH: MismatchError,
    _abi.E_NOT_SAVED: NotSavedError,
    _abi.E_TIMEOUT: TimedOutError,
    _abi.E_NO_DAEMON: NoDaemonError,
    _abi.E_NO_DEVICE: NoDeviceError,
    _abi.E_VERSION: NoDeviceError,
}
