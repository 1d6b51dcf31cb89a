#!/bin/sh
# SPDX-License-Identifier: MIT
# Services that stand for systemd's units, on a real bus with a stand-in for systemd.
set -e
here=$(dirname "$0")
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

mkdir -p "$root/guest/tests/selftests"
cp "$here/units/steps.sh" "$root/guest/tests/selftests/"
cc -o "$root/manager" "$here/units/manager.c" -lsystemd
"$here/../vm/run" --no-selinux --tests '' --root "$root/guest" --program dbus-daemon \
	--program dbus-send --program "$root/manager" -- 'sh /tests/selftests/steps.sh'
