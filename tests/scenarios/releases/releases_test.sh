#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2317 # The inner shell expands these; "check" calls those.
# Everything builds with no warning in Debian 11 and in Debian's unstable release, each with its own
# kernel headers, compiler and libc.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/../long/common.sh"

host_arch=$(dpkg --print-architecture)

# unpack_system RELEASE: a root to build in. No package is configured, and none needs it.
unpack_system() {
	local from=$host_arch@$1 packages

	update_lists "$from"
	mapfile -t packages < <(private_apt "$from" apt-get -s install --no-install-recommends \
		base-files bash coreutils dash diffutils findutils gawk gcc grep libc6-dev make musl-tools \
		pkg-config sed "linux-headers-$host_arch" libexpat1-dev libprotobuf-c-dev libselinux-dev \
		libsystemd-dev |
		awk '$1 == "Inst" && $2 !~ /^linux-(image|binary|modules)/ { print $2 }')
	((${#packages[@]})) || die "apt cannot choose the packages for $1"
	unpack "$from" "${packages[@]}"
	ln -sf gawk usr/bin/awk
	ln -sf gcc usr/bin/cc
	[[ -e usr/bin/pkg-config ]] || ln -sf pkgconf usr/bin/pkg-config
	rm -f usr/src/linux-headers-*/vmlinux
	mkdir -p dev proc tmp work
}

# inside ROOT COMMAND: runs in a copy of the source.
inside() {
	unshare --map-root-user --mount sh -c 'mount --rbind /dev "$0/dev" && mount --rbind /proc "$0/proc" &&
		mount --bind "$1" "$0/work" && exec chroot "$0" sh -c "cd /work && $2"' "$1" "$scratch/source" "$2"
}

for release in ${RELEASES:-bullseye sid}; do
	cached "system/$release" unpack_system "$release"
	root=$cache/system/$release
	headers=$(cd "$root" && echo usr/src/linux-headers-*-"$host_arch")
	rm -rf "$scratch/source"
	copy_source "$scratch/source"
	note "$release: ${headers##*/}, $(inside "$root" 'gcc --version' | head -n 1)"

	check "$release: the programs build" inside "$root" "make -s -k -j $(nproc) CFLAGS='-O2 -Werror' user"
	check "$release: so they do for its musl" inside "$root" "mkdir uapi &&
		ln -s /usr/include/linux /usr/include/asm-generic /usr/include/\$(gcc -print-multiarch)/asm uapi &&
		make -s -k -j $(nproc) O=musl CC=musl-gcc 'CPPFLAGS=-isystem uapi' CFLAGS=-Werror \
			SMALL=1 WITH_SERVICES=1 WITH_ANDROID=1 user"
	check "$release: the module builds" inside "$root" \
		"make -s -j $(nproc) KDIR=/$headers KCFLAGS=-Werror modules"
	like "$release: and can ask SELinux" "$(cat "$scratch"/source/build/modules/*/kmod/probed.h)" \
		'*HAVE_NOTIFYSECCTX*HAVE_SECCTX_AS_*'
done
finish
