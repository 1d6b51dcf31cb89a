// SPDX-License-Identifier: MIT
/* A request means the same however it is cut into pieces, and its strings end within their room. */
#include <stdlib.h>
#include <string.h>

#include "parse/wire.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wire_request whole = {}, pieces = {};
	bool ended = wire_feed(&whole, data, size), pieces_ended = false;

	for (size_t at = 0, len; at < size; at += len) {
		len = 1 + data[at] % 7u;
		len = len < size - at ? len : size - at;
		pieces_ended = wire_feed(&pieces, data + at, len);
	}
	if (ended != pieces_ended || whole.state != pieces.state ||
	    strcmp(whole.name, pieces.name) != 0 || strcmp(whole.value, pieces.value) != 0)
		abort();
	if (whole.name[sizeof(whole.name) - 1] || whole.value[sizeof(whole.value) - 1])
		abort();
	if (whole.state == WIRE_COMPLETE ? !wire_result_code(&whole, -SYSPROPS_E_ACL) :
					   !wire_incomplete_code(&whole))
		abort();
	return 0;
}
