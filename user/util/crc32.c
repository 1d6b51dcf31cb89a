// SPDX-License-Identifier: MIT
#include "util/crc32.h"

#define POLYNOMIAL 0xedb88320u

uint32_t crc32_add(uint32_t crc, const void *bytes, size_t size)
{
	const unsigned char *at = bytes;

	crc = ~crc;
	while (size--) {
		crc ^= *at++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (POLYNOMIAL & -(crc & 1));
	}
	return ~crc;
}
