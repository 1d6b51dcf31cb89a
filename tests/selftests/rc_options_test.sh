#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016,SC2317
# The options and commands that a phone's services need: limits, priorities, files and namespaces.
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

limit_of() {
	sed -n "s/^Max $2  *\([^ ]*\)  *\([^ ]*\).*/\1 \2/p" "/proc/$(pid_of "$1")/limits"
}

mkdir -p /tmp/rc/mount /tmp/rc/open
chmod 777 /tmp/rc/open
echo secret >/tmp/rc/private && chmod 600 /tmp/rc/private && ln -s private /tmp/rc/link
ln -s ../private /tmp/rc/open/planted
script /tmp/rc/reader <<'END'
setprop test.read "$(cat <&"$ANDROID_FILE__tmp_rc_link") ${ANDROID_FILE__tmp_rc_open_planted:-none}"
END
script /tmp/rc/inside <<'END'
mount -t tmpfs inside /tmp/rc/mount
read -r own _ </proc/self/stat
setprop test.inside "$$ $own"
exec sleep "$1"
END
script /tmp/rc/polite <<'END'
trap 'echo >/tmp/rc/termed' TERM
setprop test.polite 1
while :; do sleep 1000 & wait; done
END
write_rc <<'END'
on boot
    setrlimit RLIMIT_CORE 4096 unlimited
    setrlimit 7 100 200
service tuned /bin/sleep 1000
    user shell
    rlimit nofile 300 400
    priority -5
    ioprio be 6
    oom_score_adjust -600
    writepid /tmp/rc/pid /no/such/tasks
    task_profiles HighPerformance
    symlink /tmp/rc/a /tmp/rc/b
service plain /bin/sleep 1000
service reader /tmp/rc/reader
    user shell
    oneshot
    file /tmp/rc/${test.unset:-link} r
    file /tmp/rc/open/planted r
service jailed /tmp/rc/inside 1021
    namespace pid
service failing /bin/sh -c "exit 7"
    namespace pid mnt
    oneshot
service greedy /bin/sleep 1000
    rlimit nofile unlimited unlimited
service slow /bin/sleep 1000
    oneshot
    timeout_period 4
service polite /tmp/rc/polite
    gentle_kill
service member /bin/sleep 1000
    class set
service spare /bin/sleep 1000
    class set
    disabled
on property:test.do=start
    class_start set
on property:test.do=reset
    class_reset set
on property:test.do=restart
    class_restart --only-enabled set
on property:test.do=restart-all
    class_restart set
on property:test.do=insmod
    insmod /lib/modules/sysprops.ko
    insmod /tmp/rc/private a=1
    insmod /tmp/rc/shared.ko
on property:test.do=loop
    insmod /lib/modules/loop.ko max_loop=${test.loops} max_part=7
on property:test.do=load
    load_system_props
END
configure 'prop_files = /tmp/rc/late'
guest reload

check 'a service starts, though it has a hint and a stray command' setprop ctl.start tuned
like 'both are reported' "$(cat $LOG)" "*'task_profiles' is for Android*'symlink' is a command*"
pid=$(pid_of tuned)
is 'rlimit outranks setrlimit' "$(limit_of tuned 'open files')" '300 400'
is 'priority, ioprio and oom_score_adjust apply, whoever the user is' \
	"$(cut -d ' ' -f 19 "/proc/$pid/stat") $(ionice -p "$pid") $(cat "/proc/$pid/oom_score_adj")" \
	'-5 best-effort: prio 6 -600'
is 'writepid writes the pid' "$(cat /tmp/rc/pid)" "$pid"
check 'and logs a file that it cannot write' logged 'cannot write the pid of tuned to /no/such/tasks'
run setprop ctl.start greedy
like 'a limit that cannot be had stops the start' "$status $stderr" '1 *cannot set the limits*'

setprop ctl.start slow
guest restart-propd
setprop ctl.start plain
is 'setrlimit outlives a restart of propd' \
	"$(limit_of plain 'open files') $(limit_of plain 'core file size')" '100 200 4096 unlimited'

setprop ctl.start reader && await test.read
is "file opens with root's rights, through root's links alone" "$(getprop test.read)" 'secret none'

setprop ctl.start jailed && await test.inside
is 'namespace pid gives it its own pids and /proc' "$(getprop test.inside)" '2 2'
check 'and its own mounts' test "$(grep -c /tmp/rc/mount /proc/mounts)" = 0
setprop ctl.stop jailed
check 'a stop ends all that is in there' eventually eval '[ "$(copies 1021)" = 0 ]'
setprop ctl.start failing
check 'its exit status comes out' eventually logged 'failing.*exited with status 7'

check 'timeout_period ends a service, across a restart of propd' await init.svc.slow stopped
setprop ctl.start polite && await test.polite
check 'gentle_kill ends one that ignores SIGTERM' setprop ctl.stop polite

# The time between the two signals is short, and a busy machine may miss it.
hears_sigterm() {
	setprop test.polite 0 && setprop ctl.start polite && await test.polite 1 &&
		setprop ctl.stop polite && [ -e /tmp/rc/termed ]
}
check 'and sends that first' eventually hears_sigterm

order() {
	setprop test.do "$1" && barrier
}

order start
order reset && await init.svc.member stopped
order start
is 'after class_reset, class_start starts it again' \
	"$(getprop init.svc.member) $(getprop init.svc.spare)" 'running stopped'
pid=$(pid_of member)
order restart
check 'class_restart replaces it' eventually eval '[ "$(pid_of member)" -ne "$pid" ] 2>/dev/null'
is '--only-enabled leaves a disabled one' "$(getprop init.svc.spare)" stopped
order restart-all
check 'which otherwise starts' await init.svc.spare running

cp /lib/modules/sysprops.ko /tmp/rc/shared.ko && chmod 666 /tmp/rc/shared.ko
order insmod
check 'insmod refuses a module that others may write' logged 'shared.ko: refused'
is 'it takes a loaded module for done, and hands any other to the kernel' \
	"$(grep -c 'insmod /lib' $LOG) $(grep -c 'insmod /tmp/rc/private a=1' $LOG)" '0 1'

if [ -e /lib/modules/loop.ko ]; then
	check 'a module is unloaded' eventually rmmod loop
	setprop test.loops 3
	order loop
	is 'insmod loads it, with its parameters' \
		"$(cat /sys/module/loop/parameters/max_loop /sys/module/loop/parameters/max_part | xargs)" '3 7'
	# Later tests share this boot.
	rmmod loop
	insmod /lib/modules/loop.ko
else
	skip 'insmod loads a module, with its parameters' 'this kernel has loop built in'
fi

setprop test.mine set
mkdir /tmp/rc/late && printf 'ro.test.late=1\ntest.mine=default\n' >/tmp/rc/late/a.prop
order load
is 'load_system_props reads a directory that came late, and undoes no set' \
	"$(getprop ro.test.late) $(getprop test.mine)" '1 set'
finish
