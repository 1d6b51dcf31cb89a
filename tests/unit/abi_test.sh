#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The header and the shared library against the released interface in tests/fixtures/abi.txt.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

released=tests/fixtures/abi.txt
header=include/uapi/linux/sysprops.h

awk '
	function pin(what, value) {
		print "_Static_assert(" what " == " value ", \"" what "\");"
	}
	BEGIN { print "#include <linux/sysprops.h>" }
	$1 == "constant" { pin($2, $3) }
	$1 == "struct" { pin("sizeof(" (type = "struct " $2) ")", $3) }
	/^\t/ {
		for (i = 1; i <= NF; i++) {
			split($i, member, "=")
			pin("__builtin_offsetof(" type ", " member[1] ")", member[2])
		}
	}' $released >"$scratch/pins.c"

# The few kernel headers that it needs are the same for all four, so the host's serve.
for target in x86_64-linux-gnu i386-linux-gnu aarch64-linux-gnu armv7-linux-gnueabihf; do
	check "numbers and layouts are as released, with no holes, on $target" \
		clang --target=$target -fsyntax-only -Wpadded -Werror -Iinclude/uapi \
		-idirafter "/usr/include/$(cc -print-multiarch)" "$scratch/pins.c"
done

is 'every structure is pinned' "$(sed -n 's/^struct \([a-z_]*\) {$/\1/p' $header | sort)" \
	"$(awk '$1 == "struct" { print $2 }' $released | sort -u)"

is 'the library exports the released symbols and no others' \
	"$(nm -D --defined-only "$SYSPROPS_BUILD/lib/libsysprops.so.1" |
		awk '$2 != "A" && $3 !~ /^__odr_asan/ { print $3 }' | sort)" \
	"$(awk '$1 == "symbol" { print $2 "@@" $3 }' $released | sort)"
like 'under the released name' "$(readelf -d "$SYSPROPS_BUILD/lib/libsysprops.so")" \
	'*soname: \[libsysprops.so.1\]*'
finish
