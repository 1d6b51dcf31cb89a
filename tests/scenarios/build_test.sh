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

test_rebuilding
test_messages
test_headers
test_musl
finish
