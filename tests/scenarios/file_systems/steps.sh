#!/bin/sh
# SPDX-License-Identifier: MIT
# steps.sh NAME: in the guest, every kind of name and change outlasts a remount of that file system.
# shellcheck source=tests/selftests/persist.sh
. /tests/selftests/persist.sh

type=$1
longest=persist.$(printf '%0247d' 0)

# remount [OPTIONS]: with no time for a checkpoint.
remount() {
	guest stop-propd KILL
	mount-data "$type" "$@"
	guest reload
}

for journal in off on; do
	configure "persist_journal = $journal"
	remount
	for name in persist.Case persist.case persist.CASE persist.hal:x "$longest" persist.gone; do
		setprop "$name" first || break
		setprop "$name" "$name" 2>/dev/null || break
	done
	setprop --delete persist.gone
	printf 'persist.pair.%s=%s\n' a a A A | propctl load --atomic -
	remount
	is "$type, journal $journal: each name has its own value" \
		"$(values persist.Case persist.case persist.CASE persist.hal:x "$longest" persist.gone)" \
		"persist.Case persist.case persist.CASE persist.hal:x $longest unset "
	is "$type, journal $journal: so has each of a transaction" "$(values persist.pair.a persist.pair.A)" 'a A '
	is "$type, journal $journal: with no complaint" "$(grep -E 'error|warning' $LOG)" ''

	setprop --delete persist.Case
	setprop persist.case second
	remount
	is "$type, journal $journal: a change leaves the other spellings alone" \
		"$(values persist.Case persist.case persist.CASE)" 'unset second persist.CASE '
	propctl reset --all
	remount
	is "$type, journal $journal: a reset leaves nothing" "$(getprop | grep -F '[persist.' | grep -v usb)" ''
	[ "$type" = vfat ] || continue

	colons=persist.$(printf 'A:%.0s' $(seq 120))
	run setprop "$colons" 1
	like "vfat, journal $journal: a name that no file can have is refused" "$status $stderr" \
		'3 *name a file in*File name too long'
	setprop --delete "$colons"
	setprop persist.kept 1
	for options in umask=0 uid=1000; do
		remount $options
		run setprop persist.kept 2
		like "vfat, journal $journal: a mount with $options is refused, with the remedy" \
			"$status $stderr" '3 *other users could change the files*uid=0,umask=022'
	done
	guest stop-propd KILL
	is "vfat, journal $journal: propctl saved reads such a mount" \
		"$(propctl saved --dir $STORE get persist.kept)" 1
	remount
	check "vfat, journal $journal: and it has cost nothing" is_live persist.kept 1
done
finish
