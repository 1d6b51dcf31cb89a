# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Jobs that print framed TAP, run side by side and counted by tally.awk.

open_results() {
	results=$build/results
	max_jobs=${JOBS:-$(($(nproc) < 4 ? $(nproc) : 4))}
	mkdir -p "$results"
	counts=$(mktemp)
	trap 'rm -f "$counts"' EXIT
	# A shell's background jobs ignore the terminal's interrupt.
	trap 'trap - TERM && rm -f "$counts" && kill -TERM 0' INT
}

# frame NAME COMMAND...: runs one test program.
frame() {
	local start=$SECONDS status=0

	echo "#: begin $1"
	"${@:2}" 2>&1 </dev/null || status=$?
	printf '\n#: end %d %d\n' "$status" $((SECONDS - start))
}

# A job that fails outside any test, as when a build or a kernel does, counts as a failed test.
run_job() {
	local errors status

	errors=$(mktemp)
	set +e
	(
		set -e
		"$@"
	) 2> >(tee "$errors" >&2)
	status=$?
	((status == 0)) || printf '#: begin (job)\n%s\n#: end %d 0\n' "$(tail -n 1 "$errors")" "$status"
	rm -f "$errors"
}

# start_job NAME COMMAND...: the whole output is kept in $results.
start_job() {
	local log=$results/$1.log awk=(awk)

	[[ $2 != frame ]] || log=$results/$1-${3%.sh}.log
	# mawk would otherwise wait for a full buffer of input.
	[[ $(awk -W version 2>&1 </dev/null) != mawk* ]] || awk+=(-W interactive)
	while (($(jobs -rp | wc -l) >= max_jobs)); do
		wait -n || true
	done
	[[ $2 == frame ]] || echo "...  $1"
	run_job "${@:2}" | tee "$log" |
		"${awk[@]}" -v "stage=$1" -v "counts=$counts" -v "verbose=${V:-0}" -f "$top/tests/tally.awk" &
}

close_results() {
	wait
	[[ -s $counts ]] || die "no test was run"
	awk '
		{ passed += $1; failed += $2; skipped += $3 }
		$2 { print "failed: " $4 }
		END {
			print passed " passed, " failed " failed" (skipped ? ", " skipped " skipped" : "")
			exit failed > 0
		}' "$counts"
}
