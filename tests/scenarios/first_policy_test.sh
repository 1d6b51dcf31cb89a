#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# On a board whose init loads no policy, propd does; and it reads the real command line.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

mkdir -p "$scratch/etc/sysprops"
echo 'load_policy = on' >"$scratch/etc/sysprops/propd.conf"
echo 'ro.skipped=1' >"$scratch/default.prop"

# shellcheck disable=SC2016
run "$(dirname "$0")/../vm/run" --skip policy --root "$scratch" \
	--append 'androidboot.hardware=board androidboot.mode=charger' -- '
	cat /sys/fs/selinux/enforce && echo
	propctl status | grep ^selinux
	getprop ro.hardware && getprop ro.skipped unset
	runas 0 u:r:untrusted_app:s0 setprop gsm.x 1'
like 'the policy is loaded and enforced' "$stdout" '1?selinux: active*'
like 'and refuses a set' "$status $stderr" '1 *untrusted_app*radio_prop*'
like 'the command line gives ro.hardware, and charger mode' "$stdout" '*?board?unset'

echo 'policy_file = off' >>"$scratch/etc/sysprops/propd.conf"
# shellcheck disable=SC2016
run "$(dirname "$0")/../vm/run" --skip policy --skip propd --root "$scratch" -- '
	mkdir -p /etc/selinux
	for mode in enforcing permissive disabled; do
		echo SELINUX=$mode >/etc/selinux/config
		guest start-propd 2>/dev/null && echo $mode
		guest stop-propd
	done'
is 'a policy that cannot be loaded ends propd only if it was to be enforced' "$stdout" 'permissive
disabled'
finish
