# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Running QEMU, and judging how the guest ended.

readonly EXIT_TIMEOUT=124
readonly KERNEL_HZ=250
readonly KERNEL_FAULTS='^\[[ 0-9.]*\] (WARNING:|(watchdog: |kernel )?BUG[: ]|Oops|UBSAN:|Kernel panic)'

KERNEL_ARGUMENTS=(
	loglevel=5 printk.time=1 log_buf_len=4M panic=-1 panic_on_warn=1 oops=panic
	# A busy host is not a stalled guest.
	watchdog_thresh=60 rcupdate.rcu_cpu_stall_timeout=120 no_timer_check
	# Work that costs much under emulation and proves nothing here.
	mitigations=off nokaslr cryptomgr.notests rcupdate.rcu_expedited=1
)

# QEMU's options are separated by commas, so one in a path is doubled.
qemu_path() {
	echo "${1//,/,,}"
}

add_disk() {
	local id=disk${#qemu_arguments[@]}

	qemu_arguments+=(-drive "if=none,id=$id,format=raw,file=$(qemu_path "$1")"
		-device "virtio-blk-pci,drive=$id")
}

# Each of the guest's channels is a virtio port that ends in a file, which never blocks or drops.
add_channels() {
	local name number=1

	qemu_arguments+=(-device 'virtio-serial-pci,ioeventfd=off,max_ports=5')
	for name in stdout stderr out status; do
		: >"$work/$name"
		qemu_arguments+=(-chardev "file,id=$name,path=$(qemu_path "$work/$name")"
			-device "virtserialport,chardev=$name,nr=$((number++))")
	done
	if ((terminal)); then
		qemu_arguments+=(-chardev 'stdio,id=terminal,signal=off'
			-device 'virtconsole,chardev=terminal,nr=0')
	fi
}

# Prints the kernel argument that gives an x86 guest a true clock. -icount brings one of its own.
clock_argument() {
	local program khz

	[[ $arch$host_arch == x86_64amd64 && ${qemu_arguments[*]} != *-icount* ]] || return 0
	program=tsc-$(digest <"$top/tests/vm/tsc_khz.c")
	cached "$program" gcc -O2 -o tsc_khz "$top/tests/vm/tsc_khz.c"
	khz=$("$cache/$program/tsc_khz")
	echo "tsc=reliable tsc_early_khz=$khz lpj=$((khz * 1000 / KERNEL_HZ))"
}

# boot_guest KERNEL_ARGUMENT...: sets qemu_status.
boot_guest() {
	local input=/dev/null clock

	((!terminal)) || input=/dev/tty
	clock=$(clock_argument)
	add_channels
	: >"$console_log"
	timeout --foreground -k 5 "$timeout" "$qemu" -nodefaults -no-user-config -display none \
		-no-reboot -nic none "${machine[@]}" -smp "$cpus" -m "$memory" \
		-kernel "$kernel_image" -initrd "$work/initramfs" \
		-append "console=$console ${KERNEL_ARGUMENTS[*]} $clock $*" \
		-chardev "file,id=console,path=$(qemu_path "$console_log")" -serial chardev:console \
		"${qemu_arguments[@]}" <"$input" 2>"$work/qemu.log" &
	qemu_job=$!

	tail -c +1 -f -s 0.1 --pid "$qemu_job" "$work/stdout" &
	tail -c +1 -f -s 0.1 --pid "$qemu_job" "$work/stderr" >&2 &
	qemu_status=0
	wait "$qemu_job" 2>/dev/null || qemu_status=$?
	qemu_job=''
	wait
}

show_console() {
	tail -n 100 "$console_log" | tr -d '\r' | cat - "$work/qemu.log" >&2
}

# Exits with the command's status if the guest stayed healthy to the end.
judge_guest() {
	local status

	if grep -aEq "$KERNEL_FAULTS" "$console_log"; then
		grep -aE -m1 -B5 -A150 "$KERNEL_FAULTS" "$console_log" | tr -d '\r' >&2
		die "the guest's kernel reported a fault"
	fi
	if ((qemu_status == EXIT_TIMEOUT)); then
		show_console
		say "timed out after $timeout s"
		exit "$EXIT_TIMEOUT"
	fi
	status=$(<"$work/status")
	if [[ ! $status =~ ^[0-9]+$ ]]; then
		show_console
		die "${status:-the guest stopped before the command ended}"
	fi
	exit "$status"
}
