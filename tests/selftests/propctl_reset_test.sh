#!/bin/sh
# SPDX-License-Identifier: MIT
# Factory reset, and the rescue command beside a running propd.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

configure 'persist_journal = on'
printf 'persist.%s=default\n' test.a sys.a >/default.prop
echo 'persist.typed u:object_r:test_prop:s0 exact int' >>/property_contexts
mkdir -m 700 $STORE
printf text >$STORE/persist.typed
guest reload
for name in test.a test.b sys.a sys.b; do
	setprop persist.$name saved
done
setprop test.plain kept

run runas 10000 u:r:untrusted_app:s0 propctl reset --all
like 'each name is judged as a set' "$status $stderr" '1 *cannot reset persist.sys.a: *cannot reset persist.sys.b: *'
is 'and a refusal does not stop the rest' \
	"$(values persist.test.a persist.test.b persist.sys.a persist.sys.b)" 'default unset saved saved '
setprop persist.test.b saved
propctl reset --prefix persist.sys.
is '--prefix resets no other name' "$(values persist.test.b persist.sys.a persist.sys.b)" 'saved default unset '

for verb in list check 'get persist.test.b' 'set persist.a 1' 'delete persist.test.b'; do
	# shellcheck disable=SC2086
	run propctl saved --dir $STORE/../property $verb
	like "propctl saved $verb refuses a directory in use" "$status $stderr" '1 *a running propd is using*'
done
cp -a $STORE /data/copy
is 'but reads any other, journal included' "$(propctl saved --dir /data/copy get persist.test.b)" saved

umount /data
run propctl reset --all
like 'with the disk away nothing is reset' "$status $stderr $(getprop persist.test.b)" \
	'3 *nothing is reset: *is not mounted saved'
mount -t ext4 /dev/vda /data
check '--all succeeds' propctl reset --all
is 'it leaves no saved value, not even one that was not loaded' "$(ls $STORE)" propd.journal
is 'and no other name is touched' "$(values persist.test.a persist.test.b test.plain)" 'default unset kept '

guest stop-propd
run propctl reset --all
like 'it needs propd' "$status $stderr" '1 *nothing is reset*'
propctl saved --dir $STORE set persist.test.a rescued
guest reload devices=__properties__,second
check 'what propctl saved sets is loaded' is_live persist.test.a rescued
run propctl saved --device /dev/second --dir $STORE list
like 'the propd of every store is asked' "$status $stderr" '1 *a running propd is using*'
finish
