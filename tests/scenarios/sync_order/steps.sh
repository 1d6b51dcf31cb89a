#!/bin/sh
# SPDX-License-Identifier: MIT
# The guest's half of sync_order_test.sh: changes saved values while dm-log-writes records the disk.
# After each step it leaves a mark in the record, and in /out what the disk is then promised to hold.
# $journal is on or off.
# shellcheck disable=SC2154
set -eu

steps=0

promise() {
	getprop | grep -v sys.usb.config |
		sed -n 's/^\[\(persist\..*\|next_boot\..*\)\]: \[\(.*\)\]$/\1=\2/p' >"/out/state.$steps"
	dmsetup message recorded 0 mark "$steps"
	steps=$((steps + 1))
}

# together COUNT VALUE: has propd find that many changes pending at once.
together() {
	kill -STOP "$(cat /run/propd.pid)"
	for number in $(seq "$1"); do
		setprop --no-sync "persist.many.$number" "$2"
	done
	kill -CONT "$(cat /run/propd.pid)"
	propctl sync
}

dmsetup create recorded --noudevsync \
	--table "0 $(blockdev --getsz /dev/vda) log-writes /dev/vda /dev/vdb"
# Without these, ext4 would make up for a missing fsync by itself, at a rename or in time.
mount -t ext4 -o noauto_da_alloc,commit=3600 /dev/dm-0 /data
echo 0 >/proc/sys/vm/dirty_writeback_centisecs
mkdir -p /etc/sysprops
printf '%s\n' 'dialect = modern' "persist_journal = $journal" >/etc/sysprops/propd.conf
guest start-propd
promise

setprop persist.one first
promise
setprop persist.one "$(seq -s , 1500)"
promise
setprop persist.two kept
promise
setprop --delete persist.one
promise
together 4 few
promise
together 20 many
promise
printf '%s\n' persist.many.1=atomic persist.many.2=atomic 'delete persist.many.3' |
	propctl load --atomic -
promise
printf 'persist.many.%s=whole\n' 1 2 3 | propctl load --atomic -
promise
propctl sync
promise

setprop next_boot.persist.two staged
promise
guest reload
promise

guest stop-propd
printf '\n\021\n\014persist.old1\022\001a\n\021\n\014persist.old2\022\001b' \
	>/data/property/persistent_properties
sync
guest reload
promise

guest stop-propd
umount /data
dmsetup remove --noudevsync recorded
