// SPDX-License-Identifier: MIT
/* Read rows on a kernel with no security module, which is what they are for. */
#define WITHOUT_SELINUX

#include "read_rows_test.c"
