// SPDX-License-Identifier: GPL-2.0
/* The caller is the administrator. */

#include "role.h"
#include "store.h"

int sysprops_role_attach(struct sysprops_stream *stream, enum sysprops_role role)
{
	int err;

	sysprops_store_lock(stream->store);
	if (stream->ops)
		err = -SYSPROPS_E_TAKEN;
	else if (role == SYSPROPS_ROLE_SERVER)
		err = sysprops_server_attach(stream);
	else
		err = sysprops_saver_attach(stream);
	sysprops_store_unlock(stream->store);
	return err;
}

int sysprops_role_answer(struct sysprops_stream *stream, struct sysprops_text name, u64 serial,
			 int error, const char *text)
{
	struct sysprops_store *store = stream->store;
	int err = 0;

	sysprops_store_lock(store);
	if (stream == store->server.stream)
		sysprops_server_answer(store, serial, error, text);
	else if (stream == store->saver.stream)
		sysprops_saver_answer(store, name, serial, error, text);
	else
		err = -SYSPROPS_E_DESCRIPTOR;
	sysprops_store_unlock(store);
	return err;
}

/* A stream keeps its role until it is closed, so the answer stays true. */
bool sysprops_is_saver(struct sysprops_stream *stream)
{
	bool is_saver;

	sysprops_store_lock(stream->store);
	is_saver = stream == stream->store->saver.stream;
	sysprops_store_unlock(stream->store);
	return is_saver;
}

int sysprops_role_resave(struct sysprops_stream *stream, struct sysprops_text name)
{
	if (!sysprops_is_saver(stream))
		return -SYSPROPS_E_DESCRIPTOR;
	return sysprops_check_name(name.data, name.len) ?:
							  sysprops_saver_resave(stream->store, name);
}
