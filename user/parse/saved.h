/* SPDX-License-Identifier: MIT */
/* The single file in which Android 9 and later keep saved values. */
#ifndef SYSPROPS_PARSE_SAVED_H
#define SYSPROPS_PARSE_SAVED_H

#include "parse/diag.h"
#include "util/array.h"
#include "util/buffer.h"

#define SAVED_PROTO_FILE "persistent_properties"

struct saved_record {
	char *name;
	char *value;
};

/* Owns its strings. A zeroed one is empty. */
struct saved_list {
	ARRAY_OF(struct saved_record);
};

/* Adds copies of both. */
void saved_list_add(struct saved_list *list, const char *name, const char *value);
void saved_list_free(struct saved_list *list);

typedef void saved_take_fn(void *cookie, const char *name, const char *value);

/*
 * Hands on the records in @data, in order. One with an illegal name or value is reported and
 * skipped. Returns 0, or after a diagnostic and with none handed on -EBADMSG for another format
 * or a damaged file, or -ENOTSUP in a build without protobuf-c.
 */
int saved_proto_read(saved_take_fn *take, void *cookie, const void *data, size_t size,
		     const char *path, struct diag *diag);
/* Likewise, and appends them. */
int saved_proto_parse(struct saved_list *list, const void *data, size_t size, const char *path,
		      struct diag *diag);

/* Appends the file's bytes to @out. Returns 0, or -ENOTSUP after a diagnostic. */
int saved_proto_format(const struct saved_list *list, struct buffer *out, struct diag *diag);

#endif /* SYSPROPS_PARSE_SAVED_H */
