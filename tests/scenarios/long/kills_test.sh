#!/bin/sh
# SPDX-License-Identifier: MIT
# The selftest that kills propd at random points, with more kills and a larger class.
exec "$(dirname "$0")/../../vm/run" --tests rc_kill_test.sh --timeout 3600 -- \
	"KILLS=${KILLS:-300} SEED=${SEED:-2} ONESHOTS=${ONESHOTS:-30} sh /tests/selftests/rc_kill_test.sh"
