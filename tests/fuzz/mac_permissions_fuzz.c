// SPDX-License-Identifier: MIT
/* A file that is accepted holds only well-formed signatures, and gives no empty seinfo. */
#include <assert.h>
#include <stdint.h>

#include "parse/apps/mac_permissions.h"

static void check_stanza(const struct mac_permissions *permissions, const struct mac_stanza *stanza)
{
	const struct mac_seinfo *seinfo =
		mac_permissions_match(permissions, &stanza->signatures, "org.example.dialer");

	array_for_each(signature, &stanza->signatures)
		assert(mac_is_signature(*signature));
	assert(!seinfo || seinfo->value[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mac_permissions permissions = {};
	struct diag diag = {};

	mac_permissions_parse(&permissions, "input", data, size, &diag);
	if (!diag.errors)
		array_for_each(stanza, &permissions)
			check_stanza(&permissions, stanza);
	mac_permissions_free(&permissions);
	return 0;
}
