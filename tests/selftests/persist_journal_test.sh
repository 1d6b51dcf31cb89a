#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317
# persist_journal and persist_delay. SIGKILL stands for a crash, as it leaves no time for a checkpoint.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

JOURNAL=$STORE/propd.journal

crash_and_boot() {
	guest stop-propd KILL
	guest reload
}

unsaved() {
	propctl status | sed -n 's/^unsaved[a-z ]*: *\([0-9]*\).*/\1/p'
}

configure 'persist_journal = on'
guest reload
setprop persist.a one
setprop persist.b one
is 'a set returns with a record and no file' "$(ls $STORE)" propd.journal
before=$(md5sum <$JOURNAL)
setprop persist.a one
is 'a repeated value writes no record' "$(md5sum <$JOURNAL)" "$before"
setprop --delete persist.b
crash_and_boot
is 'the next boot has the sets and deletes' "$(values persist.a persist.b)" 'one unset '
check 'and has put them in their files' on_disk persist.a one

setprop persist.a synced
propctl sync
check 'so does propctl sync' on_disk persist.a synced
setprop persist.a stopped
guest stop-propd
check 'and a clean stop' on_disk persist.a stopped

mkdir /mnt/small
mount -t tmpfs -o size=512k,mode=755 small /mnt/small
configure 'persist_journal = on' 'persist_dir = /mnt/small'
guest reload
for number in 1 2 3 4 5 6 7 8 9 10; do
	setprop persist.count $number
done
is 'a small disk gets a small journal, which is emptied when it is full' \
	"$(stat -c %s /mnt/small/propd.journal) $(cat /mnt/small/persist.count)" '32768 7'
cat /dev/zero >/mnt/small/filler 2>/dev/null
check 'it takes a set on a disk that is full' setprop persist.count full
run propctl sync
like 'a checkpoint that fails says so' "$status $stderr" '1 *are saved, but their files*No space left*'
crash_and_boot
check 'and loses nothing' is_live persist.count full
for number in 1 2 3 4; do
	run setprop persist.count $number
done
like 'a set for which there is no room is refused' "$status $stderr" '3 *No space left on device'
rm /mnt/small/filler
check 'and saved once there is' eventually propctl sync
mount -o remount,size=4m /mnt/small
for number in 1 2 3 4 5 6 7 8; do
	setprop persist.count $number
done
check 'a small journal is made anew once the disk has room' \
	[ "$(stat -c %s /mnt/small/propd.journal)" -gt 200000 ]
crash_and_boot
check 'with the set that did not fit' is_live persist.count 8
guest stop-propd
umount /mnt/small

configure 'persist_journal = on'
guest reload
setprop persist.edited old
setprop persist.removed old
propctl sync
setprop persist.edited new
setprop persist.removed new
guest stop-propd KILL
printf mine >$STORE/persist.edited
rm $STORE/persist.removed
guest reload
is "the journal's changes win over edits made behind it" "$(values persist.edited persist.removed)" 'new new '
is 'but the edit is kept' "$(cat $STORE/rejected.1/persist.edited)" mine
check 'and the log says how to apply it' grep -q "persist.edited was edited.*rejected.1.*use setprop" $LOG
check 'or how to be rid of a value' grep -q "persist.removed: warning: was removed.*setprop --delete" $LOG

setprop persist.a first
cp $JOURNAL "$scratch/older"
setprop persist.a second
cat "$scratch/older" >$JOURNAL
setprop persist.a second
crash_and_boot
check 'a journal that is put back to an older state is noticed' is_live persist.a second
setprop persist.a third
rm $JOURNAL
setprop persist.a third
crash_and_boot
check 'so is one that is removed' is_live persist.a third

setprop persist.damaged lost
setprop persist.a spared
guest stop-propd KILL
printf X | dd of=$JOURNAL bs=1 seek=$((4096 + 50)) conv=notrunc status=none
guest reload
is 'a damaged record costs no other' "$(values persist.damaged persist.a)" 'unset spared '
check 'it is reported by name' grep -q 'error: the record at byte 4096 is lost.* persist.damaged$' $LOG
check 'and its journal is kept' test -e $STORE/rejected.1/propd.journal

setprop persist.a unsafe
guest stop-propd KILL
chown 1000 $JOURNAL
guest reload
check "another user's journal is not believed" is_live persist.a spared
setprop persist.a safe
check 'and is moved aside, not overwritten' test -e $STORE/rejected.2/propd.journal

guest stop-propd KILL
chmod 620 $JOURNAL
guest start-propd
propctl sync
check 'what only such a journal had is saved again, if it is still live' on_disk persist.a safe

damage_journal() {
	printf X | dd of="$JOURNAL" bs=1 seek=$((4096 + 30)) conv=notrunc status=none
}
share_journal() {
	chmod 620 "$JOURNAL"
}
for mishap in share_journal damage_journal; do
	setprop persist.deleted "$mishap"
	propctl sync
	setprop --delete persist.deleted
	guest stop-propd KILL
	"$mishap"
	guest start-propd
	propctl sync
	is "$mishap: a delete that only the journal had is made again" \
		"$(values persist.deleted; ls $STORE/persist.deleted 2>/dev/null)" 'unset '
done
setprop persist.a last

guest stop-propd KILL
configure 'persist_journal = off'
guest reload
is 'switching the journal off empties and removes it' "$(cat $STORE/persist.a; ls $JOURNAL 2>/dev/null)" last

# Every later version must open this store. Add another fixture; never change this one.
guest stop-propd
rm -r $STORE
cp -R /tests/fixtures/store-journal $STORE
guest reload
is 'a store with a journal of version 1 opens' \
	"$(values persist.plain persist.replaced persist.erased persist.hal:X persist.lines persist.stale)" \
	"$(printf 'plain new unset escaped two\nlines unset ')"
is 'with no complaint' "$(grep -F $STORE $LOG)" ''

configure 'persist_delay = 3600'
guest reload
setprop --no-sync persist.slow 1
setprop --no-sync persist.slow 2
propctl status >/dev/null
is 'with a delay, sets that do not wait are gathered' "$(unsaved; ls $STORE/persist.slow 2>/dev/null)" 1
setprop persist.urgent 1
check 'a durable set waits for no delay, and takes them along' on_disk persist.slow 2
setprop --no-sync persist.slow 3
propctl sync
check 'nor does a sync' on_disk persist.slow 3
setprop --no-sync persist.slow 4
configure 'persist_delay = 0.2' 'persist_journal = on'
guest stop-propd
check 'nor a stop' on_disk persist.slow 4
guest start-propd
setprop --no-sync persist.slow 5
check 'the delay ends by itself, and a quiet spell brings the file up to date' \
	eventually on_disk persist.slow 5
finish
