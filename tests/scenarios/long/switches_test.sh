#!/bin/bash
# SPDX-License-Identifier: MIT
# Each optional dependency can be left out, and the programs can be linked statically.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"

out=$scratch/build

# SWITCH LIBRARY HEADER...
switches=(
	'WITH_SELINUX libselinux selinux/selinux.h selinux/label.h selinux/restorecon.h'
	'WITH_PROTOBUF libprotobuf-c protobuf-c/protobuf-c.h'
	'WITH_EXPAT libexpat expat.h'
	'WITH_SYSTEMD libsystemd systemd/sd-bus.h'
)

build() {
	make -C "$top" -s -j "$(nproc)" O="$out" CFLAGS='-O0 -Werror' "$@"
}

# propd does not link libsystemd, but opens it by name.
libraries() {
	{
		readelf -d "$@" | grep NEEDED
		grep -aoh 'libsystemd\.so' "$@"
	} | grep -o 'lib[a-z-]*\.so' | sed 's/\.so$//' | sort -u | xargs
}

# hide HEADER...: makes it an error to include these, until the next call.
hide() {
	rm -rf "$scratch/hidden"
	for header; do
		mkdir -p "$(dirname "$scratch/hidden/$header")"
		echo '#error this library is not installed' >"$scratch/hidden/$header"
	done
}

need_lists "$top"/tests/vm/packages/{libraries,guest}.txt

must 'everything builds with every dependency' build user
all=$(libraries "$out"/bin/*)
is 'the library needs libc alone' "$(libraries "$out/lib/libsysprops.so")" libc

for row in "${switches[@]}"; do
	read -r switch library headers <<<"$row"
	like "$switch=1 uses $library" " $all " "* $library *"
	# shellcheck disable=SC2086
	hide $headers
	rm -rf "$out"
	check "$switch=0 builds without its headers" build user "$switch=0" CPPFLAGS="-I$scratch/hidden"
	is "$switch=0 drops $library and no other" "$(libraries "$out"/bin/*)" \
		"$(xargs -n 1 <<<"$all" | grep -vx "$library" | xargs)"
done

must 'everything builds with none' build user WITH_{SELINUX,PROTOBUF,EXPAT,SYSTEMD,ANDROID,SERVICES}=0
build install DESTDIR="$scratch/bare" >/dev/null
is 'an install keeps the switches of the build' "$(libraries "$scratch"/bare/usr/local/*bin/*)" libc
is 'WITH_ANDROID=0 installs no propd-android' "$(ls "$scratch/bare/usr/local/sbin")" propd

mkdir -p "$scratch"/plain/{usr/local/sbin,etc/sysprops/rc.d}
cp "$out/bin/propd" "$scratch/plain/usr/local/sbin/"
printf 'on boot\nstart a\nexec /usr/bin/setprop test.ran 1\nservice a /bin/true\n' \
	>"$scratch/plain/etc/sysprops/rc.d/a.rc"
run in_test_guest --no-selinux --skip propd --root "$scratch/plain" -- '
	/usr/local/sbin/propd &
	propctl wait test.ran 1 --timeout 120 && setprop ctl.start a'
like 'WITH_SERVICES=0 runs actions, and says why it starts no service' "$status $stderr" \
	'1 *start a: propd was built with WITH_SERVICES=0*setprop*WITH_SERVICES=0*'

must 'STATIC=1 builds' build user STATIC=1
is 'its programs need no library' "$(libraries "$out"/bin/*)" ''

# In a root that holds nothing else, as in an initramfs.
mkdir -p "$scratch/root/bare"
cp "$out"/bin/* "$scratch/root/bare/"
run in_test_guest --no-selinux --skip propd --root "$scratch/root" -- '
	mkdir /bare/dev /bare/proc && mount --bind /dev /bare/dev && mount -t proc proc /bare/proc
	chroot /bare /propd 2>/run/propd.log &
	chroot /bare /propctl wait ro.sysprops.ready true --timeout 120 &&
		chroot /bare /setprop test.static works &&
		chroot /bare /getprop test.static || cat /run/propd.log'
is 'they work where there is no library' "$status $stdout$stderr" '0 works'
finish
