#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317 # "run" and "check" call those.
# The build's settings and messages, the headers under strict compilers, and musl.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/long/common.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"

out=$scratch/build

build() {
	make -C "$top" --no-print-directory O="$out" "$@"
}

# compiles SETTING...: prints how often one file is compiled.
compiles() {
	build "$out/user/util/alloc.o" "$@" | grep -c ' -c '
}

# refuses NAME PATTERN ARGUMENT...
refuses() {
	run build -s "${@:3}"
	like "$1" "$status $stderr" "2 *$2*"
}

test_rebuilding() {
	local setting

	is 'a file is compiled once' "$(compiles) $(compiles)" '1 0'
	for setting in CC=clang CFLAGS=-O1 "CPPFLAGS=-DA='\"\$\$b\"'" LDFLAGS=-s WITH_EXPAT=0; do
		is "and once more with $setting, and without" \
			"$(compiles "$setting") $(compiles "$setting") $(compiles)" '1 0 1'
	done
	is 'y and yes mean 1, and off means 0' "$(compiles WITH_SELINUX=y WITH_EXPAT=yes STATIC=off)" 0
	is 'a changed header counts however the directory is spelt' \
		"$(out=$out/../build compiles -n) $(out=$out/../build compiles -n -W user/util/alloc.h)" '0 1'
}

# fake_kernel RELEASE: headers whose Kbuild only prints its goal and what it was given.
fake_kernel() {
	mkdir -p "$scratch/$1/include/generated"
	echo "#define UTS_RELEASE \"$1\"" >"$scratch/$1/include/generated/utsrelease.h"
	# shellcheck disable=SC2016 # make expands these.
	printf 'LD = ld\nmodules modules_install:\n\t@echo $@ %s %s\n' "$1" \
		'$(ARCH) $(LD) $(KCFLAGS) $(KCPPFLAGS) $(CFLAGS_MODULE) $(EXTRA)' >"$scratch/$1/Makefile"
}

kbuild() {
	out=$scratch/module build -s "DESTDIR=$scratch/root" "$@" 2>&1
}

test_module_flags() {
	local one=("KDIR=$scratch/one" modules)

	is 'the module is built once' "$(kbuild "${one[@]}")|$(kbuild "${one[@]}")" 'modules one ld|'
	is "not again for an SDK's environment" \
		"$(CC='gcc -m64' LD='ld --sysroot=/sdk' CFLAGS=-O1 LDFLAGS=-Wl,-O1 kbuild "${one[@]}")" ''
	is 'but for KCFLAGS in the environment, once' \
		"$(KCFLAGS=-DX kbuild "${one[@]}")|$(KCFLAGS=-DX kbuild "${one[@]}")" 'modules one ld -DX|'
	is 'and without them' "$(kbuild "${one[@]}")" 'modules one ld'
	is 'and for KCPPFLAGS' "$(kbuild "${one[@]}" KCPPFLAGS=-DY)" 'modules one ld -DY'
}

test_module_install() {
	local built='one arm64 gold -DX=a,b -Os 1'

	KCFLAGS=-DX=a,b kbuild "KDIR=$scratch/one" ARCH=arm64 LD=gold SMALL=1 KBUILD_FLAGS=EXTRA=1 \
		modules >/dev/null
	is 'modules_install takes the kernel, tools and flags of the last build' \
		"$(kbuild modules_install)" "modules_install $built"
	is 'also if it is given that kernel' "$(kbuild "KDIR=$scratch/one/" modules_install | tail -n 1)" \
		"modules_install $built"
	like 'modules_uninstall takes that kernel too' "$(kbuild -n modules_uninstall)" '*/lib/modules/one/*'
	kbuild "KDIR=$scratch/two" "MODULE_DIR=$scratch/apart" modules >/dev/null
	is "a build for the tests' guest does not count" "$(kbuild modules_install)" "modules_install $built"
	is 'flags that it is given win' "$(kbuild KCFLAGS=-DZ SMALL=0 modules_install | xargs)" \
		'modules one arm64 gold -DZ 1 modules_install one arm64 gold -DZ 1'
	is 'another kernel gets none of those settings' "$(kbuild "KDIR=$scratch/two" modules_install | xargs)" \
		'modules two ld modules_install two ld'
}

# installs SETTING...: prints which of the optional files an install would take.
installs() {
	build -n LOWDOWN= KERNEL_DOC= "DESTDIR=$scratch/root" install "$@" |
		grep -oE ':/usr/local/[a-z/]*/(building\.md|sysprops\.pc|propd-android)' | sed 's|.*/||' | sort | xargs
}

test_install_switches() {
	compiles >/dev/null
	is 'an install takes everything by default' "$(installs)" 'building.md propd-android sysprops.pc'
	is 'with SMALL=1 it recalls no switch of a full build' "$(installs SMALL=1)" ''
	is 'WITH_DOCS and WITH_HEADERS compile nothing' "$(compiles WITH_DOCS=0 WITH_HEADERS=0)" 0
	is 'but an install recalls them' "$(installs)" propd-android
	is 'unless it is given its own' "$(installs WITH_HEADERS=1)" 'propd-android sysprops.pc'
}

test_messages() {
	refuses 'a switch takes no other word' "WITH_SELINUX must be 1, *not 'maybe'" WITH_SELINUX=maybe
	refuses 'a misspelt switch is refused' 'there is no switch WITH_SELINX' WITH_SELINX=0
	refuses 'a missing compiler is named' "Cannot run the compiler 'absent-gcc'" CROSS_COMPILE=absent-
	refuses 'a space in O is named' 'O must not hold a space' "O=$scratch/a b"
	refuses 'a space in KDIR is named' 'KDIR must not hold a space' 'KDIR=/a b' modules
	refuses 'a space in LIBDIR is named' 'LIBDIR must not hold a space' 'LIBDIR=/a b' install

	mkdir "$scratch/hidden"
	echo '#error' >"$scratch/hidden/expat.h"
	refuses 'a missing library is named, with the way out' 'libexpat1-dev) or set WITH_EXPAT=0' \
		"CPPFLAGS=-I$scratch/hidden" "$out/user/util/alloc.o"
}

test_headers() {
	local compiler

	for compiler in 'gcc -xc -std=c99' 'g++ -xc++ -std=c++11' 'g++ -xc++' 'clang++ -xc++'; do
		# shellcheck disable=SC2086
		check "the headers suit $compiler -pedantic-errors" $compiler -pedantic-errors -Wall \
			-Wextra -Werror -fsyntax-only -I"$top/include" -I"$top/include/uapi" /dev/null \
			-include sysprops.h -include sys/system_properties.h -include cutils/properties.h
	done
}

test_musl() {
	local flags optional

	prepare_musl
	check 'it builds for musl, as one small program' build -s -j "$(nproc)" "${musl_arguments[@]}" \
		SMALL=1 WITH_SERVICES=1 WITH_ANDROID=1 'CFLAGS=-O0 -Werror' user
	like 'which goes by the name of its link' "$("$out/bin/setprop" --help)" 'Usage: setprop *'

	mapfile -t flags < <(build -s print-flags)
	mapfile -t optional < <(find "$top"/{user,tools} -regextype egrep \
		-regex '.*_(selinux|protobuf|expat|systemd)\.c' ! -name '*_no_*')
	check 'the code for the optional libraries compiles for musl' env -C "$top" musl-gcc \
		"${flags[@]}" -isystem "$cache/musl-headers" -Werror -fsyntax-only "${optional[@]}"
}

fake_kernel one
fake_kernel two
test_rebuilding
test_module_flags
test_module_install
test_install_switches
test_messages
test_headers
test_musl
finish
