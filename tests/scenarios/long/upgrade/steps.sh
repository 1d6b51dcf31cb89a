#!/bin/sh
# SPDX-License-Identifier: MIT
# The guest's part of upgrade_test.sh. It runs as if from /tests/selftests.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

script /tmp/hold <<'END'
echo "$GREETING" >>/tmp/holds
exec propctl wait test.hold over
END
write_rc <<'END'
on boot
    note boot
    export GREETING hello
    class_start default
on property:test.hold=on
    exec /tmp/hold
    note released
on property:test.queued=*
    exec /tmp/hold
    note queued
on property:test.missed=*
    note missed
on property:test.deleted=""
    note deleted
service steady /bin/sleep 4001
service halted /bin/sleep 4002
END
guest unload-module
insmod /released/sysprops.ko
PATH=/released:$PATH guest start-propd
is 'the released propd runs' "$(readlink "/proc/$(cat /run/propd.pid)/exe")" /released/propd
setprop test.deleted full
notes_are 'and boots' 'boot deleted'
propctl stop halted
steady=$(pid_of steady)
setprop test.hold on
setprop test.queued 1
eventually sh -c 'propctl status | grep -q "for exec /tmp/hold"'
eventually sh -c 'propctl status | grep -q "queued actions: 1"'
guest stop-propd
setprop test.missed 1
setprop --delete test.deleted

guest start-propd
like 'this one waits for the same exec' "$(propctl status)" '*(pid *) for exec /tmp/hold*'
guest restart-propd
setprop test.hold over
notes_are 'it carries on with the queue, and does not boot again' 'released queued missed deleted'
is 'exports stay, and no exec ran twice' "$(xargs </tmp/holds)" 'hello hello'
propctl start steady
is 'services are taken over' "$(pid_of steady) $(copies 4001) $(getprop init.svc.halted) $(copies 4002)" \
	"$steady 1 stopped 0"
check 'and can be stopped' propctl stop steady
check 'the old files are gone' [ ! -e /run/sysprops/init.__properties__ ]

{
	printf 'on boot\nclass_start default\n'
	seq 600 | sed 's|.*|service many& /bin/sleep 4003|'
} | write_rc
sh -c 'ulimit -S -n 1024 && guest reload'
all_run() {
	[ "$(getprop | grep -c 'init.svc.many.*running') $(copies 4003)" = '600 600' ]
}
TAP_PATIENCE=600
check '600 services start under the usual limit on descriptors' eventually all_run
finish
