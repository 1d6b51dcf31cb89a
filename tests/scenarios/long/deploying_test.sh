#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2317 # The guest expands these; "run" and "check" call those.
# The steps of deploying.md, from its own text: a read-only root, a prefix and signing the module.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/vm/lib/kernel.sh
. "$top/tests/vm/lib/kernel.sh"
# shellcheck source=tests/scenarios/lib/manual.sh
. "$top/tests/scenarios/lib/manual.sh"

# recorded KEY: what the guest printed after "KEY: ".
recorded() {
	sed -n "s/^$1: //p" <<<"$stdout"
}

test_read_only_root() {
	local root=$scratch/read-only

	set_up_board "$root"
	part deploying.md 'A read-only root' | blocks text >"$root/setting"
	cat >"$root/steps" <<'EOF'
exec 2>&1
. /board.sh
sed -i '/^persist_dir/d' /etc/sysprops/propd.conf && cat /setting >>/etc/sysprops/propd.conf
echo '/dev/vda /data ext4' >/etc/fstab
printf 'service s /bin/sleep 999\n    socket s stream 600\n' >/etc/sysprops/rc.d/s.rc
umount /data && mount -t tmpfs run /run && mount -o remount,ro / || exit
echo "root: $(touch /etc/file 2>&1)"

/etc/init.d/S10propd start
setprop ctl.start s
echo "service: $(getprop init.svc.s)"
echo "unmounted: $(setprop persist.early 1 2>&1)"
mount /dev/vda /data
setprop persist.late 2
reboot
echo "rebooted: $(getprop persist.early) $(getprop persist.late) $(ls /data/sysprops/persist.late)"
echo "complaints: $(grep -ci read-only /run/propd.log)"

/etc/init.d/S10propd stop
mount -o remount,ro /data
/etc/init.d/S10propd start
echo "unwritable: $(setprop persist.late 3 2>&1) $(getprop persist.late)"
mount -o remount,rw /data
/etc/init.d/S10propd stop
EOF
	run in_test_guest --no-selinux --skip propd --disk "$scratch/disk" --root "$root" -- 'sh /steps'
	like 'the root is read-only' "$(recorded root)" '*Read-only file system' || note "$stdout" "$stderr"
	is 'propd runs a service there' "$(recorded service)" running
	like 'it waits for the partition of fstab' "$(recorded unmounted)" '*/data is not mounted'
	is 'values are saved there' "$(recorded rebooted)" '1 2 /data/sysprops/persist.late'
	is 'propd tries to write nowhere else' "$(recorded complaints)" 0
	like 'with nowhere to write, a set is live and says that it is not saved' \
		"$(recorded unwritable)" '*live but not saved*Read-only file system 3'
}

test_prefix() {
	local root=$scratch/prefix prefix=/opt/sysprops steps unit

	must 'it installs under a prefix' make -s -C "$top" -j "$(nproc)" "O=$scratch/build" CFLAGS=-O0 \
		WITH_DOCS=0 PREFIX=$prefix "DESTDIR=$root" install
	steps=$(part deploying.md 'A prefix' | blocks sh)

	# This guest has no systemd, so the host's enables the unit in the guest's files.
	unit=$(sed -n 's/^systemctl enable --now //p' <<<"$steps")
	check 'systemd enables its unit' systemctl "--root=$root" enable "$unit"
	is 'for the next boot' "$(readlink "$root/etc/systemd/system/multi-user.target.wants/propd.service")" \
		"$unit"
	# shellcheck disable=SC2046 # pkg-config prints words.
	must 'the example compiles through its pkg-config file' cc -o "$root/brightness" \
		"$top/Documentation/examples/brightness.c" $(eval "$(grep ^export <<<"$steps")" &&
			PKG_CONFIG_PATH=$root$PKG_CONFIG_PATH PKG_CONFIG_SYSROOT_DIR=$root \
				pkg-config --cflags --libs sysprops)

	mkdir -p "$root/etc/ld.so.conf.d"
	echo 'include /etc/ld.so.conf.d/*.conf' >"$root/etc/ld.so.conf"
	cat >"$root/steps" <<EOF
exec 2>&1
rm -f /usr/bin/*prop* /lib/libsysprops*
systemctl() {
	\$(sed -n 's/^ExecStart=//p' "\$3") 2>/run/propd.log &
}
$steps
EOF
	cat >>"$root/steps" <<'EOF'
propctl wait ro.sysprops.ready true --timeout 120
/brightness 80 && propctl sync
echo "saved: $(cat /opt/sysprops/var/lib/sysprops/persist.display.brightness)"
kill $! && wait
guest unload-module && guest load-module && rm -r /run/sysprops
/opt/sysprops/sbin/propd 2>/run/propd.log &
propctl wait ro.sysprops.ready true --timeout 120
echo "loaded: $(/brightness)"
EOF
	run in_test_guest --no-selinux --skip propd --program ldconfig --root "$root" -- 'sh /steps'
	is "a program finds the library, and its value is saved in the prefix" "$(recorded saved)" 80 ||
		note "$stdout" "$stderr"
	is "with no --config, propd reads the prefix's settings" "$(recorded loaded)" 'brightness is 80'
}

# OVMF comes with Secure Boot on and a key for tests in its database, which Debian's kernel trusts.
test_signing() {
	local root=$scratch/signing keys=/usr/share/ovmf/PkKek-1-snakeoil release module firmware command name

	release=$(basename "$(realpath "$kernel_modules")")
	module=/lib/modules/$release/updates/sysprops.ko
	run locked "$suite_build/.lock" make -s -C "$top" -j "$(nproc)" "O=$suite_build" ARCH=x86 \
		"CROSS_COMPILE=$kernel_cross" "KDIR=$kernel_headers" \
		"MODULE_DIR=$suite_build/modules/$kernel_id" "DESTDIR=$root" modules_install
	is "with a distribution's headers, the module is installed unsigned" \
		"$status $(modinfo -F signer "$root$module")" '0 '
	like 'and Kbuild prints an SSL error' "$stderr" '*SSL error*'

	install -D "$kernel_headers/scripts/sign-file" "$root/lib/modules/$release/build/scripts/sign-file"
	# The guest's own modules have lost their signatures.
	prepare_modules virtio_pci virtio_console
	while read -r name; do
		find "$kernel_modules/" -name "$name.ko" -exec cp {} "$root/lib/modules/" \;
	done <"$module_set/order"
	openssl pkey -in $keys.key -passin pass:snakeoil -out "$root/key.pem"
	openssl x509 -in $keys.pem -outform der -out "$root/key.der"
	cp /usr/share/OVMF/OVMF_VARS_4M.snakeoil.fd "$scratch/variables"
	firmware="-drive if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd
		-drive if=pflash,format=raw,file=$scratch/variables
		-kernel $cache/kernel/$kernel_id/boot/vmlinuz-$release"
	command=$(part deploying.md 'Signing the module' | blocks sh)
	cat >"$root/steps" <<EOF
exec 2>&1
depmod
echo "unsigned: \$(modprobe sysprops 2>&1)"
cd / && $command
modprobe sysprops && guest start-propd && setprop a 1
echo "signed: \$(getprop a)"
guest unload-module
EOF
	run in_test_guest --no-selinux --skip module --root "$root" --qemu "${firmware//$'\n'/}" \
		--append lsm=lockdown,integrity -- 'sh /steps'
	like 'under Secure Boot it is refused' "$(recorded unsigned)" '*Key was rejected by service'
	is 'once signed, it loads' "$(recorded signed)" 1 || note "$stdout" "$stderr"
}

arch=x86_64
need_lists "$top"/tests/vm/packages/{libraries,guest,all/deploying}.txt
prepare_machine "$arch"
prepare_kernel 6.1
test_read_only_root
test_prefix
test_signing
finish
