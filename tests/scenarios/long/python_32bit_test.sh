#!/bin/bash
# SPDX-License-Identifier: MIT
# The Python package in 32-bit Pythons. The two align 64-bit members differently.
# shellcheck source=tests/scenarios/lib/python.sh
. "$(dirname "$0")/../lib/python.sh"

test_python i386 --compat
test_python armhf --arch armhf
finish
