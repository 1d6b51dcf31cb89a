// SPDX-License-Identifier: GPL-2.0
/* A request whose caller gives up before the daemon has read it is never carried out. */

#include <linux/pid.h>
#include <linux/slab.h>

#include "store.h"

struct sysprops_request {
	struct list_head link;
	struct sysprops_event event;
	struct sysprops_ticket *ticket;
	kuid_t payer;
	bool taken; /* the daemon has read it */
	char strings[];
};

static void free_request(struct sysprops_request *request)
{
	list_del(&request->link);
	put_pid(request->event.pid);
	kfree(request);
}

static void finish(struct sysprops_store *store, struct sysprops_request *request, int error,
		   const char *text)
{
	lockdep_assert_held(&store->lock);

	if (request->ticket)
		sysprops_ticket_finish(request->ticket, -error, text);

	store->server.count--;
	sysprops_refund(&store->quota, request->payer, SYSPROPS_REQUESTS, 1);
	free_request(request);
}

static void abandon(struct sysprops_store *store, struct sysprops_ticket *ticket, int cause)
{
	if (cause != ERESTARTNOINTR || !ticket->request->taken)
		finish(store, ticket->request, cause, "");
}

static struct sysprops_request *new_request(const struct sysprops_event *event)
{
	size_t value_at = event->name.len + 1;
	struct sysprops_request *request;

	request =
		kzalloc(struct_size(request, strings, value_at + event->value.len + 1), GFP_KERNEL);
	if (!request)
		return NULL;

	request->event = *event;
	request->event.name.data = memcpy(request->strings, event->name.data, event->name.len);
	request->event.value.data =
		memcpy(request->strings + value_at, event->value.data, event->value.len);
	INIT_LIST_HEAD(&request->link);
	get_pid(event->pid);
	return request;
}

static int enqueue(struct sysprops_store *store, struct sysprops_request *request)
{
	struct sysprops_server *server = &store->server;
	size_t limit = SYSPROPS_REQUESTS_MAX;
	kuid_t payer = request->payer;
	int err;

	lockdep_assert_held(&store->lock);

	if (!server->stream)
		return -SYSPROPS_E_NO_DAEMON;
	if (server->count >= (sysprops_is_root(payer) ? limit : sysprops_users_share(limit)))
		return -SYSPROPS_E_BACKLOG;
	err = sysprops_charge(&store->quota, payer, SYSPROPS_REQUESTS, 1);
	if (err)
		return err == -SYSPROPS_E_QUOTA ? -SYSPROPS_E_BACKLOG : err;

	request->event.serial = ++server->last_number;
	list_add_tail(&request->link, &server->requests);
	server->count++;
	sysprops_stream_wake(server->stream);
	return 0;
}

int sysprops_server_submit(struct sysprops_store *store, const struct sysprops_event *event,
			   struct sysprops_ticket *ticket)
{
	struct sysprops_request *request = new_request(event);
	int err;

	if (!request)
		return -ENOMEM;
	request->payer = sysprops_payer();
	request->ticket = ticket;
	if (ticket) {
		ticket->request = request;
		ticket->abandon = abandon;
	}

	do {
		sysprops_store_lock(store);
		err = enqueue(store, request);
		sysprops_store_unlock(store);
	} while (sysprops_quota_try_again(&store->quota, &err));

	if (err)
		free_request(request);
	return err;
}

void sysprops_server_answer(struct sysprops_store *store, u64 number, int error, const char *text)
{
	struct sysprops_request *request;

	lockdep_assert_held(&store->lock);

	list_for_each_entry(request, &store->server.requests, link) {
		if (request->taken && request->event.serial == number) {
			finish(store, request, error, text);
			return;
		}
	}
}

static void hand_over(struct sysprops_store *store, struct sysprops_request *request)
{
	list_move_tail(&request->link, &store->server.handed);
	store->server.count--;
	sysprops_refund(&store->quota, request->payer, SYSPROPS_REQUESTS, 1);
	request->payer = GLOBAL_ROOT_UID;
}

static bool server_fill(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_request *request, *next;

	lockdep_assert_held(&stream->store->lock);

	list_for_each_entry_safe(request, next, &stream->store->server.handed, link)
		free_request(request);
	list_for_each_entry_safe(request, next, &stream->store->server.requests, link) {
		if (request->taken)
			continue;
		if (!sysprops_event_append(buffer, &request->event))
			return true;
		request->taken = true;
		if (!request->ticket)
			hand_over(stream->store, request);
	}
	return false;
}

/* A request with no ticket was reported as accepted, so it stays for the next daemon. */
static void server_close(struct sysprops_stream *stream)
{
	struct sysprops_store *store = stream->store;
	struct sysprops_request *request, *next;

	lockdep_assert_held(&stream->store->lock);

	store->server.stream = NULL;
	list_for_each_entry(request, &store->server.handed, link) {
		request->taken = false;
		store->server.count++;
	}
	list_splice_init(&store->server.handed, &store->server.requests);
	list_for_each_entry_safe(request, next, &store->server.requests, link)
		if (request->ticket)
			finish(store, request, SYSPROPS_E_NO_DAEMON, "");
}

static const struct sysprops_stream_ops server_ops = {
	.fill = server_fill,
	.close = server_close,
	.for_administrator = true,
};

int sysprops_server_attach(struct sysprops_stream *stream)
{
	struct sysprops_server *server = &stream->store->server;

	lockdep_assert_held(&stream->store->lock);

	if (server->stream)
		return -SYSPROPS_E_TAKEN;
	server->stream = stream;
	WRITE_ONCE(stream->ops, &server_ops);
	if (server->count)
		sysprops_stream_wake(stream);
	return 0;
}

void sysprops_server_init(struct sysprops_server *server)
{
	INIT_LIST_HEAD(&server->requests);
	INIT_LIST_HEAD(&server->handed);
}

void sysprops_server_destroy(struct sysprops_store *store)
{
	struct sysprops_request *request, *next;

	list_for_each_entry_safe(request, next, &store->server.requests, link)
		free_request(request);
}
