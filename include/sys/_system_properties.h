/* SPDX-License-Identifier: MIT */
/* Bionic's private header. Today it only leads to the public one, which has all that it had. */
#include <sys/system_properties.h>
