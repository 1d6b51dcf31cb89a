# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034,SC2154
# What differs between the guest's architectures, and the libraries to cross-build for one.

# select_arch NAME: sets the variables that describe an architecture.
select_arch() {
	arch=$1
	case $arch in
	x86_64)
		debian_arch=amd64 flavour=amd64 kernel_arch=x86 triplet=x86_64-linux-gnu
		qemu=qemu-system-x86_64 qemu_package=qemu-system-x86
		machine=(-machine pc -bios qboot.rom -cpu 'qemu64,+rdrand,+smep,+smap')
		console=ttyS0 boot_image=bzImage
		;;
	arm64)
		debian_arch=arm64 flavour=arm64 kernel_arch=arm64 triplet=aarch64-linux-gnu
		qemu=qemu-system-aarch64 qemu_package=qemu-system-arm
		# This core has 16 KiB pages and AArch32, and no pointer signing, which emulates slowly.
		machine=(-machine virt -cpu cortex-a76)
		console=ttyAMA0 boot_image=Image
		;;
	armhf)
		debian_arch=armhf flavour=armmp kernel_arch=arm triplet=arm-linux-gnueabihf
		qemu=qemu-system-arm qemu_package=qemu-system-arm
		machine=(-machine 'virt,highmem=off' -cpu cortex-a15)
		console=ttyAMA0 boot_image=zImage
		;;
	*)
		die "unknown architecture '$arch': choose x86_64, arm64 or armhf"
		;;
	esac

	host_arch=$(dpkg --print-architecture)
	if [[ $debian_arch == "$host_arch" ]]; then
		cross='' sysroot='' arch_build=$build
	else
		cross=$triplet- arch_build=$build/$arch
		sysroot=$cache/sysroot/$arch-$(read_lists "$top/tests/vm/sysroot.txt" | cksum | cut -d' ' -f1)
	fi
}

fetch_sysroot() {
	local packages link

	mapfile -t packages < <(read_lists "$top/tests/vm/sysroot.txt")
	unpack "$debian_arch" "${packages[@]}"
	find . -type l -lname '/*' | while read -r link; do
		ln -sfn "$PWD$(readlink "$link")" "$link"
	done
}

# Installs the emulator and compiler, and sets make_arguments to build for the architecture.
prepare_arch() {
	local libraries=$sysroot/usr/lib/$triplet

	make_arguments=("O=$(realpath -m --relative-base="$top" "$arch_build")")
	if [[ -z $cross ]]; then
		need_packages "$qemu_package"
		return
	fi

	need_packages "$qemu_package" "gcc-${triplet/_/-}" "libc6-dev-$debian_arch-cross"
	cached "${sysroot#"$cache"/}" fetch_sysroot
	make_arguments+=(
		"ARCH=$kernel_arch" "CROSS_COMPILE=$cross"
		"PKG_CONFIG=env PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$libraries/pkgconfig pkg-config"
		"CPPFLAGS=-isystem $sysroot/usr/include -isystem $sysroot/usr/include/$triplet"
		"LDFLAGS=-L$libraries -Wl,-rpath-link,$libraries:$sysroot/lib/$triplet"
	)
}
