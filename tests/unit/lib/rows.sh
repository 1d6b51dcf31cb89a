# SPDX-License-Identifier: MIT
# shellcheck shell=bash

# rows FILE ARRAY...: the string that starts each row of these tables.
rows() {
	local array

	for array in "${@:2}"; do
		sed -n "/ $array\[[A-Z_]*\] = {\$/,/^};/s/^\t\(\[[A-Z_]*\] = \)\?{ \"\([a-z_]*\)\".*/\2/p" "$1"
	done
}
