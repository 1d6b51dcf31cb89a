#!/bin/sh
# SPDX-License-Identifier: MIT
# mount-data NAME [OPTIONS]: mounts on /data what tests/lib/file_systems.sh made, afresh if need be.
set -eu

attach_flash() {
	[ ! -e /dev/mtd0 ] || return 0
	device=$(dirname "$(grep -l 0x1110 /sys/bus/pci/devices/*/device)")
	echo 1 >"$device/enable"
	echo "flash,$(sed -n '3s/ .*//p' "$device/resource"),16Mi,128ki" >/sys/module/phram/parameters/phram
}

for point in /data /mnt/below; do
	! grep -q " $point " /proc/mounts || umount $point
done

case $1 in
overlay)
	mkdir -p /mnt/below
	mount -t ext4 /dev/vda /mnt/below
	(cd /mnt/below && mkdir -p lower/property upper work)
	mount -t overlay -o lowerdir=/mnt/below/lower,upperdir=/mnt/below/upper,workdir=/mnt/below/work \
		overlay /data
	;;
jffs2)
	attach_flash
	mount -t jffs2 mtd0 /data
	;;
ubifs)
	if [ ! -e /dev/ubi0 ] && [ -d /sys/module/mtdram ]; then
		rmmod mtdram
		insmod /lib/modules/mtdram.ko total_size=16384
		cat /dev/vda >/dev/mtd0
	fi
	[ -e /dev/ubi0 ] || ubiattach -m 0 >/dev/null
	[ -e /dev/ubi0_0 ] || ubimkvol /dev/ubi0 -N data -m >/dev/null
	mount -t ubifs ubi0:data /data
	;;
*)
	mount -t "$1" ${2:+-o "$2"} /dev/vda /data
	;;
esac
