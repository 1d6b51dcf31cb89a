// SPDX-License-Identifier: MIT
#include "util/distance.h"

#include <ctype.h>
#include <string.h>

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

size_t distance(const char *word, size_t len, const char *key)
{
	size_t costs[DISTANCE_KEY_MAX + 1], key_len = strlen(key);

	for (size_t j = 0; j <= key_len; j++)
		costs[j] = j;
	for (size_t i = 0; i < len; i++) {
		size_t diagonal = costs[0]++;

		for (size_t j = 0; j < key_len; j++) {
			size_t changed = diagonal + (tolower((unsigned char)word[i]) != key[j]);

			diagonal = costs[j + 1];
			costs[j + 1] = least(changed, least(costs[j], diagonal) + 1);
		}
	}
	return costs[key_len];
}
