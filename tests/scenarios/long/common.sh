# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the tests of building and installing share.

# shellcheck source=tests/vm/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../vm/lib/host.sh"
# shellcheck source=tests/tap.sh
. "$top/tests/tap.sh"

# Builds here stand apart from the suite's own; its guests still use that.
suite_build=$build
unset O

# must NAME COMMAND...: a check without which the rest mean nothing.
must() {
	check "$@" || finish
}

# in_test_guest OPTION... -- COMMAND
in_test_guest() {
	O=$suite_build "$top/tests/vm/run" --timeout 1800 "$@"
}

# copy_source DIR
copy_source() {
	mkdir -p "$1"
	tar -C "$top" -c --anchored --exclude=./.git --exclude=./build . | tar -C "$1" -x
}
