#!/bin/bash
# SPDX-License-Identifier: MIT
# The kernel options that the manual lists for the module and for propd are enough for those two.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"

small=(in_test_guest --kernel small --no-selinux --cpus 1)

must 'the module builds for the small kernel' "${small[@]}" --prepare
check 'prop files load, and the ACL decides' "${small[@]}" --tests nolsm_propd_test.sh -- \
	/tests/selftests/nolsm_propd_test.sh
check 'values are saved, triggers fire and services run' "${small[@]}" --tests '' -- \
	"$(cat "$top/tests/scenarios/long/small_kernel/board.sh")"
finish
