# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2034,SC2317
# What the tests of persistence share.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

STORE=/data/property
LOG=/run/propd.log

# on_disk NAME VALUE
on_disk() {
	[ -f "$STORE/$1" ] && [ "$(cat "$STORE/$1")" = "$2" ]
}

# is_live NAME VALUE
is_live() {
	[ "$(getprop "$1" unset)" = "$2" ]
}

# values NAME...: prints them on one line.
values() {
	local name

	for name; do
		printf '%s ' "$(getprop "$name" unset)"
	done
}

# configure LINE...
configure() {
	printf '%s\n' "$@" >/etc/sysprops/propd.conf
}
