// SPDX-License-Identifier: MIT
#include "parse/wire.h"

#include <common/syntax.h>

#include "util/alloc.h"

#define V1_NAME_SIZE 32
#define V1_VALUE_SIZE 92
#define V2_STRING_MAX 65535

/* @size bytes come on the wire, of which the first @kept go to @bytes. */
struct field {
	char *bytes;
	size_t size;
	size_t kept;
};

static bool has_fixed_fields(const struct wire_request *request)
{
	return request->command >= WIRE_COMMAND_V1 && request->command <= WIRE_COMMAND_LIST;
}

static struct field string_field(const struct wire_request *request, char *bytes, size_t room,
				 size_t v1_size)
{
	if (has_fixed_fields(request))
		return (struct field){ bytes, v1_size, v1_size - 1 };
	return (struct field){ bytes, request->string_len, room - 1 };
}

static struct field current_field(struct wire_request *request)
{
	switch (request->state) {
	case WIRE_AT_COMMAND:
		return (struct field){ (char *)&request->command, 4, 4 };
	case WIRE_AT_NAME:
		return string_field(request, request->name, sizeof(request->name), V1_NAME_SIZE);
	case WIRE_AT_VALUE:
		return string_field(request, request->value, sizeof(request->value), V1_VALUE_SIZE);
	default:
		return (struct field){ (char *)&request->string_len, 4, 4 };
	}
}

static enum wire_state next_state(const struct wire_request *request)
{
	switch (request->state) {
	case WIRE_AT_COMMAND:
		if (has_fixed_fields(request))
			return WIRE_AT_NAME;
		return request->command == WIRE_COMMAND_V2 ? WIRE_AT_NAME_LEN : WIRE_MALFORMED;
	case WIRE_AT_NAME_LEN:
		return request->string_len > V2_STRING_MAX ? WIRE_MALFORMED : WIRE_AT_NAME;
	case WIRE_AT_NAME:
		return has_fixed_fields(request) ? WIRE_AT_VALUE : WIRE_AT_VALUE_LEN;
	case WIRE_AT_VALUE_LEN:
		return request->string_len > V2_STRING_MAX ? WIRE_MALFORMED : WIRE_AT_VALUE;
	default:
		return WIRE_COMPLETE;
	}
}

bool wire_feed(struct wire_request *request, const void *bytes, size_t len)
{
	const char *at = bytes;

	while (request->state < WIRE_COMPLETE) {
		struct field field = current_field(request);
		bool is_v2_string = !has_fixed_fields(request) && (request->state == WIRE_AT_NAME ||
								   request->state == WIRE_AT_VALUE);

		for (; len && request->received < field.size; at++, len--, request->received++)
			if (request->received < field.kept)
				field.bytes[request->received] =
					(char)(is_v2_string && !*at ? '\xff' : *at);
		if (request->received < field.size)
			return false;
		request->state = next_state(request);
		request->received = 0;
	}
	return true;
}

enum wire_code wire_incomplete_code(const struct wire_request *request)
{
	if (request->state == WIRE_AT_COMMAND)
		return WIRE_READ_COMMAND;
	return request->command == WIRE_COMMAND_V2 ? WIRE_READ_DATA : WIRE_INVALID_COMMAND;
}

enum wire_code wire_result_code(const struct wire_request *request, int error)
{
	static const struct {
		int error;
		enum wire_code code;
	} codes[] = {
		{ SYSPROPS_E_VALUE_LONG, WIRE_INVALID_VALUE },
		{ SYSPROPS_E_ENCODING, WIRE_INVALID_VALUE },
		{ SYSPROPS_E_TYPE, WIRE_INVALID_VALUE },
		{ SYSPROPS_E_ACL, WIRE_PERMISSION_DENIED },
		{ SYSPROPS_E_POLICY, WIRE_PERMISSION_DENIED },
		{ SYSPROPS_E_NO_LABEL, WIRE_PERMISSION_DENIED },
		{ SYSPROPS_E_NO_RULES, WIRE_PERMISSION_DENIED },
		{ SYSPROPS_E_READ_ONLY, WIRE_READ_ONLY },
	};
	size_t name_len = strlen(request->name);

	if (!error)
		return WIRE_SUCCESS;
	if (sysprops_check_name(request->name, name_len))
		return WIRE_INVALID_NAME;
	if (sysprops_has_prefix(request->name, name_len, SYSPROPS_CTL_PREFIX))
		return WIRE_CONTROL_FAILED;
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (codes[i].error == -error)
			return codes[i].code;
	return WIRE_SET_FAILED;
}
