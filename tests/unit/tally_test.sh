#!/bin/sh
# SPDX-License-Identifier: MIT
# The suite's own judge: whatever goes wrong with a test program must count as a failure.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

tests=$(dirname "$0")/..

# counts LINE...: prints how many passed, failed and were skipped.
counts() {
	: >"$scratch/counts"
	printf '%s\n' '#: begin a_test' "$@" |
		awk -v stage=unit -v "counts=$scratch/counts" -f "$tests/tally.awk" >/dev/null
	cut -d' ' -f1-3 "$scratch/counts"
}

# verdicts CODE: prints the first words of what a shell test reports, then its status.
verdicts() {
	sh -c ". '$tests/tap.sh'; $1; finish" >"$scratch/output"
	echo $? | cat "$scratch/output" - | sed -e '/^#/d' -e 's/ [0-9]* - .*//' | paste -sd,
}

is 'checks that pass are counted' "$(counts 'ok 1 - a' 'ok 2 b' 1..2 '#: end 0 0')" '2 0 0'
is 'a check that fails is counted once' "$(counts 1..2 'ok 1' 'not ok 2' '#: end 1 0')" '1 1 0'
is 'a skip is not a pass' "$(counts 1..1 'ok 1 - a # SKIP why' '#: end 0 0')" '0 0 1'
is "cmocka's skip is not a failure" "$(counts 1..1 'not ok 1 # SKIP a' '#: end 0 0')" '0 0 1'
is 'the plans of several groups add up' "$(counts 1..1 'ok 1' 1..1 'ok 1' '#: end 0 0')" '2 0 0'
is 'a bad exit status fails' "$(counts 1..1 'ok 1' '#: end 23 0')" '1 1 0'
is 'stopping short of the plan fails' "$(counts 1..2 'ok 1' '#: end 0 0')" '1 1 0'
is 'having no plan fails' "$(counts 'ok 1' '#: end 0 0')" '1 1 0'
is 'checking nothing fails' "$(counts 1..0 '#: end 0 0')" '0 1 0'
is 'never ending fails' "$(counts 1..1 'ok 1')" '1 1 0'

is 'assertions that hold pass' \
	"$(verdicts 'is a x x; like b xy "x*"; unlike c xy "y*"; check d true')" 'ok,ok,ok,ok,1..4,0'
is 'assertions that do not hold fail' \
	"$(verdicts 'is a x y; like b xy "y*"; unlike c xy "x*"; check d false')" \
	'not ok,not ok,not ok,not ok,1..4,1'
is 'waiting gives up' "$(verdicts 'TAP_PATIENCE=0; check a eventually false')" 'not ok,1..1,1'

run sh -c 'echo out; echo err >&2; exit 7'
is 'run keeps the status and both streams apart' "$status/$stdout/$stderr" 7/out/err

finish
