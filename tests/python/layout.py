# SPDX-License-Identifier: MIT
"""Prints C++ that compiles only if the headers agree with what this Python makes of _abi."""

import ctypes

from sysprops import _abi

PROLOGUE = """
#include <sysprops.h>
template <unsigned...> struct sizes {};
template <class T> constexpr unsigned size = sizeof(T);
template <> constexpr unsigned size<void> = 0;
template <class R, class... A> sizes<size<R>, size<A>...> sizes_of(R (*)(A...));
"""


def size(kind):
    return ctypes.sizeof(kind) if kind else 0


def facts():
    for name, value in vars(_abi).items():
        if isinstance(value, int):
            yield f"SYSPROPS_{name} == {value}"
        elif isinstance(value, str) and name.isupper():
            yield f'!__builtin_strcmp(SYSPROPS_{name}, "{value}")'
        elif getattr(value, "_fields_", None):
            struct = f"struct sysprops_{name.lower()}"
            yield f"sizeof({struct}) == {size(value)}"
            for member, kind in value._fields_:
                yield f"__builtin_offsetof({struct}, {member}) == {getattr(value, member).offset}"
                yield f"sizeof((({struct} *)0)->{member}) == {size(kind)}"
    for name, (result, arguments) in _abi.calls.items():
        sizes = ", ".join(str(size(kind)) for kind in [result, *arguments])
        yield f"__is_same(decltype(sizes_of(sysprops_{name})), sizes<{sizes}>)"


if __name__ == "__main__":
    print(PROLOGUE, *(f"static_assert({fact});" for fact in facts()), sep="\n")
