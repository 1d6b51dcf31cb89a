#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# wear.sh NAME KIB: in the guest, what a durable set writes to that file system, beside KIB.
# wear.sh NAME time: how long it takes.
set -eu

type=$1 allowed=$2
SETS=1020
TRACE=/sys/kernel/tracing

# Prints the bytes and flushes so far.
written() {
	sync
	if [ -e /dev/mtd0 ]; then
		sed -n 's/.* len=//p' $TRACE/trace | awk '{ n += $1 } END { print n + 0, 0 }'
	else
		awk '{ printf "%.0f %d\n", $7 * 512, $16 }' /sys/block/vda/stat
	fi
}

# measure SUFFIX NAMES
measure() {
	local before

	before=$(written)
	wear $SETS "$2"
	echo "$before $(written)" | awk -v "name=$type$1" -v "allowed=$allowed" -v sets=$SETS '{
		printf "wear_%s\t%.2f\t%s\tKiB\n", name, ($3 - $1) / sets / 1024, allowed
		if (name ~ /^ext4/)
			printf "flushes_%s\t%.2f\t1.2\tflushes\n", name, ($4 - $2) / sets
	}'
}

# NAND with pages of 2 KiB, where ubifs must pad each sync to a page.
if [ "$type" = ubifs ]; then
	rmmod nandsim mtdram
	insmod /lib/modules/nandsim.ko id_bytes=0x20,0xa2,0x00,0x15
fi
mount-data "$type"
if [ -e /dev/mtd0 ]; then
	mount -t tracefs tracefs $TRACE
	echo 8192 >$TRACE/buffer_size_kb
	# The length is the second word of struct mtd_oob_ops.
	# shellcheck disable=SC2016
	echo 'p:written mtd_write_oob len=+8($arg3):u32' >$TRACE/kprobe_events
	echo 1 >$TRACE/events/kprobes/written/enable
fi

mkdir -p /etc/sysprops
echo 'persist_journal = on' >/etc/sysprops/propd.conf
guest start-propd
wear 1 1
[ "$allowed" != time ] || exec wear 255 10 time
measure '' 10
[ "$type" != ext4 ] || measure _100_names 100
