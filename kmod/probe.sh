#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# probe.sh SOURCE COMPILER...: prints a header that says which of the source's probes compile.
set -eu

source=$1
shift
set -- "$@" -w -fsyntax-only "$source"

sed -n 's/^#ifdef PROBE_//p' "$source" | while read -r name; do
	if "$@" "-DPROBE_$name" 2>/dev/null; then
		echo "#define HAVE_$name 1"
	fi
done
"$@" -DNO_PROBE
