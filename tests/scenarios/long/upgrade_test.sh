#!/bin/bash
# SPDX-License-Identifier: MIT
# This propd takes over from the released one, on the released module, and starts 600 services.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"

RELEASE=30c86a0

if ! git -C "$top" archive --prefix=released/ -o "$scratch/released.tar" $RELEASE 2>/dev/null; then
	skip 'an upgrade' "this copy has no history, so no commit $RELEASE"
	finish
fi
tar -C "$scratch" -xf "$scratch/released.tar"
must 'the release builds' "$scratch/released/tests/vm/run" --prepare

mkdir -p "$scratch"/root/{released,tests/selftests}
cp "$top/tests/scenarios/long/upgrade/steps.sh" "$scratch/root/tests/selftests/"
find "$scratch/released/build" -type f \( -name propd -o -name sysprops.ko \) \
	-exec cp {} "$scratch/root/released/" \;
run in_test_guest --tests '' --root "$scratch/root" -- 'sh /tests/selftests/steps.sh'
while read -r verdict name; do
	case $verdict in
	ok) pass "${name#* - }" ;;
	not) fail "${name#* - }" ;;
	\#) note "$name" ;;
	esac
done <<<"$stdout"
is 'the guest ran all its steps' "$status $stderr" '0 '
finish
