#!/bin/bash
# SPDX-License-Identifier: MIT
# AOSP's policy, converted: its neverallow rules, and the decisions for every domain.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../../tap.sh"
# shellcheck source=tests/scenarios/lib/android_policy.sh
. "$(dirname "$0")/../lib/android_policy.sh"

if [[ -z ${SYSPROPS_CORPUS:-} ]]; then
	skip "AOSP's domains are judged as on Android" 'SYSPROPS_CORPUS is not set'
	finish
fi

check "AOSP's policy converts" prepare_aosp
selinux/android/convert -o "$scratch/plain.cil" "$SYSPROPS_CORPUS"/sepolicy/202404_plat_sepolicy.cil
check 'its neverallow rules hold' \
	secilc -m -M true -G -c 30 -o /dev/null -f /dev/null "$scratch/plain.cil"
mapfile -t domains < <(cut -f 1 "$SYSPROPS_CORPUS/expected/aosp-202404.access.tsv" | sort -u)
for kernel in ${K:-6.1 6.12}; do
	compare_with_aosp "$kernel" "${domains[@]}"
done
finish
