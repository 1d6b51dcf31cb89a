#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2034,SC2317 # The recipes' own text uses these.
# The make commands of the Buildroot package and the Yocto recipes, without either project.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/vm/lib/kernel.sh
. "$top/tests/vm/lib/kernel.sh"

recipes=$top/dist/yocto/recipes-core/sysprops

# holds NAME DIR FILE...: each is there, and all programs in DIR are for arm64.
holds() {
	check "$1" env -C "$2" ls -L "${@:3}"
	is 'all for the target' \
		"$(find "$2" -type f -exec readelf -h {} + 2>/dev/null | sed -n 's/ *Machine: *//p' | sort -u)" AArch64
}

# A step runs as the recipe of a stamp in the package's build directory.
buildroot_step() {
	make -s -f "$top/dist/buildroot/package/sysprops/sysprops.mk" -j "$(nproc)" \
		--eval "$scratch/br/.stamp: ; \$(SYSPROPS_$1_CMDS)" "$scratch/br/.stamp"
}

buildroot_module() {
	make -s -j "$(nproc)" -C "$kernel_headers" ARCH=arm64 "CROSS_COMPILE=$kernel_cross" \
		"INSTALL_MOD_PATH=$TARGET_DIR" DEPMOD=true INSTALL_MOD_STRIP=1 "PWD=$scratch/br/." \
		"M=$scratch/br/." "$1"
}

test_buildroot() {
	local -x TARGET_DIR=$scratch/target STAGING_DIR=$scratch/staging BR2_PACKAGE_SYSPROPS_SERVICES=y
	local -x TARGET_CONFIGURE_OPTS="CC=${kernel_cross}gcc AR=${kernel_cross}gcc-ar \
		STRIP=${kernel_cross}strip CFLAGS='-O0 -g0' CPPFLAGS=-D_FILE_OFFSET_BITS=64 LDFLAGS="

	copy_source "$scratch/br"
	check 'Buildroot: the programs build' buildroot_step BUILD
	check 'the module builds beside them' buildroot_module modules
	check 'they install for other packages' buildroot_step INSTALL_STAGING
	holds 'with what those need' "$STAGING_DIR" usr/include/sysprops.h usr/lib/libsysprops.so \
		usr/lib/pkgconfig/sysprops.pc
	check 'and on the target' buildroot_step INSTALL_TARGET
	buildroot_module modules_install >/dev/null 2>&1
	holds 'with the init script' "$TARGET_DIR" etc/init.d/S10propd usr/bin/getprop usr/sbin/propd
	is 'and the module, but no header or manual' \
		"$(find "$TARGET_DIR" \( -name '*.ko*' -o -name '*.h' -o -name man \) -printf '%f' | cut -c-11)" \
		sysprops.ko
}

# setting RECIPE NAME: a variable's value, whose ${...} the shell expands as BitBake would.
setting() {
	local file=("$recipes/$1"_*.bb)

	[[ $1 != *.inc ]] || file=("$recipes/$1")
	eval "echo $(sed -e :a -e '/\\$/{N;s/\\\n//;ba}' "${file[0]}" | sed -n "s/^$2 +\?= //p")"
}

# task NAME: runs a task of the programs' recipe.
task() (
	set -e
	eval "$(sed -n "/^do_$1() {/,/^}/p" "$recipes"/sysprops_*.bb)"
	"do_$1"
)

oe_runmake() {
	# shellcheck disable=SC2086
	make -s -j "$(nproc)" -C "$scratch/oe" $EXTRA_OEMAKE "$@"
}

test_yocto_programs() {
	local -x CC="${kernel_cross}gcc -mbranch-protection=standard" AR=${kernel_cross}gcc-ar CFLAGS=-O0
	local prefix=/usr bindir=/usr/bin sbindir=/usr/sbin libdir=/usr/lib64 includedir=/usr/include
	local datadir=/usr/share sysconfdir=/etc localstatedir=/var nonarch_base_libdir=/lib
	local systemd_system_unitdir=/lib/systemd/system PACKAGECONFIG_CONFARGS

	PACKAGECONFIG_CONFARGS=$(sed -n 's/^PACKAGECONFIG\[.*= "[^,]*,\([^,"]*\).*/\1/p' \
		"$recipes"/sysprops_*.bb)
	EXTRA_OEMAKE=$(setting sysprops EXTRA_OEMAKE)
	check 'Yocto: the programs build' task compile
	check 'and install' task install
	holds 'with the unit and the script' "$D" lib/systemd/system/propd.service etc/init.d/propd \
		usr/sbin/propd usr/lib64/libsysprops.so.1
}

# As module.bbclass does, with the kernel's source apart from its build directory.
test_yocto_module() {
	local -x ARCH=arm64 CROSS_COMPILE=$kernel_cross
	local tools=("CC=${kernel_cross}gcc -fuse-ld=bfd" "LD=${kernel_cross}ld.bfd"
		"OBJCOPY=${kernel_cross}objcopy" "STRIP=${kernel_cross}strip" "O=$scratch/kernel"
		KBUILD_EXTRA_SYMBOLS=)

	cp -rL "$kernel_headers/." "$scratch/kernel"
	EXTRA_OEMAKE="KERNEL_SRC=$(echo "$kernel_headers"/../*-common) $(setting sysprops-module EXTRA_OEMAKE)"
	check 'the module builds against KERNEL_SRC' oe_runmake "${tools[@]}" \
		"$(setting sysprops-module MAKE_TARGETS)"
	check 'its symbols are where the recipe says' test -e \
		"$scratch/oe/$(setting sysprops-module MODULES_MODULE_SYMVERS_LOCATION)/Module.symvers"
	check 'it installs' oe_runmake "${tools[@]}" DEPMOD=echo "MODLIB=$D/lib/modules/any" modules_install
	holds 'into MODLIB' "$D" lib/modules/any/updates/sysprops.ko
	is "nothing is built in the kernel's directory" "$(find "$scratch/kernel" -name 'sysprops*')" ''
}

test_yocto() {
	local D=$scratch/image EXTRA_OEMAKE

	mkdir "$scratch/oe"
	# shellcheck disable=SC2046
	(cd "$top" && cp -r $(setting sysprops.inc SYSPROPS_FILES) "$scratch/oe/")
	test_yocto_programs
	test_yocto_module
	check "the licences' sums are right" env -C "$top" md5sum -c \
		<(sed -n 's|^LIC_FILES_CHKSUM = "file://\(.*\);md5=\(.*\)"|\2  \1|p' "$recipes"/*.bb)
}

arch=arm64
need_lists "$top"/tests/vm/packages/guest.txt
prepare_machine "$arch"
prepare_kernel 6.1
test_buildroot
test_yocto
finish
