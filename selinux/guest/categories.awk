# SPDX-License-Identifier: MIT
# Prints Android's 1,024 MLS categories, which CIL can only declare one by one.
BEGIN {
	for (i = 0; i < 1024; i++) {
		print "(category c" i ")"
		order = order " c" i
	}
	print "(categoryorder (" order "))"
}
