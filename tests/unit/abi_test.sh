#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The header and the shared library against the released interface in tests/fixtures/abi.txt.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

released=tests/fixtures/abi.txt
header=include/uapi/linux/sysprops.h
library=tests/fixtures/library-abi.txt

# assertions HEADER FILE: C that compiles if the header has what the file pins.
assertions() {
	echo "#include <$1>"
	awk '
		function pin(what, value,    parts) {
			if (split(value, parts, "/") == 3)
				value = "(sizeof(long) == 8 ? " parts[1] " : _Alignof(long long) == 4 ? " \
					parts[2] " : " parts[3] ")"
			print "_Static_assert(" what " == " value ", \"" what "\");"
		}
		$1 == "constant" { pin($2, $3) }
		$1 == "struct" { pin("sizeof(" (type = "struct " $2) ")", $3) }
		/^\t/ {
			for (i = 1; i <= NF; i++) {
				split($i, member, "=")
				pin("__builtin_offsetof(" type ", " member[1] ")", member[2])
			}
		}' "$2"
}

assertions linux/sysprops.h $released >"$scratch/pins.c"
assertions sysprops.h $library >"$scratch/library.c"

# The few kernel headers that it needs are the same for all four, so the host's serve.
for target in x86_64-linux-gnu i386-linux-gnu aarch64-linux-gnu armv7-linux-gnueabihf; do
	check "numbers and layouts are as released, with no holes, on $target" \
		clang --target=$target -fsyntax-only -Wpadded -Werror -Iinclude/uapi \
		-idirafter "/usr/include/$(cc -print-multiarch)" "$scratch/pins.c"
	check "and so are the library's" \
		clang --target=$target -fsyntax-only -ffreestanding -Werror -Iinclude -Iinclude/uapi \
		-idirafter "/usr/include/$(cc -print-multiarch)" "$scratch/library.c"
done

is 'every structure is pinned' "$(sed -n 's/^struct \([a-z_]*\) {$/\1/p' $header | sort)" \
	"$(awk '$1 == "struct" { print $2 }' $released | sort -u)"

is "and every one of the library's" \
	"$(sed -n 's/^struct \([a-z_]*\) {$/\1/p' include/sysprops.h | sort)" \
	"$(awk '$1 == "struct" { print $2 }' $library | sort -u)"
is 'and every number' \
	"$(sed -n -e 's/^#define \(SYSPROPS_[A-Z0-9_]*\) [^"].*/\1/p' \
		-e 's/^\t\(SYSPROPS_[A-Z0-9_]*\)\( = .*\)\?,$/\1/p' $header include/sysprops.h | sort)" \
	"$(awk '$1 == "constant" { print $2 }' $released $library | sort)"

is 'the library exports the released symbols and no others' \
	"$(nm -D --defined-only "$SYSPROPS_BUILD/lib/libsysprops.so.1" |
		awk '$2 != "A" && $3 !~ /^__odr_asan/ { print $3 }' | sort)" \
	"$(awk '$1 == "symbol" { print $2 "@@" $3 }' $released | sort)"
like 'under the released name' "$(readelf -d "$SYSPROPS_BUILD/lib/libsysprops.so")" \
	'*soname: \[libsysprops.so.1\]*'
finish
