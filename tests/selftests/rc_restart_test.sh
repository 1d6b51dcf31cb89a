#!/bin/sh
# SPDX-License-Identifier: MIT
# A restart of propd, even by SIGKILL, repeats nothing and loses nothing.
# shellcheck shell=dash disable=SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

script /tmp/step <<'END'
echo "$GREETING" >>/tmp/steps
setprop test.step waiting
exec propctl wait test.step over
END
script /tmp/task <<'END'
echo $$ >>/tmp/tasks
setprop test.task waiting
exec propctl wait test.task over
END

write_rc <<'END'
on early-init
    note early-init
    export GREETING hello
    class_start default
on init
    note before-exec
    setprop test.argument here
    exec /tmp/step ${test.argument}
    note after-exec
    trigger queued
on queued
    note queued
on boot
    note boot
on property:test.same=1
    note same
on property:persist.test.same=1
    note saved
on property:test.second=*
    note second:${test.second}
on property:test.first=*
    note first
on property:test.deleted=""
    note deleted
on property:test.hold=1
    wait_for_prop test.hold 2
    exec /tmp/step
on property:test.task=exec
    exec /tmp/task
    note after-task
on property:test.task=service
    exec_start task
    note after-service
on property:test.edited=1
    note old

service steady /bin/sleep 1001
service halted /bin/sleep 1002
service victim /bin/sleep 1003
    restart_period 0
    onrestart note onrestart
service impostor /bin/sleep 1004
    oneshot
service task /tmp/task
    disabled
service removed /bin/sleep 1005
service bare /bin/sh -c "eval exec $$(echo $$ANDROID_PROPERTY_WORKSPACE | cut -d, -f1)'<&-'; exec sleep 1006"
    disabled
END

guest reload
await test.step waiting
steady=$(pid_of steady)
setprop ctl.stop halted
guest stop-propd KILL
setprop --delete test.argument
guest start-propd
like 'the next propd waits for the same exec, though its words no longer expand' \
	"$(propctl status)" '*(pid *) for exec /tmp/step*'
setprop test.step over
notes_are 'a boot that was cut short goes on, each part once' \
	'early-init before-exec after-exec queued boot deleted'
is 'a running service is taken over' "$(getprop init.svc.steady) $(pid_of steady) $(copies 1001)" \
	"running $steady 1"
is 'a stopped one stays stopped' "$(getprop init.svc.halted) $(copies 1002)" 'stopped 0'

kill -KILL "$(pid_of victim)"
check 'its exit is seen' eventually sh -c 'getprop test.notes | grep -q onrestart'
await init.svc.victim running
setprop test.same 1
setprop persist.test.same 1
setprop test.deleted full
notes_are 'triggers work as before' 'onrestart same saved'

victim=$(pid_of victim)
impostor=$(pid_of impostor)
guest stop-propd KILL
kill -KILL "$victim" "$impostor"
eventually is_gone "$victim"
eventually is_gone "$impostor"
last_pid=/proc/sys/kernel/ns_last_pid
[ ! -e $last_pid ] || echo $((impostor - 1)) >$last_pid
sleep 2000 &
stranger=$!
if [ -e $last_pid ]; then
	is "another process gets a dead service's pid" $stranger "$impostor"
else
	skip "another process gets a dead service's pid" 'the kernel has no ns_last_pid'
fi
setprop test.second 1
setprop test.first 1
setprop test.second 2
setprop --delete test.deleted
sed -i /removed/d $RC
guest start-propd
replaced() {
	[ "$(getprop init.svc.victim)" = running ] && [ "$(pid_of victim)" != "$victim" ]
}
check 'a service that died meanwhile is restarted' eventually replaced
is 'once' "$(copies 1003)" 1
barrier
is 'what changed meanwhile fires once, in order, and nothing else does' \
	"$(getprop test.notes | sed 's/ onrestart//')" '. first second:2 deleted'
setprop test.notes ''
setprop ctl.stop impostor
check 'the other process is not taken for the service' grep -q 'State:.S' "/proc/$stranger/status"
kill $stranger

removed=$(pid_of removed)
setprop ctl.stop removed
check 'a service that left the rc files can still be stopped' eventually is_gone "$removed"

setprop test.hold 1
setprop test.edited 1
setprop test.first 2
eventually sh -c 'propctl status | grep -q "queued actions: 2"'
guest stop-propd
sed -i 's/ old"/ new"/' $RC
guest start-propd
setprop test.hold 2
await test.step waiting
setprop test.step over
notes_are 'queued actions survive, but for one that was edited' first
check 'which is logged' logged 'dropped 1 unfinished action'
is 'exports survive, and no exec ran twice' "$(xargs </tmp/steps)" 'hello hello'

setprop test.task exec
await test.task waiting
guest stop-propd KILL
setprop test.task over
eventually is_gone "$(cat /tmp/tasks)"
guest start-propd
notes_are 'an action goes on after an exec that ended meanwhile' after-task
setprop test.task service
await test.task waiting
guest restart-propd
like 'the next propd waits for the same exec_start' "$(propctl status)" '*for exec_start task*'
setprop test.task over
notes_are 'and then goes on' after-service
is 'neither ran twice' "$(wc -l </tmp/tasks) $(getprop init.svc.task)" '2 stopped'

setprop ctl.start bare
propctl stop steady victim
bare=$(pid_of bare)
eventually grep -q '^sleep' "/proc/$bare/cmdline"
sed -i 's/^    disabled//' $RC
guest reload
await test.step waiting
setprop test.step over
notes_are 'a fresh module is a new boot' \
	'early-init before-exec after-exec queued boot saved deleted'
is 'but does not double a service that outlived the old one' \
	"$(getprop init.svc.bare) $(pid_of bare) $(getprop init.svc.halted)" "running $bare running"

write_rc </dev/null
configure 'run_dir = /proc/unwritable'
check 'propd starts with no run-time directory' guest restart-propd
check 'says what that costs' logged 'a restart of propd may repeat work'
check 'and runs actions' barrier
finish
