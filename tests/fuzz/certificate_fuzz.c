// SPDX-License-Identifier: MIT
/* A file gives well-formed signatures, or an error. */
#include <assert.h>
#include <stdint.h>

#include "parse/apps/mac_permissions.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct strings signatures = {};
	struct diag diag = {};
	bool good = mac_add_certificates(&signatures, "input", data, size, &diag);

	assert(good ? signatures.count && !diag.errors : diag.errors);
	array_for_each(signature, &signatures)
		assert(mac_is_signature(*signature));
	strings_free(&signatures);
	return 0;
}
