#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The stress test for ten minutes, 200 loads of the module, and many random calls.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../../tap.sh"

# One case of the harness may last five minutes, so the stress comes in rounds, a seed each.
# endure KERNEL FIRST_SEED
endure() {
	run "$(dirname "$0")/../../vm/run" --kernel "$1" --timeout 3600 --disk "$scratch/$1.img" \
		--tests 'stress_test module_test random_arguments_test' -- "
		set -e
		cd /tests/selftests
		for SYSPROPS_SEED in $2 $(($2 + 1)) $(($2 + 2)); do
			export SYSPROPS_SEED
			SYSPROPS_SECONDS=100 ./stress_test
			SYSPROPS_CALLS=20000 ./random_arguments_test
		done
		SYSPROPS_CYCLES=200 ./module_test"
	is "$1: the model holds, random calls break nothing, and nothing leaks" "$status" 0 ||
		note "$stdout" "$stderr"
	note "$(echo "$stderr" | grep -o 'seed [0-9]*:.*\|[0-9]* cycles:.*')"
}

endure 6.1 11
endure 6.12 21
finish
