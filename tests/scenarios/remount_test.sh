#!/bin/bash
# SPDX-License-Identifier: MIT
# Saved values on the file system that $FILE_SYSTEM names; by default vfat, which can do the least.
set -e
here=$(dirname "$0")
# shellcheck source=tests/lib/file_systems.sh
. "$here/../lib/file_systems.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work/root/tests/selftests"
cp "$here/file_systems/steps.sh" "$work/root/tests/selftests/"
make_file_system "${FILE_SYSTEM:=vfat}" "$work/image"
"$here/../vm/run" "${file_system_options[@]}" --root "$work/root" --timeout 1800 -- \
	"sh /tests/selftests/steps.sh $FILE_SYSTEM"
