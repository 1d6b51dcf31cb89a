#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# A policy that arrives after the rules takes effect at once, for sets and for running readers.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

for kernel in ${K:-6.1 6.12}; do
	run "$(dirname "$0")/../vm/run" --kernel "$kernel" --skip policy --skip propd --tests '' \
		-- late-policy
	is "$kernel: the guest ran" "$status $stderr" '0 '
	like "$kernel: until then the ACL alone decides" "$stdout" \
		'before: selinux 1, radio 0, shell EPERM, unknown label 0, secret 1?after*'
	like "$kernel: then the policy does too" "$stdout" \
		'*after: selinux 2, app EACCES, radio 0, unknown label ENOLINK, secret <EACCES>'
done
finish
