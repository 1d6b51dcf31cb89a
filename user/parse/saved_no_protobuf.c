// SPDX-License-Identifier: MIT
#include <errno.h>

#include "parse/saved.h"

static int refuse(const char *path, struct diag *diag)
{
	diag_error(diag, place_at(path, 0),
		   "the format of " SAVED_PROTO_FILE " needs a build with WITH_PROTOBUF=1");
	return -ENOTSUP;
}

int saved_proto_read(saved_take_fn *take, void *cookie, const void *data, size_t size,
		     const char *path, struct diag *diag)
{
	(void)take;
	(void)cookie;
	(void)data;
	(void)size;
	return refuse(path, diag);
}

int saved_proto_format(const struct saved_list *list, struct buffer *out, struct diag *diag)
{
	(void)list;
	(void)out;
	return refuse(NULL, diag);
}
