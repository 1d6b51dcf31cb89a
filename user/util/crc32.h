/* SPDX-License-Identifier: MIT */
/* The CRC-32 of zlib and Ethernet. */
#ifndef SYSPROPS_UTIL_CRC32_H
#define SYSPROPS_UTIL_CRC32_H

#include <stddef.h>
#include <stdint.h>

/* @crc is 0, or that of the bytes so far. */
uint32_t crc32_add(uint32_t crc, const void *bytes, size_t size);

#endif /* SYSPROPS_UTIL_CRC32_H */
