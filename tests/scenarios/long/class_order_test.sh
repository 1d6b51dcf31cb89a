#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016
# A service's sockets get its domain even after a new policy has given the classes other numbers.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../../tap.sh"
top=$(dirname "$0")/../../..

mkdir -p "$scratch/root/etc/sysprops/rc.d"
cat >"$scratch/root/etc/sysprops/rc.d/test.rc" <<'END'
service confined /data/confined
    oneshot
    socket one stream 0600
END
cat >"$scratch/root/confined" <<'END'
#!/bin/sh
setprop test.socket "$(describe_socket "$ANDROID_SOCKET_one")"
END
chmod 755 "$scratch/root/confined"
{
	sed 's/(security process process2/(process security process2/' "$top"/selinux/guest/*.cil
	awk -f "$top/selinux/guest/categories.awk"
} >"$scratch/reordered.cil"
check 'the policy compiles' secilc -o "$scratch/root/reordered" -f /dev/null "$scratch/reordered.cil"

run "$top/tests/vm/run" --tests '' --root "$scratch/root" -- '
	cp /confined /data/ && label /data/confined u:object_r:service_exec:s0
	for policy in /sepolicy /reordered; do
		guest load-policy $policy
		setprop ctl.start confined && propctl wait init.svc.confined stopped
		echo "$(cat /sys/fs/selinux/class/process/index) $(getprop test.socket)"
		setprop test.socket ""
	done'
is 'the socket has the domain under both' "$status $stderr$stdout" "0 2 type=1 listen=0 passcred=0 u:r:service:s0
1 type=1 listen=0 passcred=0 u:r:service:s0"
finish
