#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317 # "run" and "must" call those.
# The module refuses the processors on which a reader could see a stale or torn value.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/vm/lib/kernel.sh
. "$top/tests/vm/lib/kernel.sh"

arch=armel debian_arch=armel
host_arch=$(dpkg --print-architecture)
root=$scratch/root

# build_module FLAVOUR: builds $scratch/FLAVOUR/sysprops.ko for that kernel of Debian's.
build_module() {
	cached "kernel/6.1-$1" fetch_kernel 6.1 "$1"
	make -C "$top" -s -j "$(nproc)" ARCH=arm CROSS_COMPILE=arm-linux-gnueabi- \
		KDIR="$cache/kernel/6.1-$1/build" MODULE_DIR="$scratch/$1" modules
}

make_initramfs() {
	cached busybox-armel unpack armel busybox-static
	mkdir "$root"
	cp "$cache/busybox-armel/bin/busybox" "$scratch/rpi/sysprops.ko" "$root/"
	cat >"$root/init" <<-'END'
		#!/busybox sh
		/busybox insmod /sysprops.ko
		/busybox reboot -nf
	END
	chmod +x "$root/init"
	(cd "$root" && find . | cpio -o -H newc --quiet) >"$scratch/initramfs"
}

# QEMU's ARM1176 claims a data cache with aliases. It lacks the registers of the power driver.
boot_raspberry_pi() {
	local kernel=$cache/kernel/6.1-rpi

	timeout 300 qemu-system-arm -machine raspi0 -nodefaults -no-user-config -display none \
		-no-reboot -nic none -serial stdio -kernel "$kernel/image" -initrd "$scratch/initramfs" \
		-dtb "$(find "$kernel/usr/lib" -name bcm2835-rpi-zero.dtb)" \
		-append 'console=ttyAMA0 panic=-1 initcall_blacklist=bcm2835_power_driver_init' </dev/null
}

need_lists "$top"/tests/vm/packages/guest.txt
need_packages gcc-arm-linux-gnueabi qemu-system-arm

run build_module marvell
like 'it does not build for ARMv5, and says why' "$status $stderr" '2 *needs an MMU, and 64-bit stores*'

must 'it builds for ARMv6' build_module rpi
make_initramfs
run boot_raspberry_pi
like 'the guest has a cache with aliases' "$stdout" '*CPU: VIPT aliasing data cache*'
like 'the module does not load there' "$stdout" "*insmod: can't insert*No such device*"
like 'it says why' "$stdout" '*sysprops: *data cache has aliases*'
finish
