#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2317 # The guest expands these; "must" calls those.
# The Debian packages, on Debian under systemd with its default policy enforcing.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
here=$top/tests/scenarios/long/debian
machine=$scratch/machine
# shellcheck source=tests/scenarios/long/debian/machine.sh
. "$here/machine.sh"
trap 'machine_kill; rm -rf "$tap_dir"' EXIT

payload=$scratch/files
names='sysprops sysprops-dkms libsysprops1 libsysprops-dev python3-sysprops'
TAP_PATIENCE=${TAP_PATIENCE:-600}
RELEASE=30c86a0

# prints NAME COMMAND PATTERN: what the command prints in the guest.
prints() {
	like "$1" "$(guest "$2")" "$3"
}

# becomes NAME PROPERTY VALUE
becomes() {
	check "$1" guest "propctl wait $2 $3 --timeout $TAP_PATIENCE"
}

# as_user GROUP COMMAND
as_user() {
	echo "setpriv --reuid nobody --regid $1 --clear-groups $2"
}

# confined COMMAND: runs a program of /opt/backlight/bin as root in backlight_t.
confined() {
	echo "systemd-run -q --wait -p StandardOutput=journal" \
		"-p SyslogIdentifier=confined /opt/backlight/bin/$1; echo status \$?;" \
		"journalctl --sync; journalctl -b -o cat -t confined -n 1"
}

has_no_denials() {
	is "$1" "$(guest 'dmesg | grep "avc: *denied" | grep -E "propd|sysprops"')" ''
}

build_packages() {
	mkdir -p "$payload" "$machine"
	copy_source "$scratch/sysprops"
	must 'dpkg-buildpackage builds the packages' env -C "$scratch/sysprops" dpkg-buildpackage -us -uc
	check 'lintian shows no error' lintian --fail-on error "$scratch"/*.changes
	for package in $names; do
		cp "$scratch/${package}_"*.deb "$payload/"
	done
}

build_released_packages() {
	mkdir -p "$scratch/released/sysprops" "$payload/released"
	git -C "$top" archive "$RELEASE" | tar -C "$scratch/released/sysprops" -x &&
		env -C "$scratch/released/sysprops" dpkg-buildpackage -b -us -uc &&
		rm -f "$scratch"/released/*-dbgsym_* && cp "$scratch"/released/*.deb "$payload/released/"
}

# build_examples SOURCE DIR: from the headers, library and policy interfaces of that source's packages.
build_examples() (
	set -e
	root=$1/debian/tmp/usr
	cp "$here"/board/* "$root"/share/doc/sysprops/examples/* "$2/"
	# The interfaces are not installed on the host, so they pose as the example's own.
	cp "$root"/share/selinux/devel/include/services/sysprops.if "$2/backlight.if"
	cd "$2"
	cc -o brightness brightness.c -I"$root/include" "$root"/lib/*/libsysprops.so
	make -f /usr/share/selinux/devel/Makefile NAME=default backlight.pp
)

prepare_image() {
	local name

	name=debian-$(cat "$here"/{make-image,agent,agent.service} /etc/os-release | digest)
	(cached "$name" quietly "$here/make-image") &&
		cp --sparse=always "$cache/$name"/{vmlinuz,root.img} "$machine/"
}

test_upgrade() {
	local list='ps -C sleep,brightness -o pid=,user=,label=' before
	local saved='getprop persist.greeting; getprop persist.display.brightness; getprop persist.gone'

	must 'the system boots for an upgrade' machine_boot security=selinux
	guest 'tar -xf /dev/nvme0n2 -C /root && cp /root/built/sysprops.conf /etc/dkms/'
	must 'the released packages install' guest 'dpkg -i /root/released/*.deb && /root/released/set-up &&
		systemctl stop propd && rmmod sysprops && rm -r /run/sysprops && systemctl start propd'
	becomes 'their services run' init.svc.backlight running
	check 'they save values, and start a unit' guest 'setprop persist.greeting old &&
		setprop persist.display.brightness 40 && setprop persist.gone 1 && propctl start web'
	before=$(guest "$list")

	must 'these packages install over them' guest 'dpkg -i --force-confold /root/*.deb'
	check 'the new propd runs, on the released module' guest \
		'cmp /proc/$(systemctl show -P MainPID propd)/exe /usr/sbin/propd'
	is 'the services neither end nor double' "$(guest "$list")" "$before"
	prints 'the values stand' "$saved" 'old?40?1'
	check 'values are still saved' guest 'setprop persist.greeting new && setprop --delete persist.gone'
	check 'the services can be stopped' guest 'propctl stop backlight && propctl stop web'
	guest 'setprop debug.ping 3'
	becomes 'triggers still run' debug.pong 3
	has_no_denials 'the upgrade meets no denial'

	guest 'setprop sys.powerctl reboot' >/dev/null 2>&1
	must 'the upgraded system reboots' machine_wait
	must 'and boots' machine_boot security=selinux
	check 'with the new module' guest 'test -e /sys/module/sysprops/parameters/need_write'
	becomes 'its services run' init.svc.backlight running
	prints 'its values are back' "$saved" 'new?40'
	machine_kill
	machine_wait
}

test_install() {
	must 'the system boots' machine_boot security=selinux
	prints 'its policy is enforcing' getenforce Enforcing
	guest 'tar -xf /dev/nvme0n2 -C /root'

	must 'the module and the library install' guest 'dpkg -i /root/*-dkms_*.deb /root/lib*.deb'
	prints 'DKMS has built the module' 'dkms status sysprops' '*: installed'

	guest 'dpkg --unpack /root/sysprops_*.deb' >/dev/null
	check 'modules-load loads the module' guest \
		'! test -d /sys/module/sysprops && systemctl restart systemd-modules-load &&
		test -d /sys/module/sysprops'
	prints 'until the policy module is loaded, propd says why it cannot start' \
		'timeout 300 propd; echo "status $?"; rmmod sysprops' \
		'propd: *SELinux*status 1'
	guest 'dmesg -C'

	must 'the daemon installs' guest 'dpkg --configure sysprops'
	prints 'propd is ready without a reboot' 'getprop ro.sysprops.ready' true
	check 'root saves a value' guest 'setprop persist.greeting hello'
	prints 'no other user may set anything' "$(as_user adm 'setprop debug.x 1')" '*ACL*'
	has_no_denials 'the first start meets no denial'

	must 'a policy module that calls the interfaces loads' guest /root/set-up
	guest 'setprop sys.powerctl reboot' >/dev/null 2>&1
	must 'sys.powerctl reboots the system' machine_wait
	check 'the reboot is an orderly one' grep -q 'reboot: Restarting system' "$machine/console.log"
}

test_boot() {
	must 'the system boots again' machine_boot security=selinux
	prints 'its policy is still enforcing' getenforce Enforcing
	check 'the module is loaded' guest 'test -d /sys/module/sysprops'
	prints 'the device has its mode and label' 'stat -c "%a %C" /dev/__properties__' \
		'444 system_u:object_r:sysprops_device_t:s0'
	prints 'the unit is active' 'systemctl is-active propd' active
	prints 'propd runs in its domain' 'ps -C propd -o label=' 'system_u:system_r:propd_t:s0'
	prints 'the saved value is back' 'getprop persist.greeting' hello
	prints 'it is kept under /var/lib' 'stat -c "%a %C" /var/lib/sysprops' \
		'700 system_u:object_r:propd_var_lib_t:s0'
	prints 'a prop file in /etc/sysprops is loaded' 'getprop ro.product.name' devboard
	check 'a group named in the ACL may set' guest "$(as_user adm 'setprop debug.x 1')"
	prints 'another group may not' "$(as_user users 'setprop debug.x 2')" '*ACL*'
}

test_units() {
	check 'ctl.start succeeds' guest 'setprop ctl.start web'
	prints 'ctl.start has started the unit' 'systemctl is-active web' active
	becomes 'init.svc.web is running' init.svc.web running
	guest 'systemctl stop web'
	becomes 'init.svc.web follows a stop by systemctl' init.svc.web stopped
	guest 'systemctl start web'
	becomes 'init.svc.web follows a start by systemctl' init.svc.web running
	prints 'ctl.restart gives the unit a new process' \
		'pid() { systemctl show -P MainPID web; }
		old=$(pid) && propctl restart web && [ "$(pid)" != "$old" ] && systemctl is-active web' active
	prints 'ctl.stop stops the unit' 'propctl stop web; systemctl is-active web' inactive
}

test_services() {
	local list='ps -C sleep,brightness -o pid=,user=,label=' before

	becomes 'a service of an rc file runs' init.svc.sleeper running
	becomes 'so does a confined one' init.svc.backlight running
	before=$(guest "$list")
	like 'a plain program runs as it would from a unit' "$before" '*nobody*:initrc_t:*'
	like 'a confined one runs in its domain' "$before" '*root*:backlight_t:*'
	prints 'services inherit the system call filter' \
		'grep Seccomp: /proc/$(pgrep -x brightness)/status' 'Seccomp:?2'
	prints 'services cannot regain CAP_SYS_MODULE' \
		'echo $((0x$(sed -n "s/CapBnd:.//p" /proc/$(pgrep -x brightness)/status) >> 16 & 1))' 0

	check 'propd restarts' guest 'systemctl restart propd'
	is 'its services neither end nor double' "$(guest "$list")" "$before"
	guest 'systemctl kill --kill-whom=main --signal=KILL propd'
	check 'systemd brings back a propd that was killed' eventually guest \
		'[ "$(systemctl show -P NRestarts propd)" = 1 ] && systemctl is-active propd'
	is 'its services outlive that too' "$(guest "$list")" "$before"
	guest 'propctl stop backlight'
	becomes 'the new propd can stop them' init.svc.backlight stopped

	guest 'setprop debug.ping 7'
	becomes 'a trigger runs a program' debug.pong 7
	check 'a trigger writes a file' eventually guest 'grep -x 7 /run/sysprops/ping'
	prints 'a trigger changes the mode of a file in sysfs' \
		'stat -c %a /sys/module/printk/parameters/time' 664
	check 'systemctl reload works' guest 'systemctl reload propd'
	has_no_denials 'propd has met no denial'
	prints 'propd has logged no warning or error' 'journalctl -b -q -t propd -p warning' ''
}

test_manual() {
	local shown

	shown=$(sed -n '/^```console/,/^```$/{/^```/!p}' "$top/Documentation/getting-started.md")
	is 'the first steps of the manual print what it shows' \
		"$(guest "set -e; $(sed -n 's/^# //p' <<<"$shown")")" "$(grep -v '^# ' <<<"$shown")"
}

test_python() {
	check 'the Python package installs' guest 'dpkg -i /root/python3-sysprops_*.deb'
	prints "Debian's Python imports it, reads and sets" \
		'python3 -I -c "import sysprops as s; s.set(\"debug.python\", s.get(\"ro.product.name\"))
print(s.__file__)" && getprop debug.python' '/usr/lib/python3/dist-packages/sysprops/__init__.py?devboard'
}

test_confinement() {
	prints 'a confined domain sets its own property' "$(confined 'brightness 80')" 'status 0*'
	prints 'it reads its own property' "$(confined brightness)" 'status 0?brightness is 80'
	prints 'it reads a public one' "$(confined 'getprop ro.product.name')" 'status 0?devboard'

	prints 'it is refused any other, root though it is' \
		"$(confined 'setprop persist.greeting bye')" 'status 1*SELinux*'
	prints 'the value stands' 'getprop persist.greeting' hello
	prints 'the denial is audited' 'dmesg | grep avc:.*denied.*write.*backlight_t' \
		'*name="persist.greeting"*sysprops_default_prop_t*'
	prints 'it may not start a unit' "$(confined 'setprop ctl.start web')" 'status 1*SELinux*'
	guest 'setprop private.key secret'
	unlike 'it cannot read a private value' "$(guest "$(confined 'getprop private.key')")" '*secret*'
	prints 'root at a login can' 'getprop private.key' secret

	guest 'setprop debug.write 1; propctl wait debug.tried 1 --timeout 600'
	check 'rc commands cannot write just anywhere' guest '! test -e /srv/written'
	guest 'setsebool propd_manage_files on; setprop debug.write 2'
	becomes 'the trigger runs again' debug.tried 2
	prints 'propd_manage_files lets them write, link and change a device' \
		'cat /srv/link; stat -c " %a" /dev/ttyS2' '2 600'
}

test_purge() {
	must 'the packages purge' guest "dpkg --purge $names"
	prints 'no file of theirs is left' \
		'find /etc /usr /var /run/sysprops \( -name "*sysprops*" -o -name "propd*" \) -prune -print 2>/dev/null' \
		/etc/sysprops
	prints 'the files that the administrator added are kept' 'cd /etc/sysprops; find . -type f | sort' \
		'./board.prop?./model.prop?./property_contexts?./rc.d/board.rc?./rc.d/led.rc'
	check 'no process of theirs is left' eventually guest '! pgrep -x "propd|sleep"'
	check 'the policy module is unloaded' guest '! test -e /sys/fs/selinux/booleans/propd_manage_files'
	check 'the kernel module unloads' guest 'rmmod sysprops'
	prints 'the kernel has not complained' 'dmesg | grep -E "WARNING:|BUG:|Oops"' ''
	machine_kill
	machine_wait
}

test_without_selinux() {
	must 'the system boots without SELinux' machine_boot selinux=0
	prints 'propd runs on the ACL alone' 'propctl status' '*absent; the ACL alone*propd:*running*'
	prints 'the saved value is back there too' 'getprop persist.greeting' hello
	becomes 'a service with a socket runs there too' init.svc.sleeper running

	check 'a policy that is installed later gets the module' guest \
		'store=/var/lib/selinux/default/active/modules/200; rm -r $store &&
		dpkg-trigger --by-package selinux-policy-default /usr/share/selinux/default &&
		dpkg --triggers-only sysprops && test -d $store/sysprops'

	must 'the SELinux packages purge' guest \
		'dpkg --purge selinux-policy-default policycoreutils selinux-utils'
	check 'the daemon purges and installs without them' guest \
		'dpkg --purge sysprops && rm -r /etc/sysprops && dpkg -i /root/sysprops_*.deb'
	prints 'root sets' 'setprop persist.again 1 && getprop persist.again' 1
	prints 'other users do not' "$(as_user adm 'setprop debug.x 1')" '*ACL*'
}

if ((EUID)); then
	skip 'the Debian packages' 'making the system image needs root'
	finish
fi
need_lists "$top"/tests/vm/packages/{libraries,guest,all/debian}.txt

build_packages
if git -C "$top" cat-file -e "$RELEASE" 2>/dev/null; then
	must 'the released packages build' build_released_packages
	must 'and their examples' build_examples "$scratch/released/sysprops" "$payload/released"
	# Emulated, a build by DKMS takes ten minutes. test_install makes one; the upgrade copies its two.
	must 'and both modules' "$here/build-modules" "$payload/built" "$scratch"{/released,}/sysprops
fi
must 'the examples build against the packages' build_examples "$scratch/sysprops" "$payload"
tar -C "$payload" -c --owner=0 --group=0 -f "$machine/files.tar" .
must 'mmdebstrap makes the system' prepare_image
if [[ -d $payload/released ]]; then
	test_upgrade
	prepare_image
else
	skip 'an upgrade' "this copy has no history, so no commit $RELEASE"
fi
test_install
cp --sparse=always "$machine/root.img" "$scratch/installed.img"
test_boot
test_units
test_services
test_manual
test_python
test_confinement
test_purge
mv "$scratch/installed.img" "$machine/root.img"
test_without_selinux
finish
