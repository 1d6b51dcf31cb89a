#!/bin/bash
# SPDX-License-Identifier: MIT
# A clone of the last commit, built and installed as on a board, then run in the guest.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/vm/lib/kernel.sh
. "$top/tests/vm/lib/kernel.sh"

clone=$scratch/clone
stage=$scratch/stage
root=$scratch/root
prefix=$root/opt/sysprops

make_clone() {
	PATH=$scratch/forbidden:$PATH make -C "$clone" -s -j "$(nproc)" KDIR="$kernel_headers" "$@"
}

# A board has none of these, and its build must not miss them.
forbid_test_tools() {
	mkdir "$scratch/forbidden"
	for tool in qemu-system-x86_64 apt-get dpkg-query clang secilc busybox cpio; do
		printf '#!/bin/sh\necho %s >>%s\nexit 1\n' "$tool" "$scratch/used" >"$scratch/forbidden/$tool"
		chmod +x "$scratch/forbidden/$tool"
	done
	touch "$scratch/used"
}

list_files() {
	(cd "$1" && find . ! -type d | sort)
}

test_destdir() {
	local file

	must 'make install works with DESTDIR' make_clone install DESTDIR="$stage"
	for file in usr/local/{bin/{getprop,setprop,watchprops,propctl},sbin/propd{,-android}} \
		usr/local/lib/{libsysprops.{a,so,so.1},systemd/system/propd.service} \
		usr/local/{include/linux/sysprops.h,share/man/man1/getprop.1} etc/sysprops/propd.conf; do
		check "it installs $file" test -s "$stage/$file"
	done
	is 'no file mentions DESTDIR, or keeps a placeholder' \
		"$(grep -rlIE "$stage|@[A-Z]+@" "$stage")" ''
	like 'the soname has a version' "$(readelf -d "$stage/usr/local/lib/libsysprops.so")" \
		'*soname: ?libsysprops.so.1?*'

	echo 'debug. group=adm' >>"$stage/etc/sysprops/acl"
	make_clone install DESTDIR="$stage" >/dev/null
	check 'a second install keeps a changed setting' grep -x 'debug. group=adm' "$stage/etc/sysprops/acl"
	check 'make uninstall works' make_clone uninstall DESTDIR="$stage"
	is 'it leaves only the file that was changed' "$(list_files "$stage")" ./etc/sysprops/acl

	run make_clone install PREFIX=relative
	like 'a relative PREFIX is refused' "$status $stderr" '2 *PREFIX must be an absolute path*'
}

test_module() {
	check 'make modules_install works' make_clone modules_install DESTDIR="$stage"
	like 'the module is under the release of its kernel' "$(list_files "$stage/lib")" \
		'./modules/6.1.*/updates/sysprops.ko'
	cp -r "$stage/lib" "$root/"
	make_clone modules_uninstall DESTDIR="$stage"
	is 'make modules_uninstall removes it' "$(list_files "$stage/lib")" ''
}

# shellcheck disable=SC2046 # pkg-config prints words.
test_prefix() {
	must 'make install works with a PREFIX of its own' make_clone install PREFIX="$prefix" INIT=busybox
	is 'building and installing call no test tool' "$(cat "$scratch/used")" ''
	is 'they leave the checkout clean' "$(git -C "$clone" status --porcelain)" ''
	rm -rf "$clone"

	export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
	must 'the example compiles through pkg-config' cc -Wall -Wextra -Werror \
		-o "$prefix/bin/brightness" "$prefix/share/doc/sysprops/examples/brightness.c" \
		$(pkg-config --cflags --libs sysprops) -Wl,-rpath,"$prefix/lib"
	check "so do Android's headers" cc -fsyntax-only -xc /dev/null $(pkg-config --cflags sysprops) \
		-include sys/system_properties.h -include cutils/properties.h
}

test_in_guest() {
	local script

	# The prefix has the same path in the guest, whose own tools come last on PATH.
	mkdir -p "$scratch/overlay$prefix"
	cp -a "$prefix/." "$scratch/overlay$prefix/"
	cp -r "$root/lib" "$scratch/overlay/"
	script="PATH=$prefix/bin:\$PATH prefix=$prefix; $(cat "$top/tests/scenarios/long/install/board.sh")"
	run in_test_guest --no-selinux --skip module --root "$scratch/overlay" -- "$script"
	is 'the installed files work in the guest' "$stdout$stderr" \
		"$(cat "$top/tests/scenarios/long/install/board.expected")"
}

if ! git -C "$top" rev-parse HEAD >/dev/null 2>&1; then
	skip 'installing from a clone' 'this is not a git checkout'
	finish
fi
need_lists "$top"/tests/vm/packages/{libraries,guest}.txt
prepare_machine x86_64
prepare_kernel 6.1
forbid_test_tools
mkdir "$root"

must 'the repository clones' git clone -q "file://$top" "$clone"
must 'make builds userspace and the module' make_clone
test_destdir
test_module
test_prefix
test_in_guest
finish
