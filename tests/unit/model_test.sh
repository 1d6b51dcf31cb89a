#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# Checks the area's protocols with spin, and that each check needs each of its safeguards.

# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

models=$(realpath "$(dirname "$0")/../model")

# verify OPTIMISATION [SPIN_OPTION]...: prints the verifier's report.
verify() (
	level=$1
	shift
	cd "$scratch" && spin "$@" -a "$model" && cc "$level" -w -DSAFETY -DCOLLAPSE -o pan pan.c &&
		./pan -n -w24
)

# check_model NAME PROMISE
check_model() {
	model=$models/$1.pml
	report=$(verify -O1 2>&1)
	like "$2" "$report" '*errors: 0*'
	unlike 'the search was complete' "$report" '*[Ss]earch [nd][oe][tp]*'
	note "$(echo "$report" | grep 'states, stored')"

	grep -o 'WITHOUT_[A-Z][A-Z_]*' "$model" | sort -u >"$scratch/safeguards"
	while read -r macro; do
		like "the model fails $macro" "$(verify -O0 "-D$macro" 2>&1)" '*assertion violated*'
	done <"$scratch/safeguards"
}

check_model area 'no reader gets a torn, stale or foreign value, or misses a name'
check_model pages 'no process has a page that is freed, stale or not for it'
check_model snapshot 'no read of one moment sees part of a transaction'

finish
