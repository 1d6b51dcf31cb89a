#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016
# A real phone's policy, contexts and prop files boot the guest, enforcing, with nothing added.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../../tap.sh"

if [[ ! ${SYSPROPS_ANDROID_ROOT:-} ]]; then
	skip "a phone's files boot" 'SYSPROPS_ANDROID_ROOT is not set'
	finish
fi
phone=$SYSPROPS_ANDROID_ROOT root=$scratch/root

# A dump has the root's files in boot/ramdisk, and may have system/system.
copy_files() {
	local file path

	while IFS= read -r -d '' file; do
		path=${file#boot/ramdisk/}
		install -D -m 644 "$phone/$file" "$root/${path/#system\/system\//system/}"
	done < <(find "$phone" -type f \( -name '*.prop' -o -name prop.default \
		-o -name '*property_contexts' -o -name plat_sepolicy_vers.txt \) -printf '%P\0')
}

copy_files
version=$(sed -n 's/^ro.build.version.release=//p' "$root/system/build.prop" | head -n 1)
mkdir -p "$root/etc/sysprops"
printf '%s\n' "android_version = $version" 'acl = off' >"$root/etc/sysprops/propd.conf"
check "the policy of Android $version converts" \
	selinux/android/convert --root "$phone" -o "$root/sepolicy" || finish

run tests/vm/run --root "$root" --context u:r:kernel:s0 --propd-context u:r:init:s0 -- '
	echo "enforcing $(cat /sys/fs/selinux/enforce)"
	echo "release $(getprop ro.build.version.release)"
	setprop persist.sys.board 1 && echo "saved $(cat /data/property/persist.sys.board)"
	echo "denials $(dmesg | grep -c "avc: *denied")"
	echo "properties $(getprop | grep -c "^\[")"
	cat /run/propd.log >&2'
note "$stdout" "$stderr"
like 'it boots, enforcing' "$status $stdout" '0 enforcing 1*'
like "the phone's values are there" "$stdout" "*release $version*"
like 'a value is saved' "$stdout" '*saved 1*'
like 'and nothing is denied' "$stdout" '*denials 0*'
finish
