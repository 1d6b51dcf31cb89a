#!/bin/sh
# SPDX-License-Identifier: MIT
# The guest's part of units_test.sh. It runs as if from /tests/selftests.
# shellcheck shell=dash disable=SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

cat >"$scratch/bus.conf" <<'END'
<busconfig>
  <listen>unix:path=/run/dbus/system_bus_socket</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>
END
start_bus() {
	mkdir -p /run/dbus
	dbus-daemon --config-file="$scratch/bus.conf" --nofork --nosyslog 2>/dev/null &
	bus=$!
	eventually reports 'systemd: connected'
}
reports() {
	propctl status | grep -q "$1"
}
call() {
	dbus-send --system --print-reply "--dest=$1" "$2" "$3"
}
tell_manager() {
	call org.freedesktop.systemd1 /org/freedesktop/systemd1 "test.Test.$1"
}
slow_orders_are() {
	tell_manager Count | grep -q "uint32 $1\$"
}

configure 'systemd_units = web=alias.service absent=absent.service failing=failing.service idle=idle.service slow=slow.service'
write_rc <<'END'
service local /bin/sleep 1000
    seclabel u:r:shell:s0
    socket local stream 0600
on property:init.svc.web=*
    note ${init.svc.web}
on property:test.do=1
    exec_start web
    setprop test.after ${init.svc.web}
on property:test.do=2
    start slow
on property:test.do=3
    exec_start slow
    setprop test.after slow
END
{
	echo 'on property:test.do=many'
	yes 'start absent' | head -n 257
} >>$RC
guest reload

check 'without SELinux, a service with a label and a socket starts' setprop ctl.start local
check 'and the label is logged' logged 'SELinux is not active'
run setprop ctl.start web
like 'with no bus, the caller is told so' "$status $stderr" '1 *no connection to the system bus*'
setprop test.do many && barrier
is 'only 256 commands wait for it' "$(grep -c 'too many calls' $LOG)" 1
check 'propd sleeps while it waits for the bus' eventually sleeps_for_a_second

guest stop-propd KILL && guest start-propd
check 'propd connects when the bus appears' start_bus
all_were_sent() {
	[ "$(grep -c 'error: absent.service: The name' "$LOG")" = 256 ]
}
check 'and sends those commands, though it has restarted' eventually all_were_sent
manager &
manager=$!
check 'and learns the state when systemd does' await init.svc.web stopped
setprop ctl.start web
is 'ctl.start returns once the unit runs' "$? $(getprop init.svc.web)" '0 running'

for name in $(call org.freedesktop.DBus / org.freedesktop.DBus.ListNames | grep -o ':1\.[0-9]*'); do
	manager "$name"
done
# Its reply comes after the signals.
setprop ctl.start absent 2>/dev/null
is "a signal that is not systemd's is ignored" "$(getprop init.svc.web)" running

tell_manager Crash >/dev/null
check 'init.svc follows a change that propd did not order' await init.svc.web restarting
setprop ctl.restart web
is 'ctl.restart' "$? $(getprop init.svc.web)" '0 running'
setprop ctl.stop web
is 'ctl.stop' "$? $(getprop init.svc.web)" '0 stopped'
barrier
like "a unit's state fires triggers" "$(getprop test.notes)" '. stopped running restarting * stopped'
setprop test.do 1
check 'exec_start waits for the job' await test.after running

run setprop ctl.start absent
like "the caller gets systemd's refusal" "$status $stderr" '1 *absent.service: Unit not found.*'
run setprop ctl.start failing
like "and the job's result" "$status $stderr" "1 *failing.service: systemd's job ended as 'failed'*"
check 'a job that systemd skips is no failure' setprop ctl.start idle
tell_manager Clean >/dev/null
check 'a unit under maintenance is stopped' await init.svc.web stopped
check 'propd sleeps while it is connected' eventually sleeps_for_a_second

run runas 1000 - give_up_often ctl.start slow 2000
like 'a user who keeps giving up on a job is refused' "$status $stderr" '1 *too many requests*'
check 'after 64 orders' eventually slow_orders_are 64
propctl start slow --timeout 120 &
caller=$!
check "root's order still goes through" eventually slow_orders_are 65
check "as do the user's other orders" runas 1000 - setprop ctl.stop web
tell_manager Reexecute >/dev/null
eventually slow_orders_are 65
setprop ctl.stop web
tell_manager Finish >/dev/null
wait $caller
is 'a job is still waited for when systemd has executed itself again' $? 0
check 'the user is served again once the job has ended' \
	runas 1000 - give_up_often ctl.start slow 1

setprop ctl.stop web
tell_manager Finish >/dev/null
for count in 1 2 3; do
	setprop test.do 2
	eventually slow_orders_are $count
done
tell_manager Cancel >/dev/null
setprop ctl.stop web
is 'commands that share a job are kept as one' "$(grep -c "ended as 'canceled'" $LOG)" 1

propctl start slow --timeout 60 2>"$scratch/slow" &
caller=$!
eventually slow_orders_are 1
setprop ctl.stop web
kill -KILL "$manager"
wait "$manager" 2>/dev/null
manager &
manager=$!
wait $caller
like 'a job that ended while systemd was off the bus is not waited for' \
	"$? $(cat "$scratch/slow")" '1 *slow.service: *result is unknown*'

setprop ctl.start web
kill -STOP "$manager" "$bus"
propctl start slow --timeout 120 2>"$scratch/slow" &
caller=$!
eventually reports 'requests: 1'
check 'a bus that hangs holds nothing else' propctl restart local --timeout 20
kill -KILL "$manager" "$bus"
wait $caller
like 'a lost bus ends the wait' "$? $(cat "$scratch/slow")" '1 *slow.service: *'

check 'propd connects again' start_bus
manager &
await init.svc.web stopped
check 'and orders work again' setprop ctl.start web
is 'as does following' "$(getprop init.svc.web)" running

setprop ctl.stop web
kill -KILL $! "$bus"
eventually reports 'systemd: there is no connection'
guest restart-propd
setprop test.after none
setprop test.do 3
eventually reports 'for exec_start slow'
guest stop-propd KILL && guest start-propd
check 'after a restart, exec_start still waits for the bus' reports 'for exec_start slow'
kill -STOP "$(cat /run/propd.pid)"
dbus-daemon --config-file="$scratch/bus.conf" --nofork --nosyslog 2>/dev/null &
eventually call org.freedesktop.DBus / org.freedesktop.DBus.GetId >/dev/null 2>&1
manager &
eventually slow_orders_are 0 2>/dev/null
kill -CONT "$(cat /run/propd.pid)"
check 'its order is then sent' eventually slow_orders_are 1
setprop ctl.stop web
guest stop-propd KILL && guest start-propd
eventually reports 'systemd: connected' && setprop ctl.stop web
check 'the next propd waits for the same job' reports 'for exec_start slow'
check 'and does not order it again' slow_orders_are 1
tell_manager Finish >/dev/null
check 'the action goes on when the job ends' await test.after slow
finish
