#!/bin/bash
# SPDX-License-Identifier: MIT
# A killed QEMU loses nothing that the guest wrote; a real disk loses what it was not told to flush.
# dm-log-writes records a write only once it is flushed. This replays such a record, and looks at
# the file system as a power cut would leave it at each flush and at each acknowledgment.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

export LC_ALL=C PATH=$PATH:/usr/sbin:/sbin
here=$(dirname "$0")
propctl=${O:-$here/../../build}/bin/propctl
readonly SECTOR=512 FLUSH=1 FUA=2 DISCARD=4 MARK=8
# Each ends with a mark, and matches a "promise" in steps.sh.
steps=(
	'an empty disk has no values'
	'the first value, and the directory made for it'
	'a value replaced by one of two blocks'
	'a second value'
	'a delete'
	'a batch that is synced file by file'
	'a batch that is synced at once'
	'a transaction'
	'a second transaction'
	'a checkpoint'
	'a staged value'
	'the boot that applies it'
	'an import'
)

# shellcheck disable=SC2317
record() {
	rm -rf "$scratch"/{disk,record,out}
	mke2fs -q -t ext4 -b 4096 -E root_owner=0:0,lazy_itable_init=0 "$scratch/disk" 16M >/dev/null &&
		cp "$scratch/disk" "$scratch/replayed" && truncate -s 64M "$scratch/record" &&
		"$here/../vm/run" --skip propd --program dmsetup --module dm-log-writes \
			--module crc32c_generic --module ext4 --extra-disk "$scratch/disk" \
			--extra-disk "$scratch/record" --out "$scratch/out" -- \
			"journal=$journal; $(<"$here/sync_order/steps.sh")"
}

# Leaves the directory of saved values in $scratch/property, and its values in $scratch/found.
recover() {
	local file

	rm -rf "$scratch/property"
	cp "$scratch/replayed" "$scratch/recovered"
	e2fsck -y -E journal_only "$scratch/recovered" >/dev/null 2>&1
	debugfs -R "rdump /property $scratch" "$scratch/recovered" >/dev/null 2>&1
	if [[ -e $scratch/property/propd.journal ]]; then
		"$propctl" saved --dir "$scratch/property" list 2>&1 | sed 's/^\[\(.*\)\]: \[\(.*\)\]$/\1=\2/'
	else
		for file in "$scratch"/property/{persist,next_boot}.*; do
			[[ ! -e $file ]] || echo "${file##*/}=$(<"$file")"
		done
	fi | sort >"$scratch/found"
}

# Prints what is wrong with the disk while it goes from the state in $old to that in $new.
faults_in_between() {
	local found=$scratch/found

	sort -u "$old" "$new" | comm -13 - "$found" | sed 's/^/torn: /'
	comm -12 <(cut -d= -f1 "$old" | sort) <(cut -d= -f1 "$new" | sort) |
		comm -23 - <(cut -d= -f1 "$found" | sort) | sed 's/^/missing: /'
	if grep -q =staged "$old" && [[ $(grep -c =staged "$found") != 1 ]]; then
		echo 'the staged value is lost or doubled'
	fi
	if [[ ${steps[step]} == *transaction ]] && ! cmp -s "$found" "$old" && ! cmp -s "$found" "$new"; then
		echo 'a part of the transaction is missing'
	fi
	if [[ -e $scratch/property/persistent_properties.imported ]] && ! cmp -s "$found" "$new"; then
		echo 'the import is marked as done, but is not'
	fi
}

faults_at_mark() {
	comm -23 "$new" "$scratch/found" | sed 's/^/acknowledged, but lost: /'
	comm -13 "$new" "$scratch/found" | sed 's/^/should not be there: /'
}

# An entry is a sector that starts with its target, its length and its flags, then its data.
replay() {
	local entries at=1 step=0 flushes=0 target length flags faults=''
	local old=$scratch/old new=$scratch/new

	: >"$old"
	sort "$scratch/out/state.0" >"$new"
	entries=$(od -An -td8 -j16 -N8 "$scratch/record")
	while ((entries-- && step < ${#steps[@]})); do
		read -r target length flags < <(od -An -td8 -w24 -j$((at * SECTOR)) -N24 "$scratch/record")
		at=$((at + 1))
		if ((length && !(flags & DISCARD))); then
			dd if="$scratch/record" of="$scratch/replayed" bs=$SECTOR skip=$at seek="$target" \
				count="$length" conv=notrunc status=none
			at=$((at + length))
		fi
		((flags & (FLUSH | FUA | MARK))) || continue

		recover
		if ((flags & MARK)); then
			is "journal $journal: ${steps[step]}: safe at each of $flushes flushes, and on disk when acknowledged" \
				"$({ printf %s "$faults" && faults_at_mark; } | grep . | cut -c1-80 | sort -u | head)" ''
			step=$((step + 1)) flushes=0 faults=''
			mv "$new" "$old"
			((step == ${#steps[@]})) || sort "$scratch/out/state.$step" >"$new"
		else
			flushes=$((flushes + 1))
			faults+=$(faults_in_between)$'\n'
		fi
	done
	is 'the record covers every step' "$step" "${#steps[@]}"
	is 'the last step leaves every value' "$(wc -l <"$old")" 23
}

for journal in off on; do
	check "journal $journal: the guest records its disk" record && replay
done
finish
