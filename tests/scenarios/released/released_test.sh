#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2317 # "must" calls these.
# The release's tools pass the release's tests of them, on this module and daemon, and its example
# works. Each is linked twice: with the released library inside it, and to load this one.

# shellcheck source=tests/scenarios/long/common.sh
. "$(dirname "$0")/../long/common.sh"

RELEASE=30c86a0
TOOLS=(getprop setprop watchprops propctl)
TESTS=({getprop,setprop,watchprops,propctl,propctl_load,refusal}_test.sh)
source=$scratch/source
root=$scratch/root

# link_into DIR: with whatever stands in the static library's place.
link_into() {
	make -s -j "$(nproc)" -C "$source" "${TOOLS[@]/#/build/bin/}" &&
		install -D -t "$1" "${TOOLS[@]/#/$source/build/bin/}" &&
		cc -I"$source"/include{,/uapi} -o "$1/brightness" \
			"$source"/{Documentation/examples/brightness.c,build/lib/libsysprops.a}
}

link_shared_into() {
	make -s -C "$source" build/lib/libsysprops.so.1.0.0 &&
		cp "$source"/build/lib/libsysprops.{so.1.0.0,a} && link_into "$1"
}

if ! git -C "$top" archive --prefix=source/ -o "$scratch/source.tar" $RELEASE 2>/dev/null; then
	skip 'the release' "this copy has no history, so no commit $RELEASE"
	finish
fi
tar -C "$scratch" -xf "$scratch/source.tar"
must 'the release builds' link_into "$root/released/static"
must 'and links with its shared library' link_shared_into "$root/released/shared"
is 'which each program then needs' \
	"$(readelf -d "$root"/released/shared/* | grep -c 'NEEDED.*libsysprops\.so\.1')" 5

install -D -t "$root/tests/selftests" "${TESTS[@]/#/$source/tests/selftests/}" \
	"$(dirname "$0")/example.sh"
for linked in static shared; do
	run in_test_guest --tests '' --root "$root" -- \
		"PATH=/released/$linked:\$PATH run-selftests example.sh ${TESTS[*]}"
	is "$linked: the guest ran" "$status $stderr" '0 '
	while read -r first rest; do
		case "$first $rest" in
		'#: begin '*) file=${rest#* } ;;
		'#: end '*) like "$linked $file ran to its end" "$rest" 'end 0 *' ;;
		'ok '*) pass "$linked $file: ${rest#* - }" ;;
		'not ok '*) fail "$linked $file: ${rest#* - }" ;;
		'# '*) note "$rest" ;;
		esac
	done <<<"$stdout"
done
finish
