#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317
# The last save, on a disk that hangs. A board with no clock of its own has its time stepped.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

seconds_up() {
	cut -d. -f1 /proc/uptime
}
step_clock() {
	date -s "@$(($(date +%s) + $1))" >/dev/null
}
hangs_on_disk() {
	grep -q '(propd-saver) D' "/proc/$pid"/task/*/stat
}

# The delay keeps propd off the disk until it stops.
configure 'persist_delay = 3600'
guest reload
pid=$(cat /run/propd.pid)
setprop persist.a old
fsfreeze --freeze /data
setprop --no-sync persist.a new
start=$(seconds_up)
kill "$pid"
check 'a stop starts the last save' eventually hangs_on_disk
check 'the clock is stepped forward' step_clock 3600
# Time for a wrong deadline to pass; a right one gives nothing to wait for.
sleep 1
step_clock -7200
check 'a step back does not prolong the wait' eventually grep -q 'stopping with values unsaved' $LOG
check 'nor does a step forward cut it short' [ $(($(seconds_up) - start)) -ge 10 ]
step_clock 3600
fsfreeze --unfreeze /data
guest stop-propd KILL
guest start-propd
propctl sync
check 'the next propd saves what was left' on_disk persist.a new
finish
