// SPDX-License-Identifier: MIT
/* A 32-bit program has no 128-bit product, yet must hash as a 64-bit kernel does. */
#undef __SIZEOF_INT128__

#include "area_format_test.c"
