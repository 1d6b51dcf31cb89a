#!/bin/bash
# SPDX-License-Identifier: MIT
# audit2allow turns the kernel's denials into the rules that the tools name, and those are enough.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../../tap.sh"
# shellcheck source=tests/scenarios/lib/android_policy.sh
. "$(dirname "$0")/../lib/android_policy.sh"

sources=(tests/fixtures/android-policy/*)
check 'a small policy converts and compiles' build_root "${sources[@]}"
echo 'gsm. u:object_r:modem_prop:s0' >"$root/property_contexts"
check 'a guest refuses a read and a set' boot '
	setprop gsm.x 1
	runas 0 u:r:shell:s0 getprop gsm.x 2>advice
	runas 0 u:r:shell:s0 setprop gsm.x 2 2>>advice || :
	until dmesg | grep -q "denied.*modem_prop.*sock_file"; do usleep 50000; done
	dmesg | grep "avc:.*_prop:" >log'

rules=$(audit2allow -p "$root/sepolicy" -i "$out/log" | grep '^allow')
is 'audit2allow makes the two rules' "$rules" 'allow shell modem_prop:file read;
allow shell modem_prop:sock_file write;'
is 'getprop and setprop named the same' "$(grep -o 'allow [^;]*;' "$out/advice")" "$rules"

awk -F '[ :;]' '{ print "(allow", $2, $3, "(" $4, "(" $5 ")))" }' <<<"$rules" >"$scratch/local.cil"
check 'they compile beside the converted policy' secilc -N -U allow -o "$root/sepolicy" -f /dev/null \
	"$scratch/policy.cil" tests/fixtures/android-guest.cil "$scratch/local.cil"
run boot 'runas 0 u:r:shell:s0 sh -c "setprop gsm.x 2 && getprop gsm.x"'
is 'and allow both' "$status $stdout" '0 2'
finish
