#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The guest's part of the benchmark. Its arguments name the groups to run.
set -eu

row() {
	printf '%s\t%s\t%s\t%s\n' "$@"
}

# load COUNT labelled|shared [AREA]: sets $memory and $bookkeeping.
load() {
	local sizes

	guest unload-module
	guest load-module user_watches=1000 user_queue_kib=32768
	sizes=$(fill "$@")
	memory=${sizes% *} bookkeeping=${sizes#* }
}

areas() {
	load 1500 shared /out/area-shared
	row memory_shared "$memory" 224 KiB
	row memory_shared_with_bookkeeping $((memory + bookkeeping)) 224 KiB
	for count in 15000 65536; do
		load $count labelled /out/area-$count
		row memory_$count "$memory" - KiB
	done
	load 1500 labelled /out/area-1500
	row memory "$memory" 1150 KiB
	row memory_with_bookkeeping $((memory + bookkeeping)) 1150 KiB
}

# calls COMMAND...: counts system calls from the opening of the device to the first output.
calls() {
	strace -o /tmp/calls "$@" >/dev/null
	awk '/__properties__/ { on = 1 } /^(write|exit)/ { exit } { n += on } END { print n }' /tmp/calls
}

system_calls() {
	load 1500 labelled
	setprop bench.x 1
	# The C library's own start of a heap and of stdout is counted too.
	row calls_first_listing "$(calls getprop)" 10 calls
	strace -o /tmp/calls getprop bench.x >/dev/null
	row calls_first_get "$(sed -n '/__properties__/,/^close/p' /tmp/calls | wc -l)" 4 calls
}

as_radio() {
	runas 1001 u:r:radio:s0 "$@"
}

set_costs() {
	load 1500 labelled
	as_radio sets '' 0
	as_radio sets _1_watcher 1
	as_radio sets _1000_watchers 1000
	as_radio sets _watched 1 ''
	for count in 15000 65536; do
		load $count labelled
		as_radio sets _$count 0
	done
}

# propd has triggers on 200 names, none of them the workload's, of every length that those have.
beside_propd() {
	local alone count

	mkdir -p /etc/sysprops/rc.d
	for count in $(seq 200); do
		printf "on property:bench.%0$((count % 60))d=*\\n\\ttrigger none\\n" "$count"
	done >/etc/sysprops/rc.d/many.rc
	for count in 300 3000; do
		seq $count | sed "s/.*/on property:bench.many.go=$count\\n\\tsetprop bench.many.last &/"
		printf '\tsetprop bench.many.done 1\n'
	done >>/etc/sysprops/rc.d/many.rc

	load 1500 labelled
	alone=$(as_radio sets _alone 0 | cut -f2)
	guest reload
	actions
	guest reload
	fill 1500 labelled >/dev/null
	row set_beside_propd "$(as_radio sets _beside 0 | cut -f2)" "$alone" ns
	guest stop-propd
	rm /etc/sysprops/rc.d/many.rc
}

counting() {
	export SYSPROPS_ICOUNT=1
}

bystanders() {
	load 1500 labelled
	crowd
}

# A kernel with PREEMPT_RT has no choice of preemption.
isolation() {
	local choice=/sys/kernel/debug/sched/preempt

	load 1500 labelled
	mkdir -p /tmp/cgroups
	mount -t cgroup2 none /tmp/cgroups
	echo +cpu >/tmp/cgroups/cgroup.subtree_control
	mkdir /tmp/cgroups/slow
	echo 2000 100000 >/tmp/cgroups/slow/cpu.max
	[ -e $choice ] || mount -t debugfs none /sys/kernel/debug || true
	if [ ! -e $choice ]; then
		neighbours ''
		return
	fi
	for preemption in voluntary full; do
		echo $preemption >$choice
		neighbours _$preemption
	done
}

switches() {
	cat "/proc/$1"/task/*/status | awk '/ctxt_switches/ { n += $2 } END { print n }'
}

daemon() {
	local started pid before

	mkdir -p /system /etc/sysprops/rc.d
	printf 'on property:bench.trigger.ping=*\n\tsetprop bench.trigger.pong 1\n' \
		>/etc/sysprops/rc.d/ping.rc
	ready >/system/build.prop
	for _ in 1 2 3 4 5; do
		guest unload-module
		guest load-module
		started=$(ready runas 0 u:r:propd:s0 propd 2>/run/propd.log)
		pid=${started% *}
		echo "$pid" >/run/propd.pid
		echo "${started#* }" >>/tmp/ready
	done
	row propd_ready "$(sort -n /tmp/ready | sed -n 3p)" - ms

	sleep 2
	before=$(switches "$pid")
	sleep 10
	row propd_idle_wakeups $(($(switches "$pid") - before)) - 'in 10 s'
	row propd_resident "$(awk '/VmRSS/ { print $2 }' "/proc/$pid/status")" 3072 KiB
	row propd_private "$(awk '/RssAnon/ { print $2 }' "/proc/$pid/status")" - KiB
	delays
	durable
}

for group; do
	$group
done
