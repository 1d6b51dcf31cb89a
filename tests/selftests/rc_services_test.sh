#!/bin/sh
# SPDX-License-Identifier: MIT
# Services, and ctl.*.
# shellcheck shell=dash disable=SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

mkdir -m 777 /tmp/rc
script /tmp/rc/confined <<'END'
{
	describe_socket "$ANDROID_SOCKET_one"
	describe_socket "$ANDROID_SOCKET_two_2"
} >/tmp/rc/sockets
setprop test.confined up
exec sleep 1000
END
cp /tmp/rc/confined /data/confined
label /data/confined u:object_r:service_exec:s0
script /tmp/rc/workspace <<'END'
unshare -m sh -c 'mount -t tmpfs none /dev && setprop test.workspace "$(getprop test.greeting)"'
END
script /tmp/rc/family <<'END'
sleep 1000 &
setprop test.child $!
wait
END

write_rc <<'END'
on boot
    class_start main
on property:test.do=enable
    enable lazy
on property:test.do=class_start
    class_start main
on property:test.do=class_stop
    class_stop extra
on property:test.do=try
    restart --only-if-running family
    restart lazy
on property:test.do=bounce
    stop lazy
    start lazy
on property:init.svc.crasher=restarting
    note restarting
on property:init.svc.crasher=running
    note running

service crasher /bin/sleep 1000
    class main
    restart_period 1
    onrestart note onrestart
service halted /bin/sleep 1000
    class main
service lazy /bin/sleep 1000
    class main extra
    disabled
service once /bin/sh -c "echo $$# $$* >/tmp/rc/once" sh ${test.greeting:-none}
    class main
    oneshot
service periodic /usr/bin/setprop test.tick 1
    restart_period 0.2
    onrestart setprop test.ticks ${test.ticks:-.}x
service confined /data/confined
    user radio
    group radio log 1234
    capabilities NET_ADMIN BPF
    setenv COLOUR "light blue"
    socket one stream+listen 0660 radio shell
    socket two.2 dgram+passcred 0600
service labelled /tmp/rc/confined
    seclabel u:r:shell:s0
    capabilities
    socket one seqpacket 0666
    socket two.2 stream 0666 root root u:r:radio:s0
service plain /bin/sleep 1000
    user shell
service workspace /tmp/rc/workspace
    oneshot
service family /tmp/rc/family
service ril-daemon /bin/sleep 1007
service jailed /bin/sleep 1000
    enter_namespace net /run/netns/a
service typo /bin/sleep 1000
    usr nobody
service missing /no/such/program
service unrunnable /etc/passwd
service relative sleep 1000
service unexpanded /bin/sleep ${test.unset}
service ownerless /bin/sleep 1000
    socket ownerless stream 0600 stranger
END
# Under SELinux, a service whose sockets cannot be labelled does not start.
has_libselinux || sed -i -e '/socket one/d' -e '/socket two/d' $RC
guest reload
status_of() {
	awk -v pattern="^($2):" '$0 ~ pattern { $1 = $1; print }' "/proc/$(pid_of "$1")/status"
}
context_of() {
	tr -d '\0' <"/proc/$(pid_of "$1")/attr/current"
}

is 'class_start passes a disabled service by' \
	"$(getprop init.svc.crasher) $(getprop init.svc.lazy unset)" 'running unset'
like 'the first start is recorded' "$(getprop ro.boottime.crasher)" '[1-9]*'

# These two take five seconds to show, so the checks come last.
crashed=$(pid_of crasher)
halted=$(pid_of halted)
barrier
setprop test.notes ''
kill -SEGV "$crashed"
setprop ctl.stop halted
is 'ctl.stop returns when the service has gone' \
	"$(getprop init.svc.halted) $(pid_of halted)$(ls -d "/proc/$halted" 2>/dev/null)" 'stopped '

setprop ctl.start confined
await test.confined up
is 'a service runs in the domain that policy gives it' "$(context_of confined)" u:r:service:s0
is 'it has its user, groups and capabilities' \
	"$(status_of confined 'Umask|Uid|Gid|Groups|SigBlk|CapEff|CapBnd')" "Umask: 0077
Uid: 1001 1001 1001 1001
Gid: 1001 1001 1001 1001
Groups: 1007 1234
SigBlk: 0000000000000000
CapEff: 0000008000001000
CapBnd: 0000008000001000"
like 'setenv reaches it' "$(tr '\0' , <"/proc/$(pid_of confined)/environ")" '*COLOUR=light blue,*'
if has_libselinux; then
	is 'its sockets carry its domain' "$(cat /tmp/rc/sockets)" "type=1 listen=1 passcred=0 u:r:service:s0
type=2 listen=0 passcred=1 u:r:service:s0"
	is 'their nodes have the mode and owner' "$(stat -c '%F %a %U %G' /dev/socket/one /dev/socket/two.2)" \
		"socket 660 radio shell
socket 600 root root"
	setprop ctl.stop confined
	check 'the nodes go when it stops' [ ! -e /dev/socket/one ]
else
	skip 'its sockets have their domain, mode and owner' 'this build has no libselinux'
	setprop ctl.stop confined
fi

rm /tmp/rc/sockets
setprop test.confined ''
setprop ctl.start labelled
await test.confined up
is 'seclabel gives the domain' "$(context_of labelled)" u:r:shell:s0
if has_libselinux; then
	is 'of sockets too' "$(cat /tmp/rc/sockets)" "type=5 listen=0 passcred=0 u:r:shell:s0
type=1 listen=0 passcred=0 u:r:radio:s0"
else
	skip 'of sockets too' 'this build has no libselinux'
fi
is 'an empty list of capabilities leaves root none' "$(status_of labelled CapPrm)" \
	'CapPrm: 0000000000000000'

setprop ctl.start plain
is "a user has its own group and no capability" "$(status_of plain 'Gid|Groups|CapPrm')" \
	"Gid: 2000 2000 2000 2000
Groups:
CapPrm: 0000000000000000"
pipe=/run/sysprops/logs.__properties__/plain.pipe
descriptors() {
	stat -c %N "/proc/$(pid_of plain)"/fd/* | sed "s/.* '\(.*\)'/\1/" | sort | xargs
}
has_settled() {
	[ "$(status_of plain 'Name|State' | xargs)" = 'Name: sleep State: S (sleeping)' ]
}
eventually has_settled
is "it inherits none of propd's descriptors" "$(descriptors)" \
	"/dev/__properties__ /dev/null $pipe $pipe"
plain=$(pid_of plain)
setprop ctl.start plain
is 'starting a running service does nothing' "$(pid_of plain)" "$plain"
setprop ctl.restart plain
like 'ctl.restart returns with a new process' "$(getprop init.svc.plain) $(pid_of plain)" 'running [1-9]*'
check 'and the old one has gone' is_gone "$plain"

setprop test.greeting hello
setprop ctl.start workspace
check 'ANDROID_PROPERTY_WORKSPACE serves where there is no device node' await test.workspace hello

await init.svc.once stopped
setprop ctl.start 'once:-a  -b'
await init.svc.once stopped
is 'arguments are expanded at each start, and ctl.start can add more' "$(cat /tmp/rc/once)" '3 hello -a -b'

setprop ctl.start family
await test.child
setprop ctl.stop family
check 'a stop kills the whole process group' eventually is_gone "$(getprop test.child)"

setprop test.do enable
check 'enable starts a service whose class was started' await init.svc.lazy running
lazy=$(pid_of lazy)
runs_anew() {
	eventually is_gone "$lazy" && await init.svc.lazy running && lazy=$(pid_of lazy)
}
setprop test.do try
check 'the restart command restarts' runs_anew
is 'but with --only-if-running not what is stopped' "$(getprop init.svc.family)" stopped
setprop test.do bounce
check 'a start straight after a stop is not lost' runs_anew
setprop test.do class_stop
check 'class_stop stops the class' await init.svc.lazy stopped

setprop ctl.start periodic
ticked() {
	getprop test.ticks | grep -q xxx
}
check 'a service that exits cleanly runs again' eventually ticked
setprop ctl.stop periodic

# refused NAME PATTERN COMMAND...
refused() {
	local name="$1" pattern="$2"

	shift 2
	run "$@"
	like "$name" "$status $stderr" "1 $pattern"
}
refused 'a confining option that propd lacks keeps a service from starting' \
	"*$RC:* has an option that cannot be honoured*" setprop ctl.start jailed
refused 'so does an unknown one' '*cannot be honoured*' setprop ctl.start typo
is 'neither has a state' "$(getprop init.svc.jailed)$(getprop init.svc.typo)" ''
refused 'the caller learns of a missing program' '*/no/such/program: No such file*' \
	setprop ctl.start missing
refused 'and of a failed exec' '*cannot execute the program: Permission denied*' \
	setprop ctl.start unrunnable
check 'which is not tried again' await init.svc.unrunnable stopped
refused 'and of a relative path' '*sleep: the program needs an absolute path*' setprop ctl.start relative
refused 'and of an unset property' '*cannot be expanded*' setprop ctl.start unexpanded
if has_libselinux; then
	refused 'and of a bad socket' '*socket ownerless: there is no such user*' setprop ctl.start ownerless
else
	refused 'and of a socket that cannot be labelled' '*WITH_SELINUX=0*' setprop ctl.start ownerless
fi
refused 'and of an unknown service' '*no*service*' setprop ctl.start stranger
refused 'and of an unknown verb' '*verb*' setprop ctl.dance plain
refused 'and of a denial' '*SELinux*' runas 0 u:r:radio:s0 setprop ctl.stop plain
check "a grant for one service's name is enough" runas 0 u:r:radio:s0 setprop ctl.start ril-daemon
runas 1001 u:r:radio:s0 give_up_often ctl.restart ril-daemon &
flooder=$!
first=$(pid_of ril-daemon)
eventually is_gone "$first"
check "root is served while a user floods ctl.restart" setprop ctl.restart plain
check 'and actions run' barrier
kill $flooder
wait $flooder 2>/dev/null
is 'the flood went on meanwhile' $? 143
setprop ctl.stop ril-daemon
is 'it leaves no request and no process behind' \
	"$(propctl status | grep ^requests | xargs) $(copies 1007)" 'requests: 0 0'
is 'ctl.* is not stored' "$(getprop ctl.start unset)" unset

await init.svc.crasher running
notes_are 'a service that crashes runs its onrestart, and restarts' 'onrestart restarting running'
check 'as a new process' [ "$(pid_of crasher)" -gt "$crashed" ]
ticks_at_start() {
	awk '{ print $22 }' "/proc/$(pid_of crasher)/stat"
}
check 'not within five seconds of its last start' \
	[ $(($(ticks_at_start) - $(getprop ro.boottime.crasher) / 10000000)) -ge 450 ]
setprop test.do class_start && barrier
is 'one that was stopped stays stopped, even at class_start' "$(getprop init.svc.halted)" stopped
check 'with services running, propd never wakes' eventually sleeps_for_a_second

guest stop-propd
refused 'the caller learns that there is no daemon' '*propd*' setprop ctl.start plain

{
	printf 'on property:test.do=many\nclass_start many\n'
	seq 30 | sed 's|.*|service many& /bin/sleep 1008\nclass many|'
} | write_rc
sh -c 'ulimit -S -n 40 && guest start-propd'
setprop test.do many
barrier
is 'the soft limit on descriptors does not bound the services' \
	"$(getprop | grep -c 'init.svc.many.*running')" 30
propctl start many30
like 'which keep that limit' "$(grep 'open files' "/proc/$(pid_of many30)/limits" | xargs)" 'Max open files 40 *'

# It has two to propd-android. Those for output have names.
has_two_pipes() {
	[ "$(stat -c %N "/proc/$(cat /run/propd.pid)"/fd/* | grep -c 'pipe:')" = 2 ]
}
check 'once they have started, propd holds no pipe for them' eventually has_two_pipes
finish
