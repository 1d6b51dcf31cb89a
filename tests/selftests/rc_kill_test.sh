#!/bin/sh
# SPDX-License-Identifier: MIT
# Kills propd at system calls chosen from $SEED, at least $KILLS times, while it runs a script of
# actions, services and saves. Each round must end as an undisturbed one does.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

seed=${SEED:-1}
oneshots=${ONESHOTS:-4}
mkdir -p /tmp/kill/mnt
script /tmp/kill/log <<'END'
echo "$1$GREETING" >>/tmp/kill/runs
END
script /tmp/kill/power <<'END'
until setprop sys.powerctl test; do sleep 0.1; done
END
# Like a device, it shows each write.
mkfifo /tmp/kill/device
while read -r line; do echo "$line" >>/tmp/kill/runs; done <>/tmp/kill/device &
{
	cat <<'END'
on early-init
    export GREETING +
    note early
    class_start many
    start steady
    start halted
on boot
    note boot
    mount tmpfs none /tmp/kill/mnt
    exec /tmp/kill/log exec
    write /tmp/kill/device written\n
    setprop sys.powerctl own
    wait_for_prop test.own_done 1
    setprop test.step 1
on property:test.step=1
    note step
    setprop persist.test.count ${persist.test.count:-.}x
    exec_background /tmp/kill/log background
    exec_start task
    stop halted
    trigger later
on later
    note later
    setprop persist.test.count ${persist.test.count}y
    restart steady
    wait_for_prop test.restarted .xy
    exec /tmp/kill/power
    wait_for_prop test.power .xy
    wait_for_prop init.svc.steady running
    setprop test.done 1
on property:init.svc.halted=running
    setprop test.ran ${test.ran:-.}x
on property:sys.powerctl=own
    setprop test.own ${test.own:-.}x
    setprop test.own_done 1
on property:sys.powerctl=test
    setprop test.power ${test.power:-.}x
    exec /tmp/kill/log power
    setprop test.power ${test.power}y
service steady /bin/sleep 2001
    disabled
    onrestart setprop test.restarted ${test.restarted:-.}x
    onrestart exec /tmp/kill/log onrestart
    onrestart setprop test.restarted ${test.restarted}y
service halted /bin/sleep 2002
    disabled
service task /tmp/kill/log task
    disabled
END
	for i in $(seq "$oneshots"); do
		printf 'service one%s /tmp/kill/log one%s\nclass many\noneshot\n' "$i" "$i"
	done
} | write_rc

journal=on
begin_round() {
	[ $journal = on ] && journal=off || journal=on
	guest unload-module
	printf '%s\n' 'socket = off' "persist_journal = $journal" >/etc/sysprops/propd.conf
	rm -rf /data/property /tmp/kill/runs
	guest load-module
}
at_rest() {
	propctl status | grep -q 'services: 1 of' && [ "$(copies /tmp/kill/log)" = 0 ]
}
# Sets $outcome.
end_round() {
	guest start-propd
	await test.done 1 && eventually at_rest && barrier
	outcome=$(
		getprop | grep -E '^.(test|persist|init.svc)\.' | grep -vE 'barrier|passed'
		sort /tmp/kill/runs | xargs
		echo "$(copies 2001) $(copies 2002) $(grep -c /tmp/kill/mnt /proc/mounts)"
	)
	propctl stop steady
	umount /tmp/kill/mnt
	guest stop-propd
	outcome="$outcome $(cat /data/property/persist.test.count)"
}

begin_round
end_round
undisturbed=$outcome
like 'an undisturbed run does each thing once' "$outcome" \
	'*. early boot step later*own?: ?.x?*background+ exec+ one1+ *onrestart+ power+ task+ written?1 0 1 .xy'

kills=0
# The first of these rounds has the journal on, and the last has it off.
while [ $kills -lt "${KILLS:-8}" ] || [ $journal = on ]; do
	begin_round
	calls=
	: >"$scratch/log"
	until [ "$(getprop test.done)" = 1 ]; do
		seed=$(((seed * 1103515245 + 12345) % 2147483648))
		call=$((seed / 65536 % (oneshots * 100 + 800) + 200))
		calls="$calls $call"
		runas 0 u:r:propd:s0 kill_at_call $call propd 2>>"$scratch/log" ||
			{ fail 'propd lives until it is killed' "$(cat "$scratch/log")" || finish; }
		kills=$((kills + 1))
		[ ${#calls} -lt 1200 ] || { fail 'the script gets to its end' "$(getprop)" || finish; }
	done
	end_round
	is "a round with the journal $journal ends the same, after $kills kills" "$outcome" "$undisturbed" ||
		note "killed at:$calls" "$(grep -v 'note: ready' "$scratch/log")"
done
finish
