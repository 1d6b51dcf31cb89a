# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034,SC2154
# What differs between the guest's architectures, and the libraries to cross-build for one.

declare -rA TRIPLETS=(
	[amd64]=x86_64-linux-gnu [i386]=i686-linux-gnu
	[arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf [riscv64]=riscv64-linux-gnu
)

# archive DEBIAN_ARCH: where its packages are. Debian 13 is the first release with riscv64.
archive() {
	echo "${1/riscv64/riscv64@trixie}"
}

# compiler_prefix DEBIAN_ARCH: installs a cross compiler if one is needed, and prints its prefix.
compiler_prefix() {
	[[ $1 != "$host_arch" ]] || return 0
	need_packages "gcc-${TRIPLETS[$1]/_/-}" "libc6-dev-$1-cross"
	echo "${TRIPLETS[$1]}-"
}

# prepare_machine NAME: describes the machine and its kernel, and installs its emulator.
prepare_machine() {
	case $1 in
	x86_64)
		debian_arch=amd64 compat_arch=i386 flavour=amd64 kernel_arch=x86 boot_image=bzImage
		qemu=qemu-system-x86_64 qemu_package=qemu-system-x86 console=ttyS0
		# The older machine computes its interrupt table in ACPI code, too slowly for KASAN.
		machine=(-machine q35 -bios qboot.rom -cpu 'qemu64,+rdrand,+smep,+smap')
		;;
	arm64)
		debian_arch=arm64 compat_arch=armhf flavour=arm64 kernel_arch=arm64 boot_image=Image
		qemu=qemu-system-aarch64 qemu_package=qemu-system-arm console=ttyAMA0
		# This core has 16 KiB pages and AArch32, but no pointer signing, which emulates slowly.
		machine=(-machine virt -cpu cortex-a76)
		;;
	armhf)
		debian_arch=armhf compat_arch=armhf flavour=armmp kernel_arch=arm boot_image=zImage
		qemu=qemu-system-arm qemu_package=qemu-system-arm console=ttyAMA0
		machine=(-machine 'virt,highmem=off' -cpu cortex-a15)
		;;
	riscv64)
		debian_arch=riscv64 compat_arch=riscv64 flavour=riscv64 kernel_arch=riscv boot_image=Image
		qemu=qemu-system-riscv64 qemu_package=qemu-system-misc console=ttyS0
		machine=(-machine virt)
		;;
	*)
		die "unknown architecture '$1': choose x86_64, arm64, armhf or riscv64"
		;;
	esac

	host_arch=$(dpkg --print-architecture)
	need_packages "$qemu_package"
	kernel_cross=$(compiler_prefix "$debian_arch")
}

fetch_sysroot() {
	local packages link

	mapfile -t packages < <(read_lists "$top/tests/vm/sysroot.txt")
	# A later release's libraries need its libc, and it keeps everything in /usr.
	[[ $(archive "$1") == "$1" ]] || packages+=(libc6)
	unpack "$(archive "$1")" "${packages[@]}"
	[[ -e bin ]] || ln -s usr/bin bin
	find . -type l -lname '/*' | while read -r link; do
		ln -sfn "$PWD$(readlink "$link")" "$link"
	done
}

# prepare_userland DEBIAN_ARCH: sets sysroot, user_build, library_dirs and make's user_arguments.
prepare_userland() {
	local triplet=${TRIPLETS[$1]} cross name
	local multiarch=${triplet/i686/i386}

	cross=$(compiler_prefix "$1")
	sysroot='' user_build=$build user_arguments=()
	if [[ $cross ]]; then
		name=sysroot/$1-$(read_lists "$top/tests/vm/sysroot.txt" | digest)
		cached "$name" fetch_sysroot "$1"
		sysroot=$cache/$name user_build=$build/$1
	fi
	library_dirs=("$sysroot/usr/lib/$multiarch" "$sysroot/lib/$multiarch" "/usr/$triplet/lib")

	[[ -z $cross ]] || user_arguments=(
		"CROSS_COMPILE=$cross" PKG_CONFIG=pkg-config "PKG_CONFIG_SYSROOT_DIR=$sysroot"
		"PKG_CONFIG_LIBDIR=${library_dirs[0]}/pkgconfig"
		"CPPFLAGS=-isystem $sysroot/usr/include -isystem $sysroot/usr/include/$multiarch"
		"LDFLAGS=-L${library_dirs[0]} -Wl,-rpath-link,${library_dirs[0]}:${library_dirs[1]}"
	)
	[[ $(archive "$1") == "$1" ]] || user_arguments[-1]+=' -Wl,--allow-shlib-undefined'
	user_arguments+=("O=${O:-build}${cross:+/$1}")
}

# musl-gcc searches only its own headers, so it is lent these, which do not depend on the libc.
link_headers() {
	ln -s /usr/include/{linux,asm-generic,"$(gcc -print-multiarch)/asm"} .
	ln -s /usr/include/{selinux,sepol,protobuf-c,systemd,expat*.h} .
}

# Sets musl_arguments, for make. Debian has none of the optional libraries for musl.
prepare_musl() {
	need_packages musl-tools
	cached musl-headers link_headers
	musl_arguments=(CC=musl-gcc "CPPFLAGS=-isystem $cache/musl-headers"
		WITH_{SELINUX,PROTOBUF,EXPAT,SYSTEMD}'=0')
}

# In place of prepare_userland, on the host's architecture.
prepare_musl_userland() {
	prepare_userland "$host_arch"
	prepare_musl
	user_build=$build/musl user_arguments=("${musl_arguments[@]}" "O=${O:-build}/musl")
	library_dirs=("/usr/lib/${TRIPLETS[$host_arch]/gnu/musl}" "${library_dirs[@]}" /lib)
}
