#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317
# Saving and loading values, and what a setter is told when the disk fails.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

long_name=persist.$(printf '%0247d' 0)
long_value=$(printf '%08192d' 0)

is 'a store that has yet to be made counts as loaded' "$(getprop ro.persistent_properties.ready)" true
setprop persist.plain one
is 'a set returns with the bare value in a private file' \
	"$(od -An -c $STORE/persist.plain | tr -d ' ') $(stat -c %a $STORE $STORE/persist.plain | xargs)" \
	'one 700 600'

inode=$(stat -c %i $STORE/persist.plain)
setprop persist.plain one
kill -STOP "$(cat /run/propd.pid)"
setprop --no-sync persist.plain two
setprop --no-sync persist.plain one
kill -CONT "$(cat /run/propd.pid)"
propctl sync
is 'an unchanged value writes nothing' "$(stat -c %i $STORE/persist.plain)" "$inode"

setprop persist.empty ''
setprop persist.lines "$(printf ' a\n\nb ')
"
setprop "$long_name" "$long_value" 2>/dev/null
setprop persist.beats saved
setprop persist.reset saved
setprop persist.deleted saved
setprop --delete persist.deleted
setprop next_boot.persist.plain staged
printf 'persist.%s=default\n' beats reset default >/default.prop
guest reload
is 'an empty value comes back' "$(getprop | grep persist.empty)" '[persist.empty]: []'
is 'so do spaces and newlines' "$(getprop persist.lines | tr '\n' '|')" ' a||b ||'
is 'so does the longest value of the longest name' "$(getprop "$long_name")" "$long_value"
is 'a saved value beats a default' "$(getprop persist.beats)" saved
is 'a delete lasts' "$(getprop persist.deleted unset)" unset
is 'the classic dialect stages nothing' "$(values persist.plain next_boot.persist.plain)" 'one unset '
propctl reset persist.reset
is 'a reset returns to the default' "$(getprop persist.reset)" default
is 'no default is on disk, nor anything else' "$(find $STORE -type f | cut -c16-30 | sort | xargs)" \
	'persist.0000000 persist.beats persist.empty persist.lines persist.plain'
setprop persist.default default
check 'a set is saved even if it equals the default' on_disk persist.default default

serial=$(propctl explain persist.beats)
guest stop-propd
run setprop persist.plain 'while down'
like 'with no daemon the setter is told so' "$status $stderr" '3 *live but not saved: propd is not*'
setprop --no-sync --delete persist.empty
guest start-propd
propctl sync
check 'what is set while propd is down is saved later' on_disk persist.plain 'while down'
check 'and is not overwritten by the older value' is_live persist.plain 'while down'
is 'a delete while propd is down holds too' "$(getprop | grep -c persist.empty; ls $STORE/persist.e* 2>/dev/null)" 0
is 'a restart sets no unchanged value again' "$(propctl explain persist.beats)" "$serial"

fallocate -l 1G /data/filler 2>/dev/null
cat /dev/zero >/data/rest 2>/dev/null
sync
cat /dev/zero >>/data/rest 2>/dev/null
run setprop persist.plain 'while full'
is 'a full disk is reported' "$status $stderr" \
	"3 setprop: the change to persist.plain is live but not saved: cannot write to $STORE: No space left on device"
check 'the value is live all the same' is_live persist.plain 'while full'
check 'and the old file stays' on_disk persist.plain 'while down'
run propctl sync
like 'a sync fails too' "$status $stderr" '3 *No space left on device'
like 'the status says why' "$(propctl status)" "*saved values: cannot write to $STORE: No space*"
rm /data/filler /data/rest
check 'propd retries by itself' eventually on_disk persist.plain 'while full'
is 'the failure is logged once' "$(grep -c 'not being saved' $LOG)" 1

check 'an idle propd lets the disk become read-only' eventually mount -o remount,ro /data
run setprop persist.plain 'while read-only'
like 'a read-only disk is reported' "$status $stderr" \
	"3 *live but not saved: cannot write to $STORE: Read-only file system"
run setprop --delete persist.beats
like 'to a delete as well' "$status $stderr" "3 *cannot remove a file from $STORE: Read-only file system"
check 'the old file stays again' on_disk persist.plain 'while full'
mount -o remount,rw /data
check 'the set is saved once the disk is writable' eventually on_disk persist.plain 'while read-only'
check 'and so is the delete' eventually test ! -e $STORE/persist.beats
is 'no temporary file is left' "$(propctl sync && find $STORE -name '.*')" ''

switches() {
	grep -h ctxt_switches "/proc/$(cat /run/propd.pid)"/task/*/status
}
sleeps_for_a_second() {
	before=$(switches)
	sleep 1
	[ "$(switches)" = "$before" ]
}
check 'with nothing left to retry, propd sleeps' eventually sleeps_for_a_second
finish
