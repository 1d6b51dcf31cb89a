#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016
# The libbase of Debian's android-platform-tools uses the store when it is built as the manual says.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/common.sh"

# shellcheck disable=SC2317 # cached calls it
fetch_libbase() {
	local state=$PWD/apt
	local apt=(private_apt "$(dpkg --print-architecture)" apt-get -o "Dir::State=$state"
		-o "Dir::Cache=$state" -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-)

	mkdir -p "$state"/{lists,archives}/partial
	release_sources bookworm | sed 's/^deb/deb-src/' >"$state/sources.list"
	quietly "${apt[@]}" update
	quietly "${apt[@]}" source --download-only android-platform-tools
	tar -xf ./*.orig.tar.* --strip-components=3 --wildcards '*/system/core/base/*'
	rm -r apt android-platform-tools_*
}

# build NAME FLAG...: the flags are for properties.cpp and its caller.
# shellcheck disable=SC2317 # must calls it
build() {
	local cxx=(g++ -std=c++17 "-I$base/include")

	"${cxx[@]}" "${@:2}" "-I$top/include" -c -o "$scratch/properties.o" "$base/properties.cpp" &&
		"${cxx[@]}" "${@:2}" -c -o "$scratch/client.o" "$top/tests/fixtures/libbase_client.cc" &&
		"${cxx[@]}" -static-libstdc++ -o "$scratch/root/usr/bin/$1" \
			"$scratch"/{client,properties}.o "$base/parsebool.cpp" "$suite_build/lib/libsysprops.a"
}

need_lists "$top"/tests/vm/packages/*.txt
cached libbase fetch_libbase
base=$cache/libbase/base
mkdir -p "$scratch/root/usr/bin"
must 'the library builds' make -C "$top" -s "O=$suite_build" user
must 'libbase builds as it does for glibc' build private
must 'and with __BIONIC__' build shared -D__BIONIC__

run in_test_guest --root "$scratch/root" -- '
	setprop test.text ours; setprop test.number 0x10
	echo "$(private) [$(getprop test.libbase)]"
	(propctl wait test.libbase set --timeout 120 && setprop test.answer yes) &
	echo "$(shared) [$(getprop test.libbase)]"'
is 'without the definition it has a map of its own' "$status ${stdout%$'\n'*}" '0 unset 0 1 []'
is 'with it, it gets, sets and waits in the store' "${stdout#*$'\n'}" 'ours 16 1 1 [set]'
finish
