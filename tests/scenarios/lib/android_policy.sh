# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Boots a guest on a converted Android policy, and compares its decisions with AOSP's.

root=$scratch/root
out=$scratch/out

# build_root FILE...: converts a policy for the guest. The harness would break its neverallow rules.
build_root() {
	mkdir -p "$root/etc/sysprops"
	printf '%s\n' 'dialect = modern' 'acl = off' 'contexts_files = /property_contexts' \
		>"$root/etc/sysprops/propd.conf"
	selinux/android/convert --admin tester -o "$scratch/policy.cil" "$@" &&
		secilc -m -M true -G -c 30 -N -U allow -o "$root/sepolicy" -f /dev/null \
			"$scratch/policy.cil" tests/fixtures/android-guest.cil
}

# boot COMMAND [OPTION]...: runs it in /out, which comes back as $out.
boot() {
	rm -rf "$out"
	tests/vm/run --root "$root" --tests '' --context u:r:tester:s0 --propd-context u:r:tester:s0 \
		--out "$out" --timeout 7200 "${@:2}" -- "set -e; cd /out; $1"
}

# Prints "NAME TYPE": for each type, one of AOSP's names that can be stored, if it has one, and
# one of our own. That covers the types of ctl.* names with real reads too.
aosp_names() {
	awk -F '\t' '
		FNR == NR {
			for (i = split($3, types, " "); i; i--)
				if (!own[types[i]]++)
					print "type." types[i], types[i]
			next
		}
		$1 ~ /^[-_@:a-zA-Z0-9]+(\.[-_@:a-zA-Z0-9]+)*$/ && $1 !~ /^(ctl\.|sys\.powerctl$)/ {
			split($2, label, ":")
			if (!real[label[3]]++)
				print $1, label[3]
		}' "$SYSPROPS_CORPUS"/expected/aosp-202404.{access,labels}.tsv
}

prepare_aosp() {
	aosp_names >"$scratch/names"
	build_root "$SYSPROPS_CORPUS/sepolicy/202404_plat_sepolicy.cil" || return
	cut -d ' ' -f 1 "$scratch/names" >"$root/names"
	awk '/^type\./ { print $1, "u:object_r:" $2 ":s0 exact string" }' "$scratch/names" |
		cat "$SYSPROPS_CORPUS/contexts/aosp-202404.property_contexts" - >"$root/property_contexts"
}

# expected_decisions CONTEXT...: what try_access should print, by AOSP's table.
expected_decisions() {
	awk -F '\t' -v contexts="$*" '
		FNR == NR { split($0, row, " "); names[row[2]] = names[row[2]] " " row[1]; next }
		{
			for (c = split(contexts, context, " "); c; c--)
				if (index(context[c], "u:r:" $1 ":") == 1)
					for (t = split($3, types, " "); t; t--)
						for (n = split(names[types[t]], name, " "); n; n--)
							print context[c], $2, name[n]
		}' "$scratch/names" "$SYSPROPS_CORPUS/expected/aosp-202404.access.tsv" | sort
}

# compare_with_aosp KERNEL DOMAIN...: each with and without categories.
compare_with_aosp() {
	local domain contexts=()

	for domain in "${@:2}"; do
		contexts+=("u:r:$domain:s0" "u:r:$domain:s0:c512,c768")
	done
	check "$1 enforces AOSP's policy" boot "guest stop-propd
		[ \$(cat /sys/fs/selinux/enforce) = 1 ]
		try_access ${contexts[*]} </names >decisions" --kernel "$1" || return

	expected_decisions "${contexts[@]}" >"$scratch/expected"
	note "${#contexts[@]} contexts, $(wc -l <"$root/names") names, $(wc -l <"$scratch/expected") grants"
	is "on $1, sets and reads of $(($# - 1)) domains are decided as on Android" \
		"$(sort "$out/decisions" | diff "$scratch/expected" - | head -n 40)" ''
	is 'and each context was granted something' \
		"$(cut -d ' ' -f 1 "$out/decisions" | uniq | wc -l)" "${#contexts[@]}"
}
