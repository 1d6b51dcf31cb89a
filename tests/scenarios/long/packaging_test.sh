#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2317 # The guest expands these; "run" and "check" call those.
# What packagers do: cross builds, a small system, other compilers, and a host with busybox.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/vm/lib/kernel.sh
. "$top/tests/vm/lib/kernel.sh"

source="$scratch/with space"
out=$scratch/build

build() {
	make -C "$source" -s -j "$(nproc)" "$@"
}

machines() {
	find "$1" -type f -exec readelf -h {} + 2>/dev/null | sed -n 's/ *Machine: *//p' | sort -u
}

test_cross_install() {
	must 'a native build works in a directory with a space' build SMALL=1 CFLAGS=-O0 user
	check 'so does a cross install after it' build CROSS_COMPILE=aarch64-linux-gnu- CFLAGS=-O0 \
		PREFIX=/opt/p "DESTDIR=$scratch/it's cross" install
	is 'which ships no native program' "$(machines "$scratch/it's cross")" AArch64
	check "propd reads the prefix's propd.conf" grep -q /opt/p/etc/sysprops/propd.conf \
		"$scratch/it's cross/opt/p/sbin/propd"
	build "DESTDIR=$scratch/again" install-strip >/dev/null
	is 'a later install takes what was built' "$(machines "$scratch/again")" AArch64
	build "DESTDIR=$scratch/again" uninstall >/dev/null
	is 'uninstall removes the one program and its links' "$(find "$scratch/again" ! -type d)" ''
}

test_kbuild() {
	prepare_machine "$arch"
	prepare_kernel 6.1
	run build "KDIR=$kernel_headers" modules
	like 'Kbuild takes no path with a space, and make says so' "$status $stderr" \
		'2 *path of O must not hold a space*'

	mkdir "$scratch/busybox"
	ln -s /bin/busybox "$scratch/busybox/find"
	ln -s /bin/busybox "$scratch/busybox/ln"
	PATH=$scratch/busybox:$PATH check "the module builds with busybox's find and ln" \
		build "KDIR=$kernel_headers" "O=$out" modules
	like 'CC reaches Kbuild' "$(build -n "KDIR=$kernel_headers" "O=$out" CC=other-cc modules 2>&1)" \
		"*-C $kernel_headers *CC='other-cc'*"
	like 'so does LLVM' "$(build -n "KDIR=$kernel_headers" "O=$out" LLVM=-14 modules 2>&1)" \
		"*-C $kernel_headers *LLVM='-14' CC='clang-14'*"
}

# compiles_module VERSION: prints how often main.c is compiled, by a compiler that claims that version.
compiles_module() {
	: >"$scratch/calls"
	CLAIMED=$1 build "KDIR=$kernel_headers" "O=$scratch/upgraded" "KERNEL_CC=$scratch/cc" modules \
		>/dev/null 2>&1 && grep -c 'kmod/main\.c$' "$scratch/calls"
}

test_compiler_upgrade() {
	cat >"$scratch/cc" <<END
#!/bin/sh
echo "\$*" >>$scratch/calls
[ "\$1" != --version ] || exec echo "gcc \$CLAIMED"
exec ${kernel_cross}gcc "\$@"
END
	chmod +x "$scratch/cc"
	is 'the module is compiled once for each version of its compiler' \
		"$(compiles_module 1) $(compiles_module 1) $(compiles_module 2) $(compiles_module 2)" '1 0 1 0'
}

# As on a kernel whose calls for labels have a form that no probe knows.
test_unknown_selinux_calls() {
	local dir

	dir=$(echo "$out"/modules/*)
	sed -i /HAVE_SECCTX/d "$dir/kmod/probed.h"
	rm "$dir/sysprops.ko"
	check 'the module builds without the calls for labels' build "KDIR=$kernel_headers" "O=$out" modules
	install -D "$dir/sysprops.ko" "$scratch/unknown/lib/modules/sysprops.ko"

	run in_test_guest --root "$scratch/unknown" --no-selinux -- 'setprop a 1 && getprop a'
	is 'it works without SELinux' "$status $stdout$stderr" '0 1'
	run in_test_guest --root "$scratch/unknown" --skip propd -- 'dmesg | grep sysprops:; setprop a 1'
	like 'with SELinux it refuses root, and says why' "$status $stdout" \
		"1 *cannot ask this kernel's SELinux*"
}

# As on Android's kernels and Rockchip's.
test_vfs_namespace() {
	local headers=$scratch/android namespace

	mkdir "$headers"
	find "$kernel_headers/" -mindepth 1 -maxdepth 1 ! -name Module.symvers -exec ln -s {} "$headers" \;
	for namespace in UNKNOWN ANDROID_GKI_VFS_EXPORT_ONLY \
		VFS_internal_I_am_really_a_filesystem_and_am_NOT_a_driver; do
		sed "/\tiput\t/s/\$/$namespace/" "$kernel_headers/Module.symvers" >"$headers/Module.symvers"
		rm -f "$scratch"/namespaced/modules/*/{sysprops.ko,Module.symvers}
		run build "KDIR=$headers" "O=$scratch/namespaced" modules
		if [[ $namespace == UNKNOWN ]]; then
			like 'a namespace that is not imported fails the build' "$stderr" '*does not import it*'
		else
			# Kbuild says this of every module built against headers alone.
			is "the module builds where the VFS is in $namespace" \
				"$status $(grep -v '^Skipping BTF generation' <<<"$stderr")" '0 '
		fi
	done
}

test_small_system() {
	run env "O=$suite_build" "$top/tests/bench/size" "$scratch/small"
	note "$stdout KiB" "$stderr"
	must 'the small system fits in 500 KiB' test "$stdout" -le 500

	mkdir -p "$scratch/root/small"
	cp -a "$scratch/small/." "$scratch/root/small/"
	printf 'on property:persist.a=*\n    setprop b ${persist.a}${ro.c}\n' \
		>"$scratch/root/small/etc/sysprops/rc.d/a.rc"
	echo ro.c=2 >"$scratch/root/small/etc/sysprops/c.prop"
	run in_test_guest --arch arm64 --no-selinux --skip module --root "$scratch/root" -- '
		rm /usr/bin/*prop* && cp -a /small/* / && depmod && /etc/init.d/S10propd start &&
		setprop persist.a 1 && propctl wait b 12 --timeout 120 &&
		/etc/init.d/S10propd stop && rmmod sysprops && /etc/init.d/S10propd start &&
		getprop persist.a'
	is 'on arm64 it loads a prop file, saves a value and runs a trigger' "$status $stdout$stderr" '0 1'
}

arch=x86_64
need_lists "$top"/tests/vm/packages/{libraries,guest}.txt
need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross
copy_source "$source"
test_cross_install
test_kbuild
test_compiler_upgrade
test_unknown_selinux_calls
test_vfs_namespace
test_small_system
finish
