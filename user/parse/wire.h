/* SPDX-License-Identifier: MIT */
/* Android's socket protocols, v1 and v2: one request, taken in pieces of any size. */
#ifndef SYSPROPS_PARSE_WIRE_H
#define SYSPROPS_PARSE_WIRE_H

#include <linux/sysprops.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WIRE_COMMAND_V1 1u
/* libhybris's, in v1's form. */
#define WIRE_COMMAND_GET 2u
#define WIRE_COMMAND_LIST 3u
#define WIRE_COMMAND_V2 0x00020001u

/* What a v2 client is told. */
enum wire_code {
	WIRE_SUCCESS = 0x00,
	WIRE_READ_COMMAND = 0x04,
	WIRE_READ_DATA = 0x08,
	WIRE_READ_ONLY = 0x0b,
	WIRE_INVALID_NAME = 0x10,
	WIRE_INVALID_VALUE = 0x14,
	WIRE_PERMISSION_DENIED = 0x18,
	WIRE_INVALID_COMMAND = 0x1b,
	WIRE_CONTROL_FAILED = 0x20,
	WIRE_SET_FAILED = 0x24,
};

/* The field that is being read, or how the request ended. */
enum wire_state {
	WIRE_AT_COMMAND,
	WIRE_AT_NAME_LEN,
	WIRE_AT_NAME,
	WIRE_AT_VALUE_LEN,
	WIRE_AT_VALUE,
	WIRE_COMPLETE,
	WIRE_MALFORMED,
};

/*
 * A zeroed one is ready for its first byte.
 *
 * Judging @name and @value is the module's job, so one that is illegal stays illegal for the same
 * cause: a v2 string that is too long is kept to one byte past the limit, and a NUL in it becomes
 * 0xff.
 */
struct wire_request {
	enum wire_state state;
	uint32_t command;
	uint32_t string_len;
	uint32_t received; /* of the current field */
	char name[SYSPROPS_NAME_MAX + 2];
	char value[SYSPROPS_VALUE_MAX + 2];
};

/* Returns whether the request has ended. Bytes past its end are ignored. */
bool wire_feed(struct wire_request *request, const void *bytes, size_t len);

/* A v1 client expects no reply. */
static inline bool wire_is_v1(const struct wire_request *request)
{
	return request->state != WIRE_AT_COMMAND && request->command == WIRE_COMMAND_V1;
}

/* The code for a request that is malformed, or will get no further bytes. */
enum wire_code wire_incomplete_code(const struct wire_request *request);

/* The code for a complete request whose set returned @error, which is 0 or negative. */
enum wire_code wire_result_code(const struct wire_request *request, int error);

#endif /* SYSPROPS_PARSE_WIRE_H */
