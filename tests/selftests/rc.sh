# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# For the tests of rc files. Source it in place of tap.sh.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

RC=/etc/sysprops/rc.d/test.rc
LOG=/run/propd.log
barriers=0
mkdir -p /etc/sysprops/rc.d
: >>/etc/sysprops/propd.conf

# Writes standard input to $RC. There "note X" stands for a command that adds X to test.notes.
write_rc() {
	{
		# shellcheck disable=SC2016
		sed 's/note \(.*\)/setprop test.notes "${test.notes:-.} \1"/'
		# shellcheck disable=SC2016
		printf '%s\n' 'on property:test.barrier=*' 'setprop test.passed ${test.barrier}'
	} >$RC
}

# configure LINE...
configure() {
	printf '%s\n' "$@" >>/etc/sysprops/propd.conf
}

# await NAME [VALUE]
await() {
	propctl wait "$@" --timeout 60
}

# Returns when all that is queued by now has run.
barrier() {
	barriers=$((barriers + 1))
	setprop test.barrier $barriers && await test.passed $barriers
}

# notes_are NAME WANTED: compares the notes made since the last call.
notes_are() {
	local notes

	barrier
	notes=$(getprop test.notes .)
	notes=${notes#.}
	setprop test.notes ''
	is "$1" "${notes# }" "$2"
}

logged() {
	grep -q -- "$1" $LOG
}

has_libselinux() {
	grep -q libselinux "/proc/$(cat /run/propd.pid)/maps"
}

pid_of() {
	getprop "init.svc_debug_pid.$1"
}

is_gone() {
	[ ! -e "/proc/$1" ]
}

# copies WORD: prints how many processes have that argument.
copies() {
	cat /proc/[0-9]*/cmdline 2>/dev/null | tr '\0' '\n' | grep -c "^$1\$"
}

# script PATH: makes a shell script of standard input.
script() {
	{
		echo '#!/bin/sh'
		cat
	} >"$1"
	chmod 755 "$1"
}

# Prints how often propd's threads have been scheduled.
wakeups() {
	awk '/ctxt_switches/ { sum += $2 } END { print sum }' "/proc/$(cat /run/propd.pid)"/task/*/status
}

sleeps_for_a_second() {
	local before

	before=$(wakeups)
	sleep 1
	[ "$(wakeups)" = "$before" ]
}
