# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034,SC2154
# The guest's kernels: Debian's own, unpacked in the cache, or one built from source.

# An uncompressed x86 kernel boots directly, which saves seconds of emulated decompression.
extract_vmlinux() {
	local sectors offset length decompress=(xz -dc --single-stream)

	# The boot protocol's setup_sects, payload_offset and payload_length.
	sectors=$(od -An -tu1 -j $((0x1f1)) -N1 "$1")
	read -r offset length < <(od -An -tu4 -j $((0x248)) -N8 "$1")
	if grep -q '^CONFIG_KERNEL_ZSTD=y' build/.config; then
		decompress=(zstd -dc)
	fi
	# The payload's last four bytes are its size, not part of the stream.
	dd if="$1" iflag=skip_bytes,count_bytes bs=1M status=none \
		skip=$(((sectors + 1) * 512 + offset)) count=$((length - 4)) | "${decompress[@]}"
}

# borrow_kbuild SERIES NAME: a later release's build programs do not run here, so take the host's.
borrow_kbuild() {
	local own

	update_lists "$host_arch"
	own=$(dependency "$host_arch" "linux-headers-$1-$host_arch" "^linux-headers-$1[.]")
	own=$(dependency "$host_arch" "$own" '^linux-kbuild')
	unpack "$host_arch" "$own"
	ln -s "$own" "usr/lib/$2"
}

# fetch_kernel SERIES FLAVOUR [RELEASE]
fetch_kernel() {
	local meta package='' release headers from kbuild

	from=$(archive "$debian_arch${3:+@$3}")
	update_lists "$from"
	for meta in "linux-image-$1-$2" "linux-image-$2"; do
		[[ $package ]] || package=$(dependency "$from" "$meta" "^linux-image-$1[.]")
	done
	[[ $package ]] || die "apt offers no Linux $1 for $2; Debian 12 with security updates does"
	release=${package#linux-image-}
	headers=linux-headers-$release
	kbuild=$(dependency "$from" "$headers" '^linux-kbuild')

	unpack "$from" "$package" "$headers" "$(dependency "$from" "$headers" '-common(-rt)?$')"
	if [[ $from == *@trixie ]]; then
		borrow_kbuild "$1" "$kbuild"
	else
		unpack "$host_arch${3:+@$3}" "$kbuild"
	fi

	ln -s "usr/src/$headers" build
	ln -s "$(find . -type d -path "*/lib/modules/$release")" modules
	sed -i "s| /usr/src/| $PWD/usr/src/|" build/Makefile
	# Another release's kernel names its own compiler.
	[[ $from != *@* ]] ||
		sed -i -e 's/gcc-[0-9]*$/gcc/' -e '/^override CROSS_COMPILE/d' build/.kernelvariables
	# With vmlinux at hand, Kbuild would want pahole to describe the module's types.
	rm -f build/vmlinux
	# The cloud kernel is packed with LZ4, and only its headers are wanted.
	if [[ $arch == x86_64 && $2 != cloud-* ]]; then
		extract_vmlinux "boot/vmlinuz-$release" >image
	else
		ln -s boot/vmlinu[xz]-"$release" image
	fi
}

# use_kernel_tree DIR: takes the kernel from a build directory.
use_kernel_tree() {
	kernel_headers=$1 kernel_modules=$1 kernel_image=$1/arch/$kernel_arch/boot/$boot_image
	[[ -e $kernel_image ]] || die "$1 holds no built kernel for $arch: $kernel_image is missing"
	kernel_id=$(basename "$1")-$(digest <<<"$1")
}

# prepare_kernel NAME: sets kernel_id, kernel_image, kernel_headers and kernel_modules.
prepare_kernel() {
	[[ $arch != riscv64 || $1 == 6.12 || $1 == */* ]] || die "--arch riscv64 needs --kernel 6.12"
	case $1 in
	5.10)
		kernel_id=$1-$arch
		cached "kernel/$kernel_id" fetch_kernel "$1" "$flavour" bullseye
		;;
	6.1 | 6.12)
		kernel_id=$1-$arch
		cached "kernel/$kernel_id" fetch_kernel "$1" "$flavour"
		;;
	6.1-rt)
		kernel_id=$1-$arch
		cached "kernel/$kernel_id" fetch_kernel 6.1 "rt-$flavour"
		;;
	6.12-16k)
		[[ $arch == arm64 ]] || die "the kernel with 16 KiB pages needs --arch arm64"
		kernel_id=$1-$arch
		cached "kernel/$kernel_id" fetch_kernel 6.12 arm64-16k
		;;
	debug | small)
		[[ $arch == x86_64 ]] || die "the $1 kernel is for x86_64"
		need_lists "$top/tests/vm/packages/all/kernel-build.txt"
		kernel_id=$1-$(read_lists "$top/tests/vm/$1.config" | digest)
		cached "kernel/$kernel_id" build_kernel "$1"
		use_kernel_tree "$cache/kernel/$kernel_id"
		kernel_image=$kernel_headers/vmlinux
		return
		;;
	*/*)
		use_kernel_tree "$(realpath -m "$1")"
		return
		;;
	*)
		die "unknown kernel '$1': choose 5.10, 6.1, 6.1-rt, 6.12, 6.12-16k, debug, small or a build directory"
		;;
	esac
	kernel_image=$cache/kernel/$kernel_id/image
	kernel_headers=$cache/kernel/$kernel_id/build
	kernel_modules=$cache/kernel/$kernel_id/modules
}

# collect_module NAME: copies a module and those it needs to the working directory, and appends
# their names to the file "order".
collect_module() {
	local name=${1//-/_} file needed

	[[ ! -e $name.ko ]] || return 0
	! grep -q "/${name//_/[-_]}\.ko$" "$kernel_modules/modules.builtin" || return 0
	file=$(find "$kernel_modules/" \( -name "${name//_/[-_]}.ko" -o -name "${name//_/[-_]}.ko.xz" \) \
		-print -quit)
	[[ $file ]] || die "the kernel has no module named $1"

	xz -dcf "$file" >"$name.ko"
	for needed in $(modinfo -F depends "./$name.ko" | tr , ' '); do
		collect_module "$needed"
	done
	# Checking types and a signature is most of the time that loading takes.
	"${kernel_cross}objcopy" --strip-debug -R .BTF "$name.ko"
	echo "$name" >>order
}

collect_modules() {
	local name

	: >order
	for name; do
		collect_module "$name"
	done
}

# prepare_modules NAME...: sets module_set to a directory of these and all that they need.
prepare_modules() {
	local key

	key=modules/$kernel_id-$({ echo "$@" && stat -Lc %Y "$kernel_image"; } | digest)
	cached "$key" collect_modules "$@"
	module_set=$cache/$key
}
