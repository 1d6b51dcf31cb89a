# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034,SC2154
# What comes from Debian's linux-source package: checkpatch, the kselftest harness, two kernels.

readonly SOURCE_PACKAGE=linux-source-6.12

# unpack_source [PATH]...: unpacks the kernel's source, or these parts, in the working directory.
unpack_source() {
	unpack "$(dpkg --print-architecture)" "$SOURCE_PACKAGE"
	tar -xf "usr/src/$SOURCE_PACKAGE.tar.xz" -I 'xz -T0' --strip-components=1 \
		"${@/#/$SOURCE_PACKAGE/}"
	rm -r usr/src usr/share
}

fetch_kernel_tools() {
	unpack_source scripts/{checkpatch.pl,const_structs.checkpatch,spelling.txt} \
		tools/testing/selftests/kselftest{,_harness}.h
	# The harness allows a test 30 s, which is too little for KASAN under emulation.
	sed -i 's/^\(#define TEST_TIMEOUT_DEFAULT\) .*/\1 300/' tools/testing/selftests/*_harness.h
}

# Sets checkpatch and kselftest_dir.
prepare_kernel_tools() {
	cached kernel-tools fetch_kernel_tools
	checkpatch=$cache/kernel-tools/scripts/checkpatch.pl
	kselftest_dir=$cache/kernel-tools/tools/testing/selftests
}

# build_kernel NAME: builds allnoconfig and tests/vm/NAME.config, in the working directory.
build_kernel() {
	local config=$top/tests/vm/$1.config lost
	local make=(make ARCH=x86 "CROSS_COMPILE=$kernel_cross")

	unpack_source
	quietly "${make[@]}" "KCONFIG_ALLCONFIG=$config" allnoconfig
	lost=$(grep ^CONFIG_ "$config" | grep -vxFf .config) && die "Kconfig dropped: $lost"
	say "building the $1 kernel, once; follow it in $PWD/build.log"
	"${make[@]}" -j "$(nproc)" >build.log 2>&1 ||
		die "the $1 kernel did not build: $(tail -n 30 build.log)"
}
