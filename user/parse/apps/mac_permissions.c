// SPDX-License-Identifier: MIT
#include "parse/apps/mac_permissions.h"

#include <string.h>
#include <strings.h>

bool mac_is_signature(const char *text)
{
	size_t len = strlen(text);

	if (text[0] == '@')
		return len > 1;
	return len && len % 2 == 0 && strspn(text, "0123456789abcdefABCDEF") == len;
}

static bool has_signature(const struct strings *signatures, const char *wanted)
{
	array_for_each(signature, signatures)
		if (!strcasecmp(*signature, wanted))
			return true;
	return false;
}

static bool applies(const struct mac_stanza *stanza, const struct strings *signatures)
{
	array_for_each(signature, &stanza->signatures)
		if (!has_signature(signatures, *signature))
			return false;
	return true;
}

const struct mac_seinfo *mac_permissions_match(const struct mac_permissions *permissions,
					       const struct strings *signatures,
					       const char *package)
{
	const struct mac_seinfo *best = NULL;
	size_t best_rank = 0;

	array_for_each(stanza, permissions) {
		if (!applies(stanza, signatures))
			continue;
		array_for_each(seinfo, stanza) {
			size_t rank = 2 * stanza->signatures.count + (seinfo->package ? 2 : 1);

			if (rank <= best_rank ||
			    (seinfo->package && strcmp(seinfo->package, package) != 0))
				continue;
			best = seinfo;
			best_rank = rank;
		}
	}
	return best;
}

void mac_permissions_free(struct mac_permissions *permissions)
{
	array_for_each(stanza, permissions) {
		free(stanza->items);
		strings_free(&stanza->signatures);
	}
	free(permissions->items);
	pool_free(&permissions->strings);
	*permissions = (struct mac_permissions){};
}
