#!/bin/bash
# SPDX-License-Identifier: MIT
# Kills QEMU in the middle of durable sets. Each boot checks what the last one was promised, then
# writes until it is killed in turn. $POWER_CUTS and $POWER_CUT_SEED choose how often and when,
# and $FILE_SYSTEM on what. The journal is on in two boots of three.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
# shellcheck source=tests/lib/file_systems.sh
. "$(dirname "$0")/../lib/file_systems.sh"

rounds=${POWER_CUTS:-5}
RANDOM=${POWER_CUT_SEED:-1}
TAP_PATIENCE=900
type=${FILE_SYSTEM:-ext4}
# For each of durable_writer's writers, the last generation that it was told is on disk.
acknowledged=(0 0 0 0 0)

# boot check|write [DELAY_MS]
boot() {
	local cut=:

	[[ $type != ubifs || $1 != write ]] ||
		cut="(cut-flash 5.$2 &)"
	"$(dirname "$0")/../vm/run" "${file_system_options[@]}" --cpus 1 --memory 256 \
		--pid-file "$scratch/pid" --log "$scratch/console" -- \
		"mount-data $type && echo persist_journal = $((round % 3 != 1)) >/etc/sysprops/propd.conf &&
		guest start-propd && ! grep -E 'error|warning' /run/propd.log && $cut &&
		durable_writer $1 ${acknowledged[*]} &&
		guest stop-propd && umount /data"
}

is_writing() {
	grep -aq '^acknowledged [0-9]* [0-9]*\.' "$scratch/console"
}

# shellcheck disable=SC2317
is_ready_or_over() {
	kill -0 "$runner" 2>/dev/null || return 0
	is_writing && { [[ $type != ubifs ]] || grep -aq 'the flash is cut' "$scratch/console"; }
}

collect_acknowledgments() {
	local writer generation

	while read -r writer generation; do
		acknowledged[writer]=$generation
	done < <(sed -n 's/^acknowledged \([0-9]\) \([0-9]*\)\..*/\1 \2/p' "$scratch/console")
}

# cut_power NAME DELAY_MS
cut_power() {
	local killed=0

	: >"$scratch/console"
	boot write "$2" >"$scratch/output" 2>&1 &
	runner=$!
	eventually is_ready_or_over
	sleep "$2e-3"
	[[ ! -e $scratch/pid ]] || ! kill -KILL "$(<"$scratch/pid")" || killed=1
	wait "$runner"
	rm -f "$scratch/pid"

	if ((killed)) && is_writing && grep -q 'stopped before the command ended' "$scratch/output"; then
		collect_acknowledgments
		pass "$1 (cut after $2 ms, at generations ${acknowledged[*]})"
	else
		fail "$1" "$(tail -n 20 "$scratch/output")"
	fi
}

make_file_system "$type" "$scratch/data" || exit
for ((round = 1; round <= rounds; round++)); do
	cut_power "boot $round has every acknowledged value, whole" $((RANDOM % 700)) || finish
done
check 'the boot after the last cut has every acknowledged value, whole' boot check
unlike 'every writer had values acknowledged' " ${acknowledged[*]} " '* 0 *'
[[ $type != ext4 ]] || check 'the file system is sound' e2fsck -fn "$scratch/data"
finish
