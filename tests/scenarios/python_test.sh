#!/bin/bash
# SPDX-License-Identifier: MIT
# The Python package, on x86-64.
# shellcheck source=tests/scenarios/lib/python.sh
. "$(dirname "$0")/lib/python.sh"

test_python amd64
finish
