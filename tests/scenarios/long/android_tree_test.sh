#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016
# The getprop and setprop of an extracted Android system, $SYSPROPS_ANDROID_ROOT, use the store.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/scenarios/lib/manual.sh
. "$top/tests/scenarios/lib/manual.sh"

if [[ -z ${SYSPROPS_ANDROID_ROOT:-} ]]; then
	skip "Android's own getprop and setprop" 'SYSPROPS_ANDROID_ROOT is unset'
	finish
fi
for system in "$SYSPROPS_ANDROID_ROOT"{/system/system,/system,}; do
	[[ ! -f $system/build.prop ]] || break
done
must 'the tree has a build.prop' test -f "$system/build.prop"
root=$scratch/root

# Archives turn a link into a file that holds its target.
program_for() {
	local path=$system/bin/$1

	if [[ -L $path ]]; then
		path=$system/bin/$(basename "$(readlink "$path")")
	elif (($(wc -c <"$path") < 256)); then
		path=$system/bin/$(basename "$(cat "$path")")
	fi
	echo "$path"
}

# stage FILE DESTINATION: with all that it loads. From Android 10 the plain names lead into an APEX.
stage() {
	local name directory

	install -D "$1" "$root$2"
	for name in $(LC_ALL=C readelf -dlW "$1" |
		sed -n -e 's/.*(NEEDED).*\[\(.*\)\]/\1/p' -e 's|.*interpreter: .*/\(.*\)\]|\1|p'); do
		directory=$lib
		[[ $name != linker* ]] || directory=bin
		[[ ! -e $root/system/$directory/$name ]] || continue
		if [[ -f $system/$directory/bootstrap/$name ]]; then
			stage "$system/$directory/bootstrap/$name" "/system/$directory/$name"
		elif [[ -f $system/$directory/$name ]]; then
			stage "$system/$directory/$name" "/system/$directory/$name"
		fi
	done
}

header=$(LC_ALL=C readelf -h "$(program_for getprop)")
lib=lib arch=arm64
[[ $header != *ELF64* ]] || lib=lib64
[[ $header != *@(X86-64|80386)* ]] || arch=x86_64
for name in getprop setprop; do
	stage "$(program_for $name)" /system/bin/$name
done

sdk=$(sed -n 's/^ro.build.version.sdk=\([0-9]*\).*/\1/p' "$system/build.prop" | head -n 1)
release=$(sed -n 's/^ro.build.version.release=\([0-9.]*\).*/\1/p' "$system/build.prop" | head -n 1)
note "Android $release, SDK $sdk, $arch"
formats=()
((sdk < 24)) || formats+=(directory)
((sdk < 19)) || formats+=(file)
# Android 4.4 misreads the table, and 8 dropped it.
((sdk > 25 || sdk == 19)) || formats+=(flat)

cat >"$root/steps" <<'END'
format=$1 release=$2
android() { propctl android -- "$@" 2>/dev/null; }
as_app() { android runas 10000 u:r:untrusted_app:s0 "$@"; }
record() { printf '%s=%s\n' "$1" "$2" >>/out/$format; }
configure() {
	printf '%s\n' "android_area = $1" "android_area_format = $format" "android_version = $release" \
		'contexts_files = /property_contexts' >/etc/sysprops/propd.conf
	[ $format = directory ] || echo 'read_control = off' >>/etc/sysprops/propd.conf
}

configure /dev/shm/$format
guest reload
setprop test.a ours
setprop ro.ril.a radio
setprop test.secret.a hidden
setprop test.a.name.of.more.than.thirty.two.bytes long
setprop ro.test.long "$(printf %0200d 0)"
record get "$(as_app /system/bin/getprop test.a) $(android /system/bin/getprop ro.ril.a)"
record secret "$(android /system/bin/getprop test.secret.a)/$(as_app /system/bin/getprop test.secret.a)"
record long_name "$(android /system/bin/getprop | grep -c '^\[test.a.name.*\]: \[long\]')"
record long_value "$(android /system/bin/getprop ro.test.long | tr -d '\n' | wc -c)"
record set "$(as_app sh -c '/system/bin/setprop test.b theirs && /system/bin/getprop test.b') $(getprop test.b)"
as_app /system/bin/setprop sys.b refused
record refused "$? $(getprop sys.b)"
setprop --delete test.a
record deleted "$(android /system/bin/getprop test.a)"
[ $format != directory ] || record type "$(android /system/bin/getprop -T test.typed.int)"
android /system/bin/getprop | grep -v '\.long\]\|\.name\.\|: \[\]$' | sort >/out/$format.theirs
getprop | grep -v '\.long\]\|\.name\.\|: \[\]$' | sort >/out/$format.ours

configure /dev/__properties__
guest reload devices=sysprops
setprop test.c beside
[ $format = flat ] && through=android || through=
record beside "$($through /system/bin/getprop test.c 2>/dev/null)"
guest unload-module
rm -r /dev/__properties__
END

must 'the guest runs them' in_test_guest --arch $arch --root "$root" --out "$scratch/out" -- \
	"for format in ${formats[*]}; do sh /steps \$format $release; done"

for format in "${formats[@]}"; do
	got() {
		sed -n "s/^$1=//p" "$scratch/out/$format"
	}

	is "$format: getprop reads our sets" "$(got get)" 'ours radio'
	is "$format: setprop reaches the store, and is read back at once" "$(got set)" 'theirs theirs'
	is "$format: a delete is followed" "$(got deleted)" ''
	check "$format: the listing is not empty" grep -q '^\[test.b\]' "$scratch/out/$format.theirs"
	check "$format: and equals ours" diff "$scratch/out/$format".{ours,theirs}
	is "$format: both kinds of program work side by side" "$(got beside)" beside
	if ((sdk >= 26)); then
		is "$format: a refused setprop fails" "$(got refused)" '1 '
	else
		like "$format: a refused setprop changes nothing" "$(got refused)" '* '
	fi
	if ((sdk >= 26)) && [[ $format != flat ]]; then
		is "$format: a long name is listed" "$(got long_name)" 1
	else
		is "$format: a long name is left out" "$(got long_name)" 0
	fi
	is "$format: a long value is whole from Android 9, and else the notice" "$(got long_value)" \
		$((sdk >= 28 ? 200 : 50))
	[[ $format == directory ]] || continue
	is "$format: the policy keeps a secret from an app" "$(got secret)" hidden/
	((sdk < 28)) || is "$format: getprop -T gives the type" "$(got type)" int
done

# The recipe is for the releases that read a directory.
if ((sdk >= 24)); then
	recipe=$(part recipes.md "A vendor's Android binary" |
		sed "s/android_version = 12/android_version = $release/")
	set_up_board "$root"
	as_script <<<"$recipe" >"$root/steps"
	run in_test_guest --arch $arch --no-selinux --skip propd --root "$root" -- \
		'. /board.sh && /etc/init.d/S10propd start && . /steps'
	is "the manual's recipe prints what it shows" "$stdout$stderr" "$(blocks console <<<"$recipe")"
fi
finish
