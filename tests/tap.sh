# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2034
# TAP for shell tests, on the host and in the guest. Source it, make checks, end with "finish".
# $scratch is an empty directory that goes when the test ends. An assertion returns its verdict.

tap_count=0
tap_failures=0
tap_dir=$(mktemp -d)
scratch=$tap_dir/scratch
mkdir "$scratch"
chmod 755 "$tap_dir"
trap 'rm -rf "$tap_dir"' EXIT

# note TEXT...: a comment in the test's output.
note() {
	printf '%s\n' "$@" | sed 's/^/# /'
}

# pass NAME
pass() {
	printf 'ok %d - %s\n' $((tap_count += 1)) "$1"
}

# fail NAME [DETAIL]...
fail() {
	printf 'not ok %d - %s\n' $((tap_count += 1)) "$1"
	tap_failures=$((tap_failures + 1))
	shift
	[ $# = 0 ] || note "$@"
	return 1
}

# skip NAME REASON
skip() {
	pass "$1 # SKIP $2"
}

# check NAME COMMAND...: the command succeeds. Its output is shown if it does not.
check() {
	local tap_name="$1"

	shift
	if "$@" >"$tap_dir/output" 2>&1; then
		pass "$tap_name"
	else
		fail "$tap_name" "status $? from: $*" "$(cat "$tap_dir/output")"
	fi
}

# is NAME GOT WANTED
is() {
	if [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "   got: $2" "wanted: $3"
	fi
}

# like NAME GOT PATTERN: the whole of GOT matches a shell pattern.
like() {
	# shellcheck disable=SC2254
	case $2 in
	$3) pass "$1" ;;
	*) fail "$1" "    got: $2" "pattern: $3" ;;
	esac
}

# unlike NAME GOT PATTERN
unlike() {
	# shellcheck disable=SC2254
	case $2 in
	$3) fail "$1" "           got: $2" "must not match: $3" ;;
	*) pass "$1" ;;
	esac
}

# run COMMAND...: sets $status, $stdout and $stderr, the last two without their final newlines.
run() {
	status=0
	stdout=$("$@" 2>"$tap_dir/stderr") || status=$?
	stderr=
	[ ! -s "$tap_dir/stderr" ] || stderr=$(cat "$tap_dir/stderr")
}

# eventually COMMAND...: repeats the command until it succeeds, for $TAP_PATIENCE seconds (60).
eventually() {
	local tap_start tap_now

	IFS=. read -r tap_start _ </proc/uptime
	until "$@"; do
		IFS=. read -r tap_now _ </proc/uptime
		[ $((tap_now - tap_start)) -lt "${TAP_PATIENCE:-60}" ] || return 1
		sleep 0.05
	done
}

# Prints the plan and ends the test. A test that never gets here has failed.
finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
