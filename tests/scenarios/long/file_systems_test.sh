#!/bin/bash
# SPDX-License-Identifier: MIT
# Remounts and power cuts on each file system that the manual lists, or on those that are named.
here=$(dirname "$0")
# shellcheck source=tests/tap.sh
. "$here/../../tap.sh"
# shellcheck source=tests/lib/file_systems.sh
. "$here/../../lib/file_systems.sh"

(($#)) || set -- "${FILE_SYSTEMS[@]}"
for name; do
	export FILE_SYSTEM=$name
	check "$name: every value outlasts a remount" "$here/../remount_test.sh"
	check "$name: and ${POWER_CUTS:-6} power cuts" env "POWER_CUTS=${POWER_CUTS:-6}" "$here/../power_cut_test.sh"
done
finish
