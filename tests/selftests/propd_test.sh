#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2317
# propd loads prop files, survives a restart, and resets.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

LOG=/run/propd.log

cat >/system/build.prop <<'END'
ro.test.model=first
ro.test.model=second
=
test.changed=default
test.deleted=default
test.typed.int=many
persist.test.saved=default
net.z=1
net.a=1
import /system/${ro.hardware}.prop test.*
END
printf 'test.imported=1\r\nother=1\r\n' >/system/pi.prop
echo test.unsafe=1 >/system/default.prop
chmod 666 /system/default.prop
echo 'androidboot.hardware=pi' >/tmp/cmdline
echo 'cmdline_file = /tmp/cmdline' >/etc/sysprops/propd.conf

guest unload-module && guest load-module
await-notify /tmp/notify >/tmp/notified &
eventually test -S /tmp/notify
NOTIFY_SOCKET=/tmp/notify guest start-propd
wait
is 'the service manager is told once the properties are ready' "$(cat /tmp/notified)" 'READY=1
true'

is 'good lines and imports load, and nothing else' \
	"$(getprop | grep -E 'test|other|hardware|net.change' | xargs)" \
	'[net.change]: [net.a] [persist.test.saved]: [default] [ro.boot.hardware]: [pi] [ro.hardware]: [pi] [ro.test.model]: [first] [test.changed]: [default] [test.deleted]: [default] [test.imported]: [1]'
log=$(cat $LOG)
like 'a bad line is logged with its place' "$log" '*/system/build.prop:3: error: the name is empty*'
like 'so is a value of the wrong type' "$log" '*build.prop:6: error: *test.typed.int is not of type int*'
like 'and a file that others may write' "$log" '*/system/default.prop: error: refused*'
like 'and a conflict' "$log" '*/system/build.prop:1 wins over /system/build.prop:2*'
unlike 'but no value' "$log" '*second*'
like 'explain shows the origin and what it overrode' "$(propctl explain ro.test.model)" \
	"*/system/build.prop:1, overriding 'second' from /system/build.prop:2*"

run propd
is 'a second daemon is refused' "$status $stderr" \
	'1 propd: error: /dev/__properties__: another propd is running'

setprop test.changed mine
setprop --delete test.deleted
setprop persist.test.saved mine
setprop persist.test.extra mine
echo test.new=1 >>/system/build.prop
before=$(getprop)
guest stop-propd KILL
rm $LOG
guest start-propd
eventually grep -qs 'note: ready' $LOG
is 'a restart changes no value and brings none back' "$(getprop)" "$before"

for name in test.changed test.deleted persist.test.saved; do
	is "reset returns $name to its default" "$(propctl reset $name && getprop $name)" default
done
is 'reset deletes a name with no default' \
	"$(propctl reset persist.test.extra && getprop persist.test.extra unset)" unset
is 'and the saved values are gone' "$(ls /data/property)" ''
check 'a reset of what is unset succeeds' propctl reset test.never
run runas 10000 u:r:untrusted_app:s0 propctl reset sys.x
like 'a reset is judged as a set' "$status $stderr" '1 *ACL*'

read -r pid </run/propd.pid
wakeups() {
	cat "/proc/$pid"/task/*/status | grep ctxt_switches
}
sleeps_on() {
	before=$(wakeups) && sleep 2 && [ "$(wakeups)" = "$before" ]
}
check 'an idle daemon does not wake' eventually sleeps_on

printf 'dialect = modern\nprop_files = /system/build.prop\n' >/etc/sysprops/propd.conf
guest reload
is 'in the modern dialect the last ro. value wins, and net.change is not set' \
	"$(getprop ro.test.model) $(getprop net.change unset)" 'second unset'

echo 'contexts_files = off' >/etc/sysprops/propd.conf
guest stop-propd
run propd
like 'under SELinux, propd does not start with no contexts' "$status $stderr" \
	'1 *SELinux is active, so every name needs a label*'

if [ -z "${SYSPROPS_CORPUS:-}" ]; then
	skip "a phone's build.prop" 'SYSPROPS_CORPUS is unset'
	finish
fi
rm /etc/sysprops/propd.conf /system/default.prop
cp "$SYSPROPS_CORPUS/prop/a4.4-samsung-kanas.build.prop" /system/build.prop
guest reload
awk -f /tests/fixtures/prop_model.awk /system/build.prop >/tmp/expected
is "a phone's build.prop gives its model" "$(getprop ro.product.model)" SM-G355H
is 'and all its 123 values' "$(wc -l </tmp/expected) $(getprop | grep -cFxf /tmp/expected)" '123 123'
finish
