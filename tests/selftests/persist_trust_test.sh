#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317
# The disk changes behind propd's back: no success is false, and no edit is undone in silence.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

for journal in off on; do
	configure "persist_dir = $STORE" "persist_journal = $journal"
	guest reload
	setprop persist.repeated 3
	setprop persist.gone old
	setprop persist.edited old
	propctl sync
	rm $STORE/persist.repeated
	setprop persist.repeated 3

	guest stop-propd
	printf good >$STORE/persist.edited
	guest start-propd
	propctl sync
	check "journal $journal: a file edited while propd is stopped stays" on_disk persist.edited good
	check "journal $journal: and its value is live" is_live persist.edited good
	check "journal $journal: which is logged" grep -q 'persist.edited: note: has changed on disk' $LOG

	umount /data
	guest restart-propd
	run setprop persist.gone new
	like "journal $journal: a restart does not forget that the disk has gone" "$status $stderr" \
		"3 *the file system of $STORE is not mounted"
	mount -t ext4 /dev/vda /data
	propctl sync
	guest reload
	is "journal $journal: a repeated value whose file was removed is saved again" \
		"$(values persist.repeated persist.gone)" '3 new '

	setprop persist.last 1
	rm -r $STORE
	mount -t tmpfs other /mnt
	check "journal $journal: a removed directory is logged, with the remedy" eventually \
		grep -q "4 live values were removed.*'propctl reset --all'" $LOG
	umount /mnt
	setprop persist.last 2
	guest reload
	is "journal $journal: and its values do not come back" "$(getprop | grep -F '[persist.' | grep -v usb)" \
		'[persist.last]: [2]'
	setprop --delete persist.last
done

mkdir -p /data/inner /mnt/outer
mount -t tmpfs -o mode=755 outer /mnt/outer
mkdir /mnt/outer/inner
mount --bind /data/inner /mnt/outer/inner
configure 'persist_dir = /mnt/outer/inner/property'
guest reload
setprop persist.a old
umount /mnt/outer/inner
run setprop persist.a new
like 'a disk that has gone is missed on top of another disk too' "$status $stderr" '3 *is not mounted'
mount -t tmpfs -o mode=755 blank /mnt/outer/inner
setprop persist.b 1
mount --bind /data/inner /mnt/outer/inner
check 'a file that a later disk brings is not overwritten in silence' eventually \
	grep -q 'persist.a: warning: is replaced by the value of this boot; use setprop' $LOG
check 'nor is one made there' eventually grep -q '1 live values that it lacks are saved to it again' $LOG
guest unload-module
umount /mnt/outer/inner /mnt/outer/inner /mnt/outer

mkdir /data/plain /data/bound
configure 'persist_dir = /data/plain/property'
guest reload
mount --bind /data/bound /data/plain
check 'a bind mount from the same disk is followed' setprop persist.a old
umount /data/plain
run setprop persist.a new
like 'and is missed too' "$status $stderr" '3 *is not mounted'
guest unload-module

mkdir /mnt/late
configure 'dialect = modern' 'persist_dir = /mnt/late/property' 'persist_mount = /mnt/late'
printf last | tee $STORE/next_boot.persist.x $STORE/next_boot.persist.same \
	$STORE/next_boot.persist.withdrawn >/dev/null
guest load-module
guest start-propd
setprop --no-sync next_boot.persist.x this
setprop --no-sync next_boot.persist.same last
setprop --no-sync --delete next_boot.persist.withdrawn
guest restart-propd
mount --bind /data /mnt/late
propctl sync
guest restart-propd
is 'what the last boot staged is applied, though the name was staged again before the mount' \
	"$(values persist.x persist.same persist.withdrawn next_boot.persist.x)" 'last last unset this '
guest reload
is 'and the next boot applies what this one staged' "$(values persist.x next_boot.persist.x)" 'this unset '

guest stop-propd
umount /mnt/late
echo safe >$STORE/persist.mode
configure 'persist_journal = on' 'persist_delay = 3600'
cat >/etc/sysprops/rc.d/end.rc <<'END'
on property:test.unmount=*
    setprop persist.x ${test.unmount}
    umount /data
    setprop test.unmounted ${test.unmount}
on property:test.remount=*
    umount /data
    setprop test.remounted ${test.remount}
on shutdown
    setprop persist.y down
on powerctl-shutdown
    copy /data/property/persist.y /tmp/seen
    setprop test.ended 1
END
guest reload
is 'a trailing newline is kept' "$(getprop persist.mode | wc -l)" 2
like 'and pointed out' "$(propctl explain persist.mode)" '*warning:*ends in a newline*printf*'
for round in 1 2 3; do
	setprop test.unmount $round
	propctl wait test.unmounted $round --timeout 60
	check 'a set does not keep the next command from unmounting' mount -t ext4 /dev/vda /data
	check 'and is in its file by then' on_disk persist.x $round
done
sh -c 'while :; do set_often persist.busy 1000; done' 2>/dev/null &
setter=$!
for round in $(seq 10); do
	serial=$(getprop persist.busy)
	eventually sh -c "[ \"\$(getprop persist.busy)\" != '$serial' ]"
	setprop test.remount "$round"
	propctl wait test.remounted "$round" --timeout 60
	mount -t ext4 /dev/vda /data || break
done
kill $setter
unlike 'nor do sets that keep coming' "$(cat $LOG)" '*[Rr]esource busy*'
setprop sys.powerctl shutdown
propctl wait test.ended 1 --timeout 60
is 'what "on shutdown" sets is saved before the power goes' "$(cat /tmp/seen)" down
finish
