#!/bin/bash
# SPDX-License-Identifier: MIT
# What needs programs of the host in the guest: a C++ client, a terminal, strace and bash.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
lib=${O:-build}/lib
root=$scratch/root
strict=(-Iinclude -Wall -Wextra -pedantic -Werror)

tests/vm/run --prepare || exit
check "Android's headers are plain C99" \
	cc -std=c99 "${strict[@]}" -fsyntax-only -include cutils/properties.h -x c /dev/null
is 'the shared library exports every call that they declare' \
	"$(nm -D --defined-only "$lib/libsysprops.so" | grep -o '[_a-z]*propert[_a-z0-9]*' | sort)" \
	"$({ cc -E -P -Iinclude include/cutils/properties.h | grep -o '[_a-z]*propert[_a-z0-9]*' &&
		echo __system_property_area__; } | sort)"
mkdir -p "$root/usr/bin"
check 'C++ written for Android builds' g++ -std=c++11 "${strict[@]}" -static-libstdc++ \
	-o "$root/usr/bin/android_client" tests/fixtures/android_client.cc "-L$lib" -lsysprops

cp tools/completion/propctl "$root/completion"
cat >"$root/complete" <<'END'
. /completion
for COMP_LINE; do
	COMP_POINT=${#COMP_LINE}
	_sysprops "${COMP_LINE%% *}" "${COMP_LINE##*[ :@=]}"
	echo "${COMPREPLY[*]}"
done
END
awk 'BEGIN { for (i = 0; i < 5000; i++) printf "test.many.%d=value %d\n", i, i }' >"$root/many.prop"
cat >"$scratch/commands" <<'END'
cd /out
android_client >client
setprop test.hal@1.0::a 'x
  "test.hal.forged": "v"'
setprop init.svc.web running
/usr/bin/bash /complete 'getprop -Z test.h' 'propctl wait --timeout 1 test.hal@1.0::' \
	'setprop test.cxx ' 'propctl stop w' >completions
setprop test.odd "$(printf 'a\033[2J\n\302\233\303\251')"
SHELL=/bin/sh script -qc 'getprop; getprop test.odd; propctl dump --format protobuf' terminal >/dev/null
propctl load /many.prop
strace -o base getprop --version >/dev/null
strace -o trace getprop >listing
END
check 'the guest runs' tests/vm/run --root "$root" --program strace --program bash \
	--program script --out "$scratch/out" -- "$(cat "$scratch/commands")"
cd "$scratch/out" || exit

is 'the C++ client sets, reads and waits' "$(cat client)" '0x10 16 200 1 1'
is 'completion offers names and services' "$(cat completions)" $'test.hal@1.0::a\na\n\nweb'
is 'a terminal gets control characters escaped' "$(grep -a 2J terminal | tr -d '\r')" \
	'[test.odd]: [a\x1b[2J\n\xc2\x9bé]
a\x1b[2J\n\xc2\x9bé'
check 'and no protobuf' grep -q 'protobuf is binary' terminal

# The calls of the loader and of libc's start are those with which both runs begin.
calls_before_output() {
	sed -n '/^write(1,/q; s/(.*//p' "$1"
}
own=$(paste <(calls_before_output base) <(calls_before_output trace) |
	awk -F '\t' '$1 != $2 { own = 1 } own && $2 != "" { print $2 }' | xargs)
note "getprop's own system calls: $own"
is 'getprop lists 5,000 properties' "$(grep -c '^\[test\.many' listing)" 5000
like 'after opening and mapping the store' "$own" '*open*mmap*'
check 'with at most 10 system calls of its own before any output' test "$(wc -w <<<"$own")" -le 10
finish
