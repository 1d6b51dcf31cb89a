# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Boots a Debian image and runs commands in it through its agent. The caller sets
# $machine to a directory that holds vmlinuz, root.img and files.tar.

: "${machine:?}"
machine_pid=
machine_patience=3600

# Reads the agent's next line into the variables named; fails once QEMU is gone.
machine_read() {
	local deadline=$((SECONDS + machine_patience)) line='' part

	until IFS= read -r -t 5 part <&"$machine_out"; do
		line+=$part
		if ! kill -0 "$machine_pid" 2>/dev/null || [ "$SECONDS" -ge "$deadline" ]; then
			echo "the guest does not answer; its console ends:" >&2
			tail -n 30 "$machine/console.log" >&2
			machine_kill
			return 1
		fi
	done
	read -r "$@" <<<"$line$part"
}

# machine_boot KERNEL-ARGUMENTS
machine_boot() {
	local greeting

	rm -f "$machine"/agent.{in,out}
	mkfifo "$machine"/agent.{in,out}
	exec {machine_in}<>"$machine/agent.in" {machine_out}<>"$machine/agent.out"
	qemu-system-x86_64 -nodefaults -display none -no-reboot -accel tcg \
		-m 1536 -smp 2 -kernel "$machine/vmlinuz" \
		-append "root=/dev/nvme0n1 rw console=ttyS0 panic=-1 mitigations=off no_timer_check \
			log_buf_len=4M sysctl.kernel.printk_ratelimit=0 systemd.show_status=0 \
			systemd.default_timeout_start_sec=900 $1" \
		-device nvme,serial=disks \
		-drive "if=none,id=root,format=raw,cache=unsafe,file=$machine/root.img" \
		-drive "if=none,id=files,format=raw,file=$machine/files.tar" \
		-device nvme-ns,drive=root -device nvme-ns,drive=files \
		-serial "file:$machine/console.log" -serial "pipe:$machine/agent" </dev/null &
	machine_pid=$!
	machine_read greeting && [ "$greeting" = ready ]
}

# guest COMMAND: its output and exit status are this function's.
guest() {
	local status output

	printf '%s\n' "$(printf %s "$1" | base64 -w0)" >&"$machine_in"
	machine_read status output || return 255
	base64 -d <<<"$output"
	return "$status"
}

# Waits for a guest that was told to reboot or to power off.
machine_wait() {
	timeout 900 tail --pid="$machine_pid" -f /dev/null || return
	wait "$machine_pid" && machine_pid=
}

machine_kill() {
	[ -z "$machine_pid" ] || kill "$machine_pid" 2>/dev/null || true
}
