#!/bin/sh
# SPDX-License-Identifier: MIT
# A disk that is mounted after propd has started.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

# Puts the values of an earlier boot on the disk, which is /data for as long as it is not mounted.
prepare_disk() {
	guest unload-module
	rm -rf /data/property
	mkdir -m 700 /data/property
	for name in kept changed deleted; do
		printf old >/data/property/persist.$name
	done
	guest load-module
}

check_merged() {
	check "$1: the disk's values are loaded" eventually is_live persist.kept old
	check "$1: a value set earlier replaces the disk's" eventually on_disk persist.changed new
	check "$1: a new one is saved" eventually on_disk persist.added new
	check "$1: an earlier delete reaches the disk" eventually test ! -e $STORE/persist.deleted
	is "$1: neither was undone" "$(values persist.changed persist.deleted)" 'new unset '
}

# shellcheck disable=SC2317
change_values() {
	setprop persist.changed new
	setprop persist.added new
	setprop --delete persist.deleted
}

mkdir /mnt/late
prepare_disk
printf '/dev/vda /mnt ext4\n/dev/vda /mnt/l\\141te/ ext4 noauto\n/dev/vda /mnt/la ext4\n' >/etc/fstab
configure 'persist_dir = /mnt/late/property'
guest start-propd
run change_values
like 'a mount point in fstab is awaited' "$status $stderr" '3 *not saved: /mnt/late/ is not mounted'
is 'nothing is ready, or written under it' \
	"$(getprop ro.persistent_properties.ready unset; ls /mnt/late)" unset
mount --bind /data /mnt/late
check_merged awaited
is 'the saved values are then ready' "$(getprop ro.persistent_properties.ready)" true

propctl sync
check 'an idle propd lets the disk be unmounted' eventually umount /mnt/late
prepare_disk
configure 'persist_dir = /mnt/late/property' 'persist_mount = off'
guest start-propd
check 'with persist_mount off, the bare directory is used' change_values
guest restart-propd
eventually grep -q 'note: ready' $LOG
mount --bind /data /mnt/late
check_merged 'covered, after a restart'

propctl sync
eventually umount /mnt/late
run setprop persist.kept 'while away'
like 'a disk that has gone is not replaced by what it covered' "$status $stderr" \
	'3 *the file system of /mnt/late/property is not mounted'
mount --bind /data /mnt/late
check 'saving resumes when it is back' eventually on_disk persist.kept 'while away'

propctl sync
mount -t tmpfs -o mode=755 blank /mnt/late
check 'a blank disk gets every value' eventually grep -qs 'while away' /mnt/late/property/persist.kept

guest unload-module
umount /mnt/late
umount /mnt/late
echo test.local=1 >/data/local.prop
umount /data
rm /etc/fstab /etc/sysprops/propd.conf
cat >/etc/sysprops/rc.d/data.rc <<'END'
on property:test.mount=1
    mount ext4 /dev/vda /data
    load_persist_props
    setprop test.loaded ${persist.kept:-nothing}
END
guest load-module
guest start-propd
run setprop persist.changed early
like 'a bare /data in an initramfs is not taken for a disk' "$status $stderr" \
	'3 *the file system of /data/property is not mounted'
setprop ro.debuggable 1
setprop test.mount 1
propctl wait test.loaded --timeout 60 >/dev/null
is 'the command after load_persist_props sees the values' "$(getprop test.loaded)" 'while away'
is "and a debuggable build's local prop file is loaded" "$(getprop test.local)" 1
check 'the value is saved when /data is mounted' eventually on_disk persist.changed early
finish
