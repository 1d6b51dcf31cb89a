# SPDX-License-Identifier: MIT
# shellcheck shell=sh disable=SC2154
# Finds a policy's files in a device's tree or a firmware dump at $root, as Android's init does.

# in_tree PATH...: prints the first that exists. A link that leaves the tree does not count.
in_tree() {
	for path; do
		for folder in '' /system /vendor /boot/ramdisk; do
			[ -f "$root$folder$path" ] || continue
			case $(readlink -f "$root$folder$path") in
			"${root%/}"/*) printf '%s\n' "$root$folder$path" && return ;;
			esac
		done
	done
	return 1
}

required() {
	in_tree "$@" || fail "the tree has plat_sepolicy.cil, but lacks $1"
}

list_split_policy() {
	version_file=$(required /vendor/etc/selinux/plat_sepolicy_vers.txt) || exit
	version=$(head -n 1 "$version_file" | tr -d ' \t\r\357\273\277')
	is_name "$version" || fail "$version_file does not start with a version, such as 31.0"

	in_tree /system/etc/selinux/plat_sepolicy.cil
	required "/system/etc/selinux/mapping/$version.cil"
	for name in "system/etc/selinux/mapping/$version.compat" \
		system_ext/etc/selinux/system_ext_sepolicy "system_ext/etc/selinux/mapping/$version" \
		"system_ext/etc/selinux/mapping/$version.compat" \
		product/etc/selinux/product_sepolicy "product/etc/selinux/mapping/$version"; do
		in_tree "/$name.cil" || :
	done
	if ! in_tree /vendor/etc/selinux/nonplat_sepolicy.cil; then
		required /vendor/etc/selinux/plat_pub_versioned.cil
		required /vendor/etc/selinux/vendor_sepolicy.cil
	fi
	in_tree /odm/etc/selinux/odm_sepolicy.cil || :
}

# Prints the files, one to a line.
list_policy() {
	if in_tree /system/etc/selinux/plat_sepolicy.cil >/dev/null; then
		list_split_policy
	else
		in_tree /sepolicy /odm/etc/selinux/precompiled_sepolicy \
			/vendor/etc/selinux/precompiled_sepolicy ||
			fail "$root has no /system/etc/selinux/plat_sepolicy.cil and no /sepolicy; before Android 8 the policy is in the boot image, so unpack that into the tree"
	fi
}

# Prints the type of each label in the contexts files.
list_property_types() {
	{
		in_tree /property_contexts || :
		for name in system:plat system_ext:system_ext vendor:vendor vendor:nonplat \
			product:product odm:odm; do
			in_tree "/${name%:*}/etc/selinux/${name#*:}_property_contexts" \
				"/${name#*:}_property_contexts" || :
		done
	} | while IFS= read -r contexts; do
		awk '!/^[ \t]*#/ && split($2, label, ":") > 3 { print label[3] }' "$contexts"
	done | sort -u
}
